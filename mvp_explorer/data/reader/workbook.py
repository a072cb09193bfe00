"""Spreadsheets, read by calamine."""

import io
import re
import zipfile
from datetime import date

import numpy as np
import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_explorer.data.reader.grid import grid_of
from mvp_explorer.data.reader.layout import find_table
from mvp_explorer.data.reader.limits import check_shape, check_size
from mvp_explorer.data.reader.numbers import BLANKS
from mvp_explorer.data.reader.options import ReadOptions
from mvp_explorer.data.reader.table import Table

_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>/]*>')


def check_extent(archive: zipfile.ZipFile, limit: int) -> None:
    """One stray cell far down and to the right would make the reader allocate all between."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            letters = {b"A"}
            last_row = b"0"
            for cell in _FILLED_CELL.finditer(archive.read(member)):
                letters.add(cell[1])
                last_row = cell[2]
            width = 0
            for letter in max(letters, key=lambda name: (len(name), name)):
                width = 26 * width + letter - ord("A") + 1
            check_shape(int(last_row), width)
            check_size(8 * width * int(last_row), limit, unpacked=True)


def read_workbook(content: bytes, options: ReadOptions) -> Table:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    if options.sheet is None:
        chosen = max(sheets, key=lambda name: sheets[name].height)
    else:
        chosen = next((name for name in sheets if name_key(name) == name_key(options.sheet)), "")
        if not chosen:
            raise InputError(
                f"No sheet is called “{options.sheet}”. There are: {', '.join(sheets)}."
            )
    values = np.array(sheets[chosen].to_python(skip_empty_area=False), dtype=object, ndmin=2)
    merged = [] if options.fill_blanks == "never" else sheets[chosen].merged_cell_ranges or []
    found = find_table(grid_of([np.frompyfunc(_as_text, 1, 1)(values)]), options.header_row)
    notes = found.notes
    if options.sheet is None and sum(sheet.height > 0 for sheet in sheets.values()) > 1:
        notes.append(
            f"Read the sheet “{chosen}”, the longest of {', '.join(sheets)}. To read another, "
            "choose the sheet (--sheet)."
        )
    sources = _merged_sources(len(values), merged, found.cells.index)
    columns = {}
    for name, position in found.positions.items():
        column = found.cells[name]
        cells = values[column.index - 1, position]
        if position in sources:
            cells = values[sources[position][column.index - 1], position]
            column = pd.Series([_as_text(cell).strip() for cell in cells], column.index)
            notes.append(f"Merged cells in “{name}” count for each of their rows.")
        columns[name] = _typed(cells, column)
    return Table(
        pd.DataFrame(columns, found.cells.index),
        options,
        notes,
        tuple(sheets),
        points_are_decimal=True,
        levels=found.levels,
        sheet=chosen,
    )


def _merged_sources(height: int, merged: list, rows: pd.Index) -> dict[int, np.ndarray]:
    """For each column with cells merged downwards, the row that holds each row's value."""
    sources: dict[int, np.ndarray] = {}
    for (top, column), (bottom, _) in merged:
        if len(rows) and rows[0] - 1 <= top < min(bottom, rows[-1] - 1):
            sources.setdefault(column, np.arange(height))[top : bottom + 1] = top
    return sources


def _typed(cells: np.ndarray, text: pd.Series) -> np.ndarray | pd.Series:
    """A real number in a cell has no decimal mark to be in doubt about."""
    is_number = np.array([type(cell) in (int, float) for cell in cells], dtype=bool)
    if is_number.any() and all(str(cell).strip().lower() in BLANKS for cell in cells[~is_number]):
        return np.where(is_number, cells, np.nan).astype(np.float64)
    return text


def _as_text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
