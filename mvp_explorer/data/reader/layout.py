"""Finds the table in a grid of strings: its header, and the rows that are not data."""

import re
from dataclasses import dataclass

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.delimited import too_many_cells
from mvp_explorer.data.reader.grid import CellGrid
from mvp_explorer.data.reader.headers import Header, find_header
from mvp_explorer.data.reader.messages import counted_rows
from mvp_explorer.data.reader.names import unique_names
from mvp_explorer.data.reader.numbers import MISSING, looks_numeric
from mvp_explorer.data.reader.time.column import looks_like_date

_TOTAL = r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt\w*|average|mean|totaal|totale)\b.{0,20}"
_FOOTER_ROWS = 20
_COMPARED_COLUMNS = 10


@dataclass(frozen=True)
class Found:
    cells: pd.DataFrame
    positions: dict[str, int]  # of each column in the grid
    levels: dict[str, tuple[str, ...]]
    notes: list[str]


def find_table(grid: CellGrid, header_row: int | None) -> Found:
    filled = grid.filled.loc[grid.filled.any(axis=1), grid.filled.any(axis=0)]
    if filled.empty:
        raise InputError("The file is empty.")
    header = find_header(grid.keeping(filled), header_row)
    notes = counted_rows(filled.loc[: header.end].index.difference(header.rows), "headings")
    filled = filled.loc[header.end + 1 :]
    stray = _not_data(grid.keeping(filled), header)
    notes += counted_rows(filled.index[stray], "totals, notes or repeated headers")
    filled = filled[~stray]
    named = header.names != ""
    if header.rows:
        beyond = filled.loc[:, named.index[named][-1] + 1 :].any(axis=1)
        if beyond.any():
            raise InputError(too_many_cells(beyond.idxmax()))
    filled = filled.loc[:, named | filled.any(axis=0)]
    names = unique_names(name.removeprefix("# ") for name in header.names[filled.columns])
    positions = dict(zip(names, filled.columns, strict=True))
    levels = {name: header.parts[at] for name, at in positions.items() if header.parts.get(at)}
    cells = grid.keeping(filled).cells()
    cells.columns = pd.Index(names)
    return Found(cells, positions, levels, notes)


def _not_data(body: CellGrid, header: Header) -> pd.Series:
    left = body.cells(columns=_COMPARED_COLUMNS)
    first = left.iloc[:, 0]
    filled = body.filled.sum(axis=1)
    usual = filled.median()
    says_total = first.str.fullmatch(_TOTAL)
    stray = says_total & ((first.name in header.typed) | (filled < usual))
    if len(first) > 10 and says_total.sum() == 1:
        stray.iloc[-1] = bool(re.fullmatch(_TOTAL, first.iloc[-1]))
    stray |= first.str.startswith("#") & (filled < usual)
    for row in header.rows:
        names = body.row(row)
        alike = left.index[(left == names[left.columns]).all(axis=1)]
        is_whole = len(names) == left.shape[1]
        stray[[other for other in alike if is_whole or body.row(other).equals(names)]] = True
    for row in first.index[::-1][:_FOOTER_ROWS]:  # a few words and no numbers
        text = first[row]
        prose = text.lower() not in MISSING and not looks_numeric(text) and not text[0].isdigit()
        prose = prose and not (looks_like_date(text) and len(text.split()) <= 4 and ":" not in text)
        sparse = filled[row] <= usual / 2 or (usual == 1 and " " in text)
        if not stray[row] and not (prose and sparse):
            break
        stray[row] = True
    return stray
