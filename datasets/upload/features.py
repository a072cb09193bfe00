"""What is known of a user's rows before their outcome, and a first set of groups from it."""

import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from datasets.stream import calendar
from datasets.upload.rows import Rows
from mvp_core.arrays import Floats
from mvp_core.groups import MAX_GROUPS, Condition, Group, one_per_value
from mvp_core.leaks.copies import leaking_columns

STEPS = "steps ahead"
HOUR = "hour"
_SINGLE_STEPS = 8  # with more, steps ahead are grouped in ranges that double


def feature_columns(
    rows: Rows, hidden: Iterable[str], outcome: Floats, errors: list[Floats]
) -> pd.DataFrame:
    """The other columns and the calendar, less any that give away the outcome or the error."""
    table = rows.table
    order = rows.order
    hidden = {*hidden, *([] if rows.dates is None else [rows.dates.name])}
    names = [name for name in table.columns if name not in hidden]
    plain = table.plain_numbers(names)
    others = {name: table.numbers_or_labels(name) for name in names if name not in plain}
    features = pd.concat([plain, pd.DataFrame(others, plain.index)], axis=1).loc[order, names]
    features = features.reset_index(drop=True)
    telling = leaking_columns(features.select_dtypes("float"), outcome, errors)
    rows.notes += [
        f"“{name}” looks like the outcome or the error, so it cannot define a group."
        for name in telling
    ]
    for column in others.values():
        rows.notes += _near_duplicates(column)
    features = features.drop(columns=telling).copy()  # in one piece again
    for name, column in _from_time(rows).items():
        if name not in features and (name == STEPS or not rows.table.has(name)):
            features[name] = column
    return features


def _from_time(rows: Rows) -> pd.DataFrame:
    derived = pd.DataFrame(index=pd.RangeIndex(len(rows.play_order)))
    if rows.dates is not None and rows.dates.dtype.kind == "M":
        dates = pd.DatetimeIndex(rows.dates.loc[rows.order])
        if not dates.hasnans:
            derived = calendar(dates)
            if dates.hour.nunique() > 2:  # two can be one hour in summer and winter time
                derived[HOUR] = dates.hour
    if rows.delays and rows.delays.steps is not None:
        derived[STEPS] = rows.delays.steps.loc[rows.order].to_numpy()
    return derived


def first_groups(rows: Rows, features: pd.DataFrame) -> tuple[Group, ...]:
    """The values of up to three text columns that have only a few, steps ahead, and the hours."""
    labels = features.select_dtypes("category")
    labels = labels.drop(columns=["weekday", "month", rows.made], errors="ignore")
    most = min(12, len(features) // 15)
    few = [n for n in labels if 1 < features[n].nunique() <= most]
    groups = [group for name in few[:3] for group in one_per_value(features, name)]
    if rows.delays and rows.delays.steps is not None and rows.delays.steps.nunique() > 1:
        groups += _by_steps(features[STEPS])
    if HOUR in features and not rows.table.has(HOUR) and not rows.options.from_version_1:
        starts = np.unique(features[HOUR] // 6 * 6).tolist()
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
        noun = "step" if high == 1 else "steps"
        groups.append(_range(f"{span} {noun} ahead", STEPS, low, high, True))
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
