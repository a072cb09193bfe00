"""Finds the header, which may be stacked over several rows, and names the columns."""

from dataclasses import dataclass

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.grid import CellGrid
from mvp_explorer.data.reader.numbers import MISSING, looks_numeric
from mvp_explorer.data.reader.time.column import looks_like_date

_SAMPLE_ROWS = 120
_SAMPLE_COLUMNS = 40
_MOST_BELOW = 5
_MOST_ABOVE = 3


@dataclass(frozen=True)
class Header:
    rows: list[int]  # those that gave names; none if the data starts at once
    end: int  # the last row before the data
    names: pd.Series  # blank where a column has none
    parts: dict[int, tuple[str, ...]]  # of each name, where rows are stacked
    typed: set[int]  # the columns of numbers or dates, among the first few


def find_header(grid: CellGrid, chosen_row: int | None) -> Header:
    top = grid.cells(_SAMPLE_ROWS, _SAMPLE_COLUMNS).astype(object)
    lower_half = slice(len(top) // 2, None)
    is_number = top.map(looks_numeric)
    of_numbers = is_number.iloc[lower_half].mean() > 0.5  # a month over these is their name
    is_value = is_number | (top.where(~is_number, "").map(looks_like_date) & ~of_numbers)
    is_word = ~is_value & ~top.map(lambda cell: cell.lower() in MISSING)
    typed = is_value.iloc[lower_half].sum() > 2 * is_word.iloc[lower_half].sum()
    is_value = is_value.loc[:, typed]
    is_word = is_word.loc[:, typed]
    main = _guess_main_row(top, is_value, is_word) if chosen_row is None else chosen_row
    if not main:
        return Header([], 0, pd.Series("", grid.filled.columns), {}, set(is_value.columns))
    if main not in grid.filled.index:
        raise InputError(f"Row {main:,} is empty, so it cannot be the header (--header-row).")
    below = _rows_below(top, main, is_value, is_word)
    end = max([main, *below])
    above = _rows_above(top, main) if chosen_row is None else []
    stack = {row: grid.row(row) for row in (*above, main, *below)}
    if below and _names_only_the_index(stack[end]):
        index_names = stack.pop(end)
        for row, cells in stack.items():
            stack[row] = cells.where(index_names == "", index_names if row == main else "")
    parts = _parts(list(stack.values())) if len(stack) > 1 else {}
    if parts and not _tells_apart(stack[main], grid.filled.loc[end + 1 :].any()):
        names = pd.Series({column: " ".join(some) for column, some in parts.items()})
        return Header([*stack, end], end, names, parts, set(is_value.columns))
    return Header([main], end, stack[main], parts, set(is_value.columns))


def _guess_main_row(top: pd.DataFrame, is_value: pd.DataFrame, is_word: pd.DataFrame) -> int:
    """The fullest row above the first row of data, or 0 if the data starts at once."""
    is_data = ~is_word.any(axis=1) & (2 * is_value.sum(axis=1) > is_value.shape[1])
    if not is_data.any():
        is_data = 2 * is_value.sum(axis=1) > is_value.shape[1]
    above = top.loc[: is_data.idxmax() - 1] if is_data.any() else top.iloc[:1]
    above = above[is_word.loc[above.index].any(axis=1) | (not is_data.any())]
    if above.empty:
        return 0
    comment = above.iloc[:, 0].str.startswith("#")
    above = above if comment.all() else above[~comment]
    names = above.apply(lambda row: row[row != ""].nunique(), axis=1)
    fullest = above.index[names == names.max()]
    if top.shape[1] == 1:
        return int(fullest[-1])
    row = int(is_word.loc[fullest].sum(axis=1).idxmax())
    return row if 2 * (above.loc[row] != "").sum() >= min(top.shape[1], 4) else 0


def _rows_below(
    top: pd.DataFrame, main: int, is_value: pd.DataFrame, is_word: pd.DataFrame
) -> list[int]:
    """Words over numbers are headings. So are levels such as 0.9 that part repeated names."""
    names = top.loc[main]
    first = top.iloc[:, 0]
    repeated = names.duplicated(keep=False) & (names != "")
    following = top.index[top.index > main]
    always_indexed = (first[following[_MOST_BELOW:]] != "").all()
    rows: list[int] = []
    for row in following[:_MOST_BELOW]:
        if is_value.loc[row].any():
            unindexed = not first[row] or bool(is_word.loc[row].get(first.name, False))
            if not (repeated.any() and always_indexed and unindexed):
                break
        elif not is_word.loc[row].any():
            break
        rows.append(row)
    return rows


def _rows_above(top: pd.DataFrame, main: int) -> list[int]:
    """A title stands alone at the left, or apart. A heading stands over some of the columns."""
    rows: list[int] = []
    for row in range(main - 1, main - 1 - _MOST_ABOVE, -1):
        if row not in top.index or top.loc[row].iloc[0].startswith("#"):
            break
        if (top.loc[row].iloc[1:] == "").all():
            break
        rows.insert(0, row)
    return rows


def _names_only_the_index(cells: pd.Series) -> bool:
    """yfinance and pandas name the first columns in a header row of their own."""
    count = int((cells != "").sum())
    return (count == 1 or 2 * count <= len(cells)) and bool((cells.iloc[:count] != "").all())


def _tells_apart(names: pd.Series, has_data: pd.Series) -> bool:
    """The first column may go unnamed, as an index does."""
    named = names[names != ""]
    return named.is_unique and not (has_data & (names == "")).iloc[1:].any()


def _parts(stack: list[pd.Series]) -> dict[int, tuple[str, ...]]:
    """A heading reaches right over the blanks beside it, as a merged cell does."""
    levels = [list(cells) for cells in stack]
    for depth, level in enumerate(levels[:-1]):
        for column in range(1, len(level)):
            same_parent = all(upper[column] == upper[column - 1] for upper in levels[:depth])
            divided = any(lower[column] and lower[column - 1] for lower in levels[depth + 1 :])
            if not level[column] and same_parent and divided:
                level[column] = level[column - 1]
    return {
        column: tuple(dict.fromkeys(filter(None, cells)))
        for column, *cells in zip(stack[0].index, *levels, strict=True)
    }
