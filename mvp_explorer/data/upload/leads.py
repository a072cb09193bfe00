"""How far ahead each forecast looks, as numbers or as people write it: d3, t+3, 3h or h=3."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mvp_explorer.data.reader import Table
from mvp_explorer.data.reader.text import is_text

UNITS = {"min": "min", "minute": "min", "h": "h", "hr": "h", "hour": "h", "day": "D", "week": "W"}
_WRITTEN_UNITS = {**UNITS, "d": "D", "w": "W", "wk": "W"}
_MOST_LEADS = 1000
# Before the number, h stands for the horizon. After it, it stands for hours.
_BEFORE = r"(?P<word>[th]|lead|step|horizon|d|day|w|wk|week) ?(?P<sign>[=+_-]?) ?(?P<count>\d+)"
_AFTER = (
    rf"(?:t ?)?(?P<sign>\+?)(?P<count>\d+)[ -]?(?P<word>{'|'.join(_WRITTEN_UNITS)}|step)s?"
    r"(?:[ -]ahead)?"
)


class Leads(NamedTuple):
    counts: pd.Series
    unit: str | None  # None where they count steps
    are_unmistakable: bool  # as t+3 is, whereas d3 could be a district


def written_leads(table: Table, name: str) -> Leads | None:
    """None unless every value is a lead in words."""
    if not is_text(table.cells[name]):
        return None
    first = table.cells[name].head(20)
    if not any(map(_parsed, first.dropna())):
        return None
    labels = table.labels(name)
    leads = [_parsed(text) for text in labels.cat.categories[: _MOST_LEADS + 1]]
    if not all(leads) or len(leads) > _MOST_LEADS:
        return None
    counts, units, signs = zip(*filter(None, leads), strict=True)
    unit = units[0]
    if len(set(units)) > 1:
        if None in units:
            return None
        unit = "h"
        spans = map(pd.Timedelta, counts, units)
        counts = tuple(span / pd.Timedelta(hours=1) for span in spans)
    by_row = pd.Series(np.append(counts, np.nan)[labels.cat.codes], labels.index, name=name)
    return Leads(by_row, unit, all(sign in ("+", "=") for sign in signs))


def _parsed(text: str) -> tuple[int, str | None, str] | None:
    """The count, its unit and its sign."""
    text = text.strip().casefold()
    if found := re.fullmatch(_BEFORE, text):
        unit = None if found["word"] == "h" else _WRITTEN_UNITS.get(found["word"])
    elif found := re.fullmatch(_AFTER, text):
        unit = _WRITTEN_UNITS.get(found["word"])
    else:
        return None
    return (int(found["count"]), unit, found["sign"]) if len(found["count"]) < 5 else None
