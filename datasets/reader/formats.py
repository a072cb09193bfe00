"""Tells a file's format from its content, since names lie, and hands it to the right parser."""

import gzip
import io
import zipfile
import zlib

import pandas as pd

from datasets.reader.arrays import holds_arrays, read_arrays
from datasets.reader.decoding import to_utf8
from datasets.reader.delimited import read_grid
from datasets.reader.layout import find_table, tidy_name
from datasets.reader.limits import check_shape, check_size
from datasets.reader.options import ReadOptions
from datasets.reader.table import Table
from datasets.reader.workbook import check_extent, read_workbook
from datasets.source import Context
from datasets.stream import MAX_ROUNDS

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGED = "The file is damaged, or locked with a password. Save it again as CSV, xlsx or Parquet."


def parse(content: bytes, options: ReadOptions, context: Context) -> Table:
    from pyarrow import ArrowException
    from python_calamine import CalamineError

    check_size(len(content), context.byte_limit)
    try:
        table = _parse(content, options, context)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, CalamineError, ArrowException):
        raise ValueError(_DAMAGED) from None
    if table.cells.empty:
        raise ValueError("The file has a header but no rows of data.")
    check_shape(len(table.cells), most_rows=MAX_ROUNDS)
    return table


def _parse(content: bytes, options: ReadOptions, context: Context) -> Table:
    limit = context.byte_limit
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
        check_size(len(content), limit, unpacked=True)
    if holds_arrays(content):
        return _from_arrays(content, options, limit)
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), limit, unpacked=True)
            members = [m for m in archive.infolist() if not m.filename.startswith("__MACOSX")]
            if any(member.flag_bits & 1 for member in members):
                raise ValueError(_DAMAGED)
            if len(members) > 1:
                if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                    raise ValueError("The archive holds several files. Unpack it and give one.")
                check_extent(archive, limit)
                return read_workbook(content, options)
            content = archive.read(members[0])
    if content.startswith(_OLD_EXCEL):
        return read_workbook(content, options)
    if content.startswith(b"PAR1"):
        return _from_parquet(content, options, limit)
    if content.startswith((b"%PDF", b"{", b"[{", b"<!", b"<html", b"<?xml")):
        raise ValueError("This is not a table. Save it as CSV, xlsx or Parquet.")
    text, encoding_notes = to_utf8(content, options.encoding)
    grid, separator = read_grid(text, options.separator, context.progress)
    body, names, notes = find_table(grid, options.header_row)
    cells = body.rename(columns=names)
    return Table(cells, options, encoding_notes + notes, points_are_decimal=separator not in ";\t")


def _from_arrays(content: bytes, options: ReadOptions, limit: int) -> Table:
    columns = {}
    for name, array in read_arrays("column", content, limit).items():
        if array.ndim not in (1, 2):
            raise ValueError(f"The array “{name}” has shape {array.shape}, which is not a table.")
        stem = name.removesuffix(".npy")
        for index, column in enumerate(array.reshape(len(array), -1).T, 1):
            columns[stem if array.ndim == 1 else f"{stem} {index}"] = column
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError("The arrays differ in length, so they do not form a table.")
    return _from_frame(pd.DataFrame(columns), options)


def _from_parquet(content: bytes, options: ReadOptions, limit: int) -> Table:
    import pyarrow.parquet as parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    rows, columns = file.metadata.num_rows, file.metadata.num_columns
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
    columns = {}
    for name, column in frame.items():
        label = tidy_name(str(name[0] if isinstance(name, tuple) else name))
        typed = column.dtype.kind in "iufM"
        text = column if typed else column.astype(str).fillna("").str.strip()
        columns[label if label not in columns else f"{label} (2)"] = text
    cells = pd.DataFrame(columns).set_axis(pd.RangeIndex(1, len(frame) + 1))
    return Table(cells, options, points_are_decimal=True)
