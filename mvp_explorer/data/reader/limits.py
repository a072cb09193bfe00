"""Refusals for files beyond the stated limits."""

from pathlib import Path

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context, FileRef
from mvp_explorer.data.stream import MAX_ROUNDS

MAX_COLUMNS = 5000
MAX_ROWS = MAX_ROUNDS + 1000  # with room for titles and blank rows


def check_size(size: int, limit: int, unpacked: bool = False) -> None:
    if size > limit:
        stated = "1 GB" if limit == 2**30 else f"{limit / 2**20:,.0f} MB"
        subject = "Unpacked, the file is" if unpacked else "The file is"
        more = "" if limit >= 2**30 else " The command `mvp-explorer run` takes up to 1 GB."
        raise InputError(
            f"{subject} larger than the limit of {stated}. Keep only the rows and columns that "
            f"you need.{more}"
        )


def check_shape(rows: int, columns: int = 1, most_rows: int = MAX_ROWS) -> None:
    if rows > most_rows:
        raise InputError(
            f"The file has more than {MAX_ROUNDS:,} rows, the limit. Keep the most recent ones."
        )
    if columns > MAX_COLUMNS:
        raise InputError(f"The file has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")


def add_file(context: Context, path: Path) -> FileRef:
    """Reads a file from the disk, unless it is too large."""
    check_size(path.stat().st_size, context.byte_limit)
    return context.add_file(path.name, path.read_bytes())
