"""Tells a file's format from its content, since names lie, and hands it to the right parser."""

import gzip
import io
import zipfile
import zlib
from dataclasses import replace

import pandas as pd

from mvp_core._support.wording import tidy_name
from mvp_core.errors import InputError
from mvp_explorer.data.reader.archive import DAMAGED, check_archive, is_workbook, only_table
from mvp_explorer.data.reader.arrays import holds_arrays, read_arrays
from mvp_explorer.data.reader.blocks import fill_blocks
from mvp_explorer.data.reader.decoding import to_utf8
from mvp_explorer.data.reader.delimited import read_grid
from mvp_explorer.data.reader.layout import find_table
from mvp_explorer.data.reader.limits import check_shape, check_size
from mvp_explorer.data.reader.names import unique_names
from mvp_explorer.data.reader.options import ReadOptions
from mvp_explorer.data.reader.records import holds_json, read_records
from mvp_explorer.data.reader.table import Table
from mvp_explorer.data.reader.text import cell_texts
from mvp_explorer.data.reader.totals import without_totals
from mvp_explorer.data.reader.workbook import check_extent, read_workbook
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import MAX_ROUNDS

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MOST_WRAPPINGS = 2
_BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError)


def parse(content: bytes, options: ReadOptions, context: Context) -> Table:
    from pyarrow import ArrowException
    from python_calamine import CalamineError

    check_size(len(content), context.byte_limit)
    try:
        table = _parse(content, options, context)
    except MemoryError:
        raise  # Arrow’s is an ArrowException too
    except (*_BROKEN_ARCHIVE, CalamineError, ArrowException):
        raise InputError(DAMAGED) from None
    if table.cells.empty:
        raise InputError("The file has a header but no rows of data.")
    check_shape(len(table.cells), most_rows=MAX_ROUNDS)
    return without_totals(table)


def _parse(content: bytes, options: ReadOptions, context: Context, wrappings: int = 0) -> Table:
    limit = context.byte_limit
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
        check_size(len(content), limit, unpacked=True)
    if holds_arrays(content):
        return _from_arrays(content, options, limit)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_archive(archive, limit)
            if is_workbook(archive):
                check_extent(archive, limit)
                return fill_blocks(read_workbook(content, options))
            if wrappings == _MOST_WRAPPINGS:
                raise InputError("The archive holds further archives. Unpack it and give a table.")
            content, notes = only_table(archive)
        table = _parse(content, options, context, wrappings + 1)
        return replace(table, notes=notes + table.notes)
    if content.startswith(_OLD_EXCEL):
        return fill_blocks(read_workbook(content, options))
    if content.startswith(b"PAR1"):
        return _from_parquet(content, options, limit)
    if content.startswith((b"%PDF", b"<!", b"<html", b"<?xml")):
        raise InputError("This is not a table. Save it as CSV, xlsx or Parquet.")
    return _from_text(content, options, context)


def _from_text(content: bytes, options: ReadOptions, context: Context) -> Table:
    text, notes = to_utf8(content, options.encoding)
    if holds_json(text):
        frame, choices = read_records(text, context.byte_limit)
        return replace(_from_frame(frame, options), notes=notes + choices)
    grid, separator = read_grid(text, options.separator, context.progress)
    found = find_table(grid, options.header_row)
    points = separator not in ";\t"
    return fill_blocks(
        Table(found.cells, options, notes + found.notes, (), points, levels=found.levels)
    )


def _from_arrays(content: bytes, options: ReadOptions, limit: int) -> Table:
    columns = {}
    for name, array in read_arrays("column", content, limit).items():
        if array.ndim not in (1, 2):
            raise InputError(f"The array “{name}” has shape {array.shape}, which is not a table.")
        stem = name.removesuffix(".npy")
        for index, column in enumerate(array.reshape(len(array), -1).T, 1):
            columns[stem if array.ndim == 1 else f"{stem} {index}"] = column
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError("The arrays differ in length, so they do not form a table.")
    return _from_frame(pd.DataFrame(columns), options)


def _from_parquet(content: bytes, options: ReadOptions, limit: int) -> Table:
    import pyarrow.parquet as parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    rows = file.metadata.num_rows
    columns = file.metadata.num_columns
    check_shape(rows, columns)
    stored = sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
    check_size(max(stored, 8 * rows * columns), limit, unpacked=True)
    unpacked = 0
    for batch in file.iter_batches(2048):  # repeated text is stored once, and grows when read
        unpacked += batch.nbytes
        check_size(unpacked, limit, unpacked=True)
    frame = file.read().to_pandas(date_as_object=False)
    named_index = any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex)
    return _from_frame(frame.reset_index(drop=not named_index), options)


def _from_frame(frame: pd.DataFrame, options: ReadOptions) -> Table:
    check_shape(*frame.shape)
    stacks = [name if isinstance(name, tuple) else (name,) for name in frame.columns]
    parts = [tuple(filter(None, (tidy_name(str(part)) for part in stack))) for stack in stacks]
    is_plain = len({stack[:1] for stack in parts}) == len(parts)
    names = unique_names(" ".join(stack[:1] if is_plain else stack) for stack in parts)
    columns = {
        name: (cells if cells.dtype.kind in "iufM" else cell_texts(cells).str.strip())
        for name, (_, cells) in zip(names, frame.items(), strict=True)
    }
    cells = pd.DataFrame(columns, frame.index).set_axis(pd.RangeIndex(1, len(frame) + 1))
    levels = {name: stack for name, stack in zip(names, parts, strict=True) if len(stack) > 1}
    return Table(cells, options, points_are_decimal=True, levels=levels)
