"""Spreadsheets, read by calamine."""

import io
import re
import zipfile
from datetime import date

import pandas as pd

from datasets.reader.layout import find_table
from datasets.reader.limits import check_shape, check_size
from datasets.reader.numbers import is_missing
from datasets.reader.options import ReadOptions
from datasets.reader.table import Table, name_key

_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>/]*>')


def check_extent(archive: zipfile.ZipFile, limit: int) -> None:
    """One stray cell far down and to the right would make the reader allocate all between."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            letters, last_row = {b"A"}, b"0"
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
            raise ValueError(
                f"No sheet is called “{options.sheet}”. There are: {', '.join(sheets)}."
            )
    values = pd.DataFrame(sheets[chosen].to_python(skip_empty_area=False), dtype=object)
    values.index += 1
    body, names, notes = find_table(values.map(_as_text).astype(str), options.header_row)
    if options.sheet is None and sum(sheet.height > 0 for sheet in sheets.values()) > 1:
        notes.append(
            f"Read the sheet “{chosen}”, the longest of {', '.join(sheets)}. To read another, "
            "choose the sheet (--sheet)."
        )
    columns = {}
    for column, name in names.items():
        cells = values.loc[body.index[~is_missing(body[column])], column]
        # A real number in a cell has no decimal mark to be in doubt about.
        is_numeric = len(cells) and set(map(type, cells)) <= {int, float}
        columns[name] = cells.astype(float).reindex(body.index) if is_numeric else body[column]
    return Table(pd.DataFrame(columns), options, notes, tuple(sheets), points_are_decimal=True)


def _as_text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
