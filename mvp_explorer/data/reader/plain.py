"""Reads many columns of plainly written numbers in one pass, so that width costs little."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mvp_explorer.data.reader.numbers import BLANKS, LARGEST, STYLES
from mvp_explorer.data.reader.text import is_text

# Leading zeros and sixteen digits mark a code, which must stay text.
_PLAIN = r"^-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?$"
LONG_CODE = 10**15
_MAYBE_THOUSANDS = r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$"
_BATCH_CELLS = 200_000


def plain_numbers(
    cells: pd.DataFrame, names: list[str], decimal: str, usual_mark: Callable[[bool], str | None]
) -> pd.DataFrame:
    """The named columns that hold nothing but such numbers and blanks, as floats."""
    columns = {name: cells[name].array for name in names}
    texts = {name: _chunks(columns[name]) for name in names if is_text(columns[name])}
    found = {
        name: columns[name].to_numpy(np.float64, na_value=np.nan)
        for name in names
        if columns[name].dtype.kind == "f"
        or (columns[name].dtype.kind in "iu" and not (cells[name] >= LONG_CODE).any())
    }
    found = {name: values for name, values in found.items() if not (np.abs(values) > LARGEST).any()}
    step = max(1, _BATCH_CELLS // max(1, len(cells)))
    for mark in STYLES if decimal == "auto" else [decimal]:
        unread = [name for name in texts if name not in found]
        for start in range(0, len(unread), step):
            batch = unread[start : start + step]
            chunks = [part for name in batch for part in texts[name]]
            flat = pa.chunked_array(chunks, pa.large_string()).combine_chunks()
            if mark == "comma":
                flat = pc.replace_substring(pc.replace_substring(flat, ".", "!"), ",", ".")
            found |= _read(flat, batch, mark, usual_mark)
    matrix = np.array(list(found.values())).reshape(len(found), len(cells))
    return pd.DataFrame(matrix.T, cells.index, pd.Index(found, dtype=str), copy=False)


def _chunks(text: pd.api.extensions.ExtensionArray) -> list[pa.Array]:
    return text.astype("string[pyarrow]").__arrow_array__().chunks


def _read(
    flat: pa.Array, names: list[str], mark: str, usual_mark: Callable[[bool], str | None]
) -> dict[str, np.ndarray]:
    """`flat` holds the columns end to end, with a point in place of the decimal mark."""

    def by_column(cells: pa.Array) -> np.ndarray:
        return cells.to_numpy(zero_copy_only=False).reshape(len(names), -1)

    is_number = pc.match_substring_regex(flat, _PLAIN)
    readable = by_column(is_number).all(axis=1)
    if not readable.all():
        is_blank = pc.is_in(pc.ascii_lower(flat), pa.array(BLANKS, flat.type))
        readable = by_column(pc.or_(is_number, is_blank)).all(axis=1)
        readable &= by_column(is_number).any(axis=1)
        flat = pc.if_else(is_number, flat, None)
    if not readable.any():
        return {}
    marked = by_column(pc.match_substring(flat, ".").fill_null(False)).sum(axis=1)
    if marked.any():
        unsure = pc.match_substring_regex(flat, _MAYBE_THOUSANDS).fill_null(False)
        doubtful = (marked > 0) & (by_column(unsure).sum(axis=1) == marked)
        if (doubtful & readable).any() and usual_mark(mark == "comma") != mark:
            readable &= ~doubtful
    values = by_column(flat.cast(pa.float64()))
    return {names[column]: values[column] for column in np.flatnonzero(readable)}
