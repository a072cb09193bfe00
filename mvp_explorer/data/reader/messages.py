"""Messages that point at the rows in question."""

import pandas as pd

from mvp_core.errors import InputError


def counted_rows(rows: pd.Index, reason: str) -> list[str]:
    """The note for rows that are left out, if there are any."""
    if not len(rows):
        return []
    noun = "row" if len(rows) == 1 else "rows"
    return [f"{len(rows):,} {noun} left out: {reason} ({listed_rows(rows)})."]


def listed_rows(rows: pd.Index) -> str:
    listed = ", ".join(str(row) for row in rows.sort_values()[:5])
    return f"{'row' if len(rows) == 1 else 'rows'} {listed}{', …' if len(rows) > 5 else ''}"


def read_as_missing(cells: pd.Series) -> str:
    words = " or ".join(f"“{word[:40]}”" for word in cells.unique())
    return f"{words} in “{cells.name}” was read as missing ({listed_rows(cells.index)})."


def require_cells(fine: pd.Series, column: pd.Series, problem: str) -> None:
    if not fine.all():
        row = fine.idxmin()
        others = int((~fine).sum()) - 1
        more = f" {others:,} more rows have the same problem." if others else ""
        raise InputError(
            f"Row {row:,}, column “{column.name}”: “{str(column[row])[:40]}” {problem}. "
            f"Correct it, or empty the cell to leave the row out.{more}"
        )


def require_dates(fine: pd.Series, cells: pd.Series, advice: str = "") -> None:
    if not fine.all():
        row = fine.idxmin()
        raise InputError(
            f"Row {row:,}, column “{cells.name}”: “{cells[row][:40]}” is not a date like the "
            f"others. {advice or 'Correct it, or empty the cell to leave the row out.'}"
        )
