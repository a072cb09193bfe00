"""Labels that are written once and stand for the rows below, as merged cells are saved in text."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core._support.wording import WARNING, name_key
from mvp_core.errors import InputError
from mvp_explorer.data.reader.table import Table
from mvp_explorer.data.reader.time.parts import unit_of

_LEADING_COLUMNS = 10
_LEAST_BLANK = 1 / 3
_REMARKS = r"note|comment|remark|holiday|event|promo|flag|reason|bemerkung|kommentar|feiertag"
_CODES = r"\b(id|no|nr|code|key|date|period|store|shop|site|station|sku|item|region|series)\b"


def fill_blocks(table: Table) -> Table:
    if table.options.fill_blanks == "never" or table.cells.empty:
        return table
    filled: dict[str, pd.Series] = {}
    doubtful = []
    outer = pd.Series(False, table.cells.index)  # where a block further left starts
    leading = True
    for name in table.columns[:_LEADING_COLUMNS]:
        cells = table.cells[name]
        starts = cells.notna() & (cells != "")
        if not starts.all() and _is_label(table, name):
            shaped = _written_on_change(cells, starts, outer)
            sure = shaped and _are_blocks(table, name, starts, leading)
            if sure or table.options.fill_blanks == "always":
                filled[name] = cells.where(starts).ffill().fillna(cells)
                outer = starts
            elif shaped:
                doubtful.append(name)
        leading &= name in filled or name == "column 1"
    notes = [
        f"{WARNING}Blanks in “{name}” were filled from above, like merged cells. If they are "
        "missing values, turn that off (--fill-blanks never)."
        for name in filled
    ] + [
        f"Blanks in “{name}” were read as missing. If they stand for the value above, say so "
        "(--fill-blanks always)."
        for name in doubtful
    ]
    if not notes:
        return table
    return replace(table, cells=table.cells.assign(**filled), notes=table.notes + notes)


def _is_label(table: Table, name: str) -> bool:
    """Amounts are never filled."""
    is_code = bool(unit_of(name) or re.search(_CODES, name_key(name)))
    return is_code or table.share_of_numbers(name) < 0.5


def _written_on_change(cells: pd.Series, starts: pd.Series, outer: pd.Series) -> bool:
    """Where values are merely missing, the same one also stands twice running."""
    written = cells[starts]
    repeats = (written == written.shift()) & ~outer[starts]
    enough = 1 - starts.mean() >= _LEAST_BLANK
    return bool(enough and starts.iloc[0] and starts[outer].all() and not repeats.any())


def _are_blocks(table: Table, name: str, starts: pd.Series, leading: bool) -> bool:
    if re.search(_REMARKS, name_key(name)):
        return False
    lengths = np.diff(np.flatnonzero(starts), append=len(starts))
    if (times := _times(table, name)) is not None:
        # Where dates are missing, the next one is as far off as the run of blanks is long.
        gaps = times[starts].diff().abs().dt.total_seconds().to_numpy()[1:]
        varied = len(gaps) > 2 and np.ptp(gaps) > 0 and np.ptp(lengths[:-1]) > 0
        if varied and np.corrcoef(gaps, lengths[:-1])[0, 1] > 0.5:
            return False
    if leading:
        return True
    if len(lengths) < 2:
        return False
    others = (other for other in table.columns[:_LEADING_COLUMNS] if other != name)
    return np.ptp(lengths) == 0 or any(_changes_with(table, other, starts) for other in others)


def _changes_with(table: Table, other: str, starts: pd.Series) -> bool:
    """Whether the other column changes, or its dates start afresh, only where a block does."""
    cells = table.cells[other]
    changes = [(cells != cells.shift()).iloc[1:]]
    if (times := _times(table, other)) is not None:
        changes += [(times < times.shift()).iloc[1:], (times > times.shift()).iloc[1:]]
    later_starts = starts.iloc[1:]
    return any(
        10 * change.sum() >= later_starts.sum() and later_starts[change].all() for change in changes
    )


def _times(table: Table, name: str) -> pd.Series | None:
    try:
        return table.dates(name) if table.holds_dates(name) else None
    except InputError:
        return None  # it is refused by its row if the column is used
