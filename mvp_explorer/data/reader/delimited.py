"""Text with commas, semicolons, tabs, pipes or spaces, as a grid of strings."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.grid import CellGrid, grid_of
from mvp_explorer.data.reader.limits import check_shape
from mvp_explorer.data.reader.numbers import looks_numeric
from mvp_explorer.data.source import Progress

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "spaces": " "}
_ONE_COLUMN = "\x1f"
_SAMPLE_LINES = 300


def read_grid(content: bytes, separator: str, progress: Progress) -> tuple[CellGrid, str]:
    """The cells, indexed by row number as a spreadsheet would show it, and the separator."""
    if b'"' not in content:
        check_shape(content.count(b"\n") - content.count(b"\n\n"))
    lines = content[:4_000_000].decode(errors="ignore").split("\n")[:_SAMPLE_LINES]
    if not any(line.strip() for line in lines):
        raise InputError("The file is empty.")
    hint = re.fullmatch(r'"?sep=(.)"?', lines[0], flags=re.IGNORECASE)  # as Excel writes it
    mark = SEPARATORS.get(separator) or (hint[1] if hint else _guess_separator(lines))
    width = max(map(len, _split(lines, mark)))
    check_shape(0, width)
    try:
        grid = grid_of(_blocks(content, mark, width, progress))
    except pd.errors.ParserError as error:
        raise InputError(_explain(str(error))) from None
    return grid.keeping(grid.filled.iloc[1 if hint else 0 :]), mark


def _blocks(content: bytes, mark: str, width: int, progress: Progress) -> Iterator[np.ndarray]:
    line_count = content.count(b"\n")
    # One spare column catches rows that are too long, which pandas would otherwise cut.
    for chunk in pd.read_csv(
        io.BytesIO(content),
        sep=r"\s+" if mark == " " else mark,
        names=range(width + 1),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
        chunksize=max(1000, 1_000_000 // width),
    ):
        yield chunk.to_numpy()
        if line_count > 200_000:
            progress(min(chunk.index[-1] / line_count, 1), f"Reading row {chunk.index[-1] + 1:,}")


def too_many_cells(row: int) -> str:
    return (
        f"Row {row:,} has more cells than the header. Put quotes around values that contain the "
        "separator, or choose the separator (--separator)."
    )


def _explain(error: str) -> str:
    if long_row := re.search(r"fields in line (\d+)", error):
        return too_many_cells(int(long_row[1]))
    if quote := re.search(r"inside string starting at row (\d+)", error):
        return f"A quotation mark in row {int(quote[1]) + 1:,} is never closed. Close or remove it."
    return f"The file could not be split into columns ({error.strip()}). Save it again as CSV."


def _split(lines: list[str], mark: str) -> list[list[str]]:
    if mark == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    try:
        return [row for row in csv.reader(lines, delimiter=mark, skipinitialspace=True) if row]
    except csv.Error:
        return [line.split(mark) for line in lines]


def _guess_separator(lines: list[str]) -> str:
    """The separator that gives the most rows of one width. Commas also occur in numbers."""
    lines = [line for line in lines if line.strip() and not line.startswith("#")] or lines
    if len(lines) > 1 and all(map(looks_numeric, lines[1:])) and not looks_numeric(lines[0]):
        named_columns = any(mark in lines[0] for mark in ",;\t|")
        spaced = len(lines[0].split()) == len(lines[1].split()) > 1
        if not named_columns and not spaced:
            return _ONE_COLUMN
    best = _ONE_COLUMN
    best_share = 0.4
    for mark in SEPARATORS.values():
        widths = [len(row) for row in _split(lines, mark)] or [1]
        width, count = Counter(widths).most_common(1)[0]
        share = count / len(widths)
        if mark == " " and best != _ONE_COLUMN:  # only where the header has no other separator
            share *= best not in lines[0] and len(lines[0].split()) == width
        elif mark != " ":  # rows that end early, as when the last cells are blank, count too
            share = max(share, 0.99 * sum(count > 1 for count in widths) / len(widths))
        if width > 1 and share > best_share:
            best = mark
            best_share = share
    return best
