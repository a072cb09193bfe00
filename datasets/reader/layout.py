"""Finds the table in a grid of strings: its header, and the rows that are not data."""

import re
import unicodedata
from collections import Counter

import pandas as pd

from datasets.reader.delimited import too_many_cells
from datasets.reader.messages import counted_rows
from datasets.reader.numbers import MISSING, looks_numeric
from datasets.reader.time.column import looks_like_date

_SAMPLE_ROWS = 120
_SAMPLE_COLUMNS = 40
_TOTAL = r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt\w*|average|mean|totaal|totale)\b.{0,20}"


def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).replace("\u200b", "").split())


def find_table(grid: pd.DataFrame, header_row: int | None) -> tuple[pd.DataFrame, dict, list[str]]:
    """The data rows, a name for each of their columns, and notes on what was left out."""
    grid = grid.apply(_trimmed)
    filled = grid != ""
    grid = grid.loc[filled.any(axis=1), filled.any(axis=0)]
    if grid.empty:
        raise ValueError("The file is empty.")
    top = grid.iloc[:_SAMPLE_ROWS, :_SAMPLE_COLUMNS]
    is_value = top.map(lambda cell: looks_numeric(cell) or looks_like_date(cell))
    is_word = ~is_value & ~top.map(lambda cell: cell.lower() in MISSING)
    lower_half = slice(len(top) // 2, None)
    typed = is_value.iloc[lower_half].sum() > 2 * is_word.iloc[lower_half].sum()
    if header_row is None:
        header_row = _guess_header(top, is_value.loc[:, typed], is_word.loc[:, typed])
    elif header_row and header_row not in grid.index:
        raise ValueError(f"Row {header_row:,} is empty, so it cannot be the header (--header-row).")
    header = grid.loc[header_row].copy() if header_row else pd.Series("", index=grid.columns)
    start = header_row
    for row in top.index[top.index > header_row][: 5 if header_row else 0]:
        words = is_word.loc[row, typed]
        if is_value.loc[row, typed].any() or not words.any():
            break
        start, extra = row, grid.loc[row]
        # yfinance and pandas name the first column in a header row of its own.
        alone = (extra != "").sum() == 1 and extra.iloc[0] != ""
        header = header.where((extra == "") | ((header != "") & (not alone)), extra)
    notes = counted_rows(grid.index[(grid.index <= start) & (grid.index != header_row)], "headings")
    body = grid.loc[start + 1 :]
    stray = _not_data(body, header, set(typed.index[typed]))
    notes += counted_rows(body.index[stray], "totals, notes or repeated headers")
    body = body[~stray]
    if header_row:
        _refuse_long_rows(body, header)
    body = body.loc[:, (header != "") | (body != "").any(axis=0)]
    return body, _unique_names(header[body.columns]), notes


def _trimmed(cells: pd.Series) -> pd.Series:
    cells = cells.str.strip()
    if cells.str.startswith('="').any():  # how exports keep Excel from eating leading zeros
        cells = cells.str.replace(r'^="(.*)"$', r"\1", regex=True)
    return cells


def _guess_header(top: pd.DataFrame, is_value: pd.DataFrame, is_word: pd.DataFrame) -> int:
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
    words = is_word.loc[fullest].sum(axis=1)
    return int(words.idxmax()) if 2 * names.max() > min(top.shape[1], 4) - 1 else 0


def _not_data(body: pd.DataFrame, header: pd.Series, typed: set[int]) -> pd.Series:
    first, filled = body.iloc[:, 0], (body != "").sum(axis=1)
    first_is_typed = body.columns[0] in typed
    usual = filled.median()
    total = first.str.fullmatch(_TOTAL) & (first_is_typed | (filled < usual))
    if len(body) > 10 and first.str.fullmatch(_TOTAL).sum() == 1:
        total.iloc[-1] = bool(re.fullmatch(_TOTAL, first.iloc[-1]))
    stray = (body == header).all(axis=1) | total | (first.str.startswith("#") & (filled < usual))
    for row in body.index[:-21:-1]:  # a footer: the last rows, with a few words and no numbers
        text = first[row]
        prose = text.lower() not in MISSING and not looks_numeric(text) and not text[0].isdigit()
        prose = prose and not (looks_like_date(text) and len(text.split()) <= 4 and ":" not in text)
        sparse = filled[row] <= usual / 2 or (usual == 1 and " " in text)
        if not stray[row] and not (prose and sparse):
            break
        stray[row] = True
    return stray


def _refuse_long_rows(body: pd.DataFrame, header: pd.Series) -> None:
    beyond = body.loc[:, header.index[header != ""][-1] + 1 :] != ""
    if beyond.any(axis=None):
        raise ValueError(too_many_cells(beyond.any(axis=1).idxmax()))


def _unique_names(header: pd.Series) -> dict[int, str]:
    seen: Counter[str] = Counter()
    names = {}
    for position, (column, cell) in enumerate(header.items(), 1):
        name = tidy_name(cell.removeprefix("# ")) or f"column {position}"
        seen[name] += 1
        names[column] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names
