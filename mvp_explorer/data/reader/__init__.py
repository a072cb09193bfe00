"""The one file reader: bytes in, a `Table` out, however the file was saved."""

from mvp_explorer.data.reader.formats import parse
from mvp_explorer.data.reader.options import ReadOptions
from mvp_explorer.data.reader.table import Table
from mvp_explorer.data.reader.timeline import find_time
from mvp_explorer.data.source import Context, FileRef

__all__ = ["ReadOptions", "Table", "find_time", "read_table"]


def read_table(file: FileRef, context: Context, options: ReadOptions | None = None) -> Table:
    key = (file, options or ReadOptions())
    if key not in context.tables:
        context.tables[key] = parse(context.content(file), key[1], context)
    return context.tables[key]
