"""What is known of a user's rows before their outcome, and a first set of groups from it."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from datasets.own.guessing.twins import is_near_twin
from datasets.own.rows import Rows
from datasets.reader.table import name_key
from datasets.stream import calendar
from mvp_core.arrays import Floats
from mvp_core.groups import MAX_GROUPS, Condition, Group, one_per_value

STEPS, HOUR = "steps ahead", "hour"
_ERROR_NAMES = r"\b(errors?|err|resid\w*|ape|mape|mae|fehler|abweichung|covered|nonconformity)\b"
_SINGLE_STEPS = 8  # with more, steps ahead are grouped in ranges that double


def known_columns(
    rows: Rows, hidden: Iterable[str], outcome: Floats, errors: list[Floats]
) -> pd.DataFrame:
    """The other columns and the calendar, less any that give away the outcome or the error."""
    hidden, order, columns = set(hidden), rows.order, {}
    for name in rows.table.columns:
        if name in hidden or (rows.dates is not None and name == rows.dates.name):
            continue
        column = rows.table.numbers_or_labels(name).loc[order]
        if _gives_away(column, outcome, errors):
            rows.notes.append(
                f"“{name}” looks like the outcome or the error, so it cannot define a group."
            )
        else:
            columns[name] = column.array
            rows.notes += _near_duplicates(column)
    known = pd.DataFrame(columns, index=pd.RangeIndex(len(order)))
    for name, column in _from_time(rows).items():
        if name not in known and (name == STEPS or not rows.table.has(name)):
            known[name] = column
    return known


def _from_time(rows: Rows) -> pd.DataFrame:
    derived = pd.DataFrame(index=pd.RangeIndex(len(rows.turns)))
    if rows.dates is not None and rows.dates.dtype.kind == "M":
        dates = pd.DatetimeIndex(rows.dates.loc[rows.order])
        if not dates.hasnans:
            derived = calendar(dates)
            if dates.hour.nunique() > 2:  # two can be one hour in summer and winter time
                derived[HOUR] = dates.hour
    if rows.delays and rows.delays.steps is not None:
        derived[STEPS] = rows.delays.steps.loc[rows.order].to_numpy()
    return derived


def first_groups(rows: Rows, known: pd.DataFrame) -> tuple[Group, ...]:
    """The values of up to three text columns that have only a few, steps ahead, and the hours."""
    labels = known.drop(columns=["weekday", "month", rows.made], errors="ignore")
    most = min(12, len(known) // 15)
    few = [n for n in labels if known[n].dtype == "category" and 1 < known[n].nunique() <= most]
    groups = [group for name in few[:3] for group in one_per_value(known, name)]
    if rows.delays and rows.delays.steps is not None and rows.delays.steps.nunique() > 1:
        groups += _by_steps(known[STEPS])
    if HOUR in known and not rows.table.has(HOUR) and not rows.options.from_version_1:
        starts = np.unique(known[HOUR] // 6 * 6).tolist()
        # Only watched: the time of day alone is no reason to change anybody's sets.
        groups += [_range(f"{s:02}:00–{s + 5:02}:59", HOUR, s, s + 5, False) for s in starts]
    return tuple(groups)


def _by_steps(steps: pd.Series) -> list[Group]:
    present = np.unique(steps)
    reach = present if len(present) <= _SINGLE_STEPS else np.ceil(np.log2(present.clip(1)))
    groups = []
    for same in np.unique(reach):
        low, high = present[reach == same][[0, -1]].tolist()
        span = f"{low}–{high}" if high > low else f"{low}"
        groups.append(_range(f"{span} step{'s' * (high != 1)} ahead", STEPS, low, high, True))
    return groups


def _range(name: str, column: str, low: float, high: float, protected: bool) -> Group:
    ends = Condition(column, "≥", (float(low),)), Condition(column, "≤", (float(high),))
    return Group(name, ends, protected)


def _near_duplicates(column: pd.Series) -> list[str]:
    """Only the user knows whether “North” and “north.” are one place, so they are not merged."""
    if column.dtype != "category" or len(column.cat.categories) > MAX_GROUPS:
        return []
    seen: dict[str, str] = {}
    for value in column.cat.categories:
        key = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).rstrip(".")
        if seen.setdefault(key, value) != value:
            return [
                f"“{column.name}” holds both “{seen[key]}” and “{value}”, which count as different "
                "values. If they mean the same, spell them alike."
            ]
    return []


def _gives_away(column: pd.Series, outcome: Floats, errors: list[Floats]) -> bool:
    if column.dtype.kind != "f":
        return False
    name = name_key(str(column.name))
    if re.search(_ERROR_NAMES, name) and not re.search(r"\b(lag\w*|prev\w*|last|yester\w*)", name):
        return True
    values = column.to_numpy()[: len(outcome)][:5000]
    if is_near_twin(values, outcome[:5000], errors[0][:5000] if errors else None):
        return True
    for twin in (outcome, *errors):
        both = np.isfinite(values) & np.isfinite(twin[:5000])
        ours, theirs = values[both], twin[:5000][both]
        if len(ours) > 2 and np.ptp(ours) and np.ptp(theirs):
            copied = np.array_equal(ours, theirs)
            if copied or (twin is not outcome and abs(np.corrcoef(ours, theirs)[0, 1]) > 0.999):
                return True
    return False
