"""Rows that add up other rows. A label suggests them, and the arithmetic decides."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.messages import counted_rows, listed_rows
from mvp_explorer.data.reader.table import Table
from mvp_explorer.data.reader.text import is_text

_WORDS = (
    "(?:grand|sub|sous)?[- ]?tota+l(?:s|e|es)?|(?:zwischen|gesamt)?summe|sum|insgesamt|gesamt"
    "|(?:gesamt|teil)?ergebnis|somme|suma|итого|всего"
)
_SAYS_TOTAL = rf"(?:^|[^a-z])(?:{_WORDS})(?:$|[^a-z])|合计|合計|总计|小计|小計"
_IS_TOTAL = rf"^[-*_=( ]*(?:{_WORDS})[-*_=:) ]*$"
_MAY_BE_TOTAL = r"^\(?(?:all|alle|overall|combined|tous)\b"
_LEADING_COLUMNS = 12
_MOST_LEVELS = 7
_TOLERANCE = 0.005  # totals are often rounded


def without_totals(table: Table) -> Table:
    if table.options.totals == "keep":
        return table
    shares = {name: table.share_of_numbers(name) for name in table.columns[:_LEADING_COLUMNS]}
    amounts = [name for name, share in shares.items() if share > 0.9]
    labels = [table.cells[n] for n in shares if shares[n] < 1 and is_text(table.cells[n])]
    words = [c[c.str.contains(f"{_SAYS_TOTAL}|{_MAY_BE_TOTAL}", case=False)] for c in labels]
    said = _matching(table, words, _SAYS_TOTAL)
    misplaced = [column for column in words if len(column) and table.holds_dates(column.name)]
    totals = said if table.options.totals == "drop" else _matching(table, misplaced, _SAYS_TOTAL)
    for rows in _suspects(table, labels, words):
        if rows.any() and any(_add_up(table, name, rows, totals) for name in amounts):
            totals = totals | rows
            break
    index = table.cells.index
    notes = counted_rows(index[totals], "totals of other rows; --totals keep plays them")
    if (kept := _matching(table, words, _IS_TOTAL) & ~totals).any():
        notes.append(
            f"Rows that are called totals were kept, since the others do not add up to them "
            f"({listed_rows(index[kept])}). To leave them out, say so (--totals drop)."
        )
    if not notes:
        return table
    return replace(table, cells=table.cells[~totals], notes=table.notes + notes)


def _suspects(
    table: Table, labels: list[pd.Series], words: list[pd.Series]
) -> Iterator[np.ndarray]:
    """`words` are those cells of `labels` that speak of a total at all."""
    yield (said := _matching(table, words, _SAYS_TOTAL))
    yield said | _matching(table, words, _MAY_BE_TOTAL)
    yield _matching(table, words, _IS_TOTAL)
    yield from (said | (column == "").to_numpy() for column in labels)
    if labels and table.notes:  # a total with no label, whose blanks may have been filled
        yield np.arange(len(said)) == len(said) - 1


def _matching(table: Table, words: list[pd.Series], pattern: str) -> np.ndarray:
    rows = np.zeros(len(table.cells), dtype=bool)
    for column in words:
        if len(column):
            rows |= table.cells.index.isin(column.index[column.str.contains(pattern, case=False)])
    return rows


def _add_up(table: Table, name: str, rows: np.ndarray, other_totals: np.ndarray) -> bool:
    """Each level of totals repeats the sum of the other rows once, however they are arranged."""
    with suppress(InputError):
        values = table.numbers(name).fillna(0).to_numpy()
        totals = values[rows]
        parts = values[~rows & ~other_totals]
        if len(parts) > 1 and parts.sum() and np.abs(totals).mean() > 1.3 * np.abs(parts).mean():
            levels = totals.sum() / parts.sum()
            return 1 <= round(levels) <= _MOST_LEVELS and abs(levels - round(levels)) < _TOLERANCE
    return False
