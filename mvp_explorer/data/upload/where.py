"""Keeps the rows that have given values in given columns."""

from dataclasses import replace

import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_explorer.data.reader import Table


def keep_where(table: Table, matches: tuple[tuple[str, str], ...]) -> Table:
    """A row must match every column named, with any of the values named for it."""
    wanted: dict[str, list[str]] = {}
    for name, value in matches:
        wanted.setdefault(table.find(name), []).append(value)
    kept = pd.Series(True, table.cells.index)
    for name, values in wanted.items():
        labels = table.labels(name)
        kept &= labels.isin([label for value in values for label in _spellings(labels, value)])
    said = " and ".join(f"{name} = {' or '.join(values)}" for name, values in wanted.items())
    if not kept.any():
        raise InputError(f"No row has {said}.")
    note = f"Only the {kept.sum():,} of {len(kept):,} rows with {said} are used."
    return replace(table, cells=table.cells[kept], notes=[*table.notes, note])


def _spellings(labels: pd.Series, value: str) -> list[str]:
    present = list(labels.cat.categories)
    if value in present:
        return [value]
    alike = [label for label in present if _key(label) == _key(value)]
    if not alike:
        listed = ", ".join(present[:20]) + (", …" if len(present) > 20 else "")
        raise InputError(f"No row has {labels.name} = {value}. Its values are: {listed}.")
    return alike


def _key(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return name_key(text)
