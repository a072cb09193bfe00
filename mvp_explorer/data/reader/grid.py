"""A sheet's cells as trimmed text.

They stay in Arrow until the table is found, as pandas is slow across thousands of columns.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mvp_explorer.data.reader.limits import check_shape


@dataclass(frozen=True)
class CellGrid:
    """`filled` has the file's row and column numbers, and only those still in question."""

    texts: list[pa.ChunkedArray]
    filled: pd.DataFrame

    def keeping(self, filled: pd.DataFrame) -> "CellGrid":
        return CellGrid(self.texts, filled)

    def row(self, row: int) -> pd.Series:
        cells = [self.texts[column][row - 1].as_py() for column in self.filled.columns]
        return pd.Series(cells, self.filled.columns, dtype=str)

    def cells(self, rows: int | None = None, columns: int | None = None) -> pd.DataFrame:
        """The top left corner, or all."""
        part = self.filled.iloc[:rows, :columns]
        positions = part.index.to_numpy() - 1
        unbroken = len(positions) and positions[-1] - positions[0] == len(positions) - 1
        chosen = {}
        for column in part.columns:
            text = self.texts[column]
            text = text.slice(positions[0], len(positions)) if unbroken else text.take(positions)
            chosen[column] = text.to_pandas().array
        return pd.DataFrame(chosen, part.index, copy=False)


def grid_of(blocks: Iterable[np.ndarray]) -> CellGrid:
    """`blocks` are runs of rows, each a matrix of strings. The first row is row 1."""
    pieces = []
    masks = []
    rows = 0
    for block in blocks:
        height, width = block.shape
        flat = _trimmed(pa.array(block.ravel("F"), pa.large_string(), from_pandas=True))
        pieces.append([flat.slice(column * height, height) for column in range(width)])
        masks.append(pc.binary_length(flat).to_numpy().reshape(width, height).T > 0)
        rows += int(masks[-1].any(axis=1).sum())
        check_shape(rows)
    filled = pd.DataFrame(np.concatenate(masks))
    filled.index += 1
    return CellGrid([pa.chunked_array(column) for column in zip(*pieces, strict=True)], filled)


def _trimmed(cells: pa.Array) -> pa.Array:
    cells = pc.utf8_trim_whitespace(cells.fill_null(""))
    if pc.any(pc.starts_with(cells, '="')).as_py():  # how exports keep leading zeros from Excel
        cells = pc.replace_substring_regex(cells, r'^="(.*)"$', r"\1")
    return cells
