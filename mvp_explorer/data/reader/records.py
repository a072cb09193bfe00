"""JSON and JSON Lines, in the shapes that pandas, R and web services write."""

import json
import re
from typing import Any

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.limits import check_shape, check_size

_START = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{\]]|\[\s*("[^"\n]*"|[-0-9.eE]+)\s*,)')
_MOST_DEPTH = 4
_NO_TABLE = "This JSON holds no table. Save a list of records, each with the same names."


def holds_json(text: bytes) -> bool:
    return bool(_START.match(text))


def read_records(text: bytes, limit: int) -> tuple[pd.DataFrame, list[str]]:
    try:
        tables = _tables(_load(text.decode()), limit)
    except RecursionError:
        raise InputError(_NO_TABLE) from None
    if not tables:
        raise InputError(_NO_TABLE)
    path = max(tables, key=lambda path: len(tables[path]))
    notes = [f"Read the table “{path}”, the longest in the file."] if len(tables) > 1 else []
    return tables[path], notes


def _load(text: str) -> Any:
    """Several values in a row, as in JSON Lines, make a list."""
    decoder = json.JSONDecoder()
    values = []
    space = re.compile(r"[\s,]*")
    position = 0
    while (position := space.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise InputError(
                f"Line {error.lineno:,}, character {error.colno:,} is not valid JSON "
                f"({error.msg}). Correct it, or save the table as CSV."
            ) from None
        values.append(value)
        check_shape(len(values))
    return values[0] if len(values) == 1 else values


def _tables(value: Any, limit: int, path: str = "") -> dict[str, pd.DataFrame]:
    """By their place in the file."""
    if (frame := _as_table(value, limit)) is not None:
        return {path: frame}
    tables: dict[str, pd.DataFrame] = {}
    if isinstance(value, dict) and path.count(".") < _MOST_DEPTH:
        for key, inner in value.items():
            tables |= _tables(inner, limit, f"{path}.{key}".removeprefix("."))
    return tables


def _as_table(value: Any, limit: int) -> pd.DataFrame | None:
    if isinstance(value, list) and value:
        if _all_are(dict, value):
            return _from_records(value, limit)
        if _all_are(list, value):
            has_header = _all_are(str, value[0])
            return _from_rows(value[has_header:], value[0] if has_header else [], limit)
        return pd.DataFrame({"value": value}) if _are_cells(value) and len(value) > 1 else None
    if not isinstance(value, dict) or not value:
        return None
    names = value.get("columns")
    rows = value.get("data")
    if isinstance(names, list) and isinstance(rows, list) and _all_are(list, rows):
        return _with_index(_from_rows(rows, names, limit), value.get("index"))
    inner = list(value.values())
    if _all_are(list, inner) and len(set(map(len, inner))) == 1 and all(map(_are_cells, inner)):
        return pd.DataFrame(value)
    if _all_are(dict, inner) and all(_are_cells(cells.values()) for cells in inner):
        if any(cells.keys() != inner[0].keys() for cells in inner):
            return None
        if len(inner) > len(inner[0]):
            return _with_index(_from_records(inner, limit), list(value))
        return _with_index(pd.DataFrame(value), list(inner[0]))
    return None


def _from_records(records: list[dict], limit: int) -> pd.DataFrame:
    flat = [_flattened(record) for record in records]
    _check(len(flat), len(set().union(*flat)), limit)
    return pd.DataFrame(flat)


def _flattened(record: dict, above: tuple[str, ...] = ()) -> dict[tuple[str, ...], Any]:
    """Nested names are kept as levels, like stacked headers."""
    cells: dict[tuple[str, ...], Any] = {}
    for key, value in record.items():
        path = (*above, key)
        cells |= _flattened(value, path) if isinstance(value, dict) else {path: value}
    return cells


def _from_rows(rows: list[list], names: list, limit: int) -> pd.DataFrame:
    width = max(map(len, [names, *rows]))
    _check(len(rows), width, limit)
    frame = pd.DataFrame([row + [None] * (width - len(row)) for row in rows], columns=range(width))
    labels = [tuple(name) if isinstance(name, list) else str(name) for name in names]
    return frame.set_axis(
        pd.Index(labels + [""] * (width - len(names)), tupleize_cols=False), axis=1
    )


def _with_index(frame: pd.DataFrame, index: Any) -> pd.DataFrame:
    """Row labels become a column, unless they only count the rows."""
    frame = frame.reset_index(drop=True)
    fits = isinstance(index, list) and len(index) == len(frame)
    if fits and not all(re.fullmatch("[0-9]{1,7}", str(label)) for label in index):
        frame.insert(0, "index", index, allow_duplicates=True)
    return frame


def _check(rows: int, columns: int, limit: int) -> None:
    check_shape(rows, columns)
    check_size(8 * rows * columns, limit, unpacked=True)


def _all_are(kind: type, values: list) -> bool:
    return all(isinstance(value, kind) for value in values)


def _are_cells(values: Any) -> bool:
    return not any(isinstance(value, dict | list) for value in values)
