"""What is known of a user's rows before their outcome."""

import unicodedata
from collections.abc import Sequence

import pandas as pd

from mvp_core._support.wording import listed
from mvp_core.evaluation.leaks.check import find_leaks
from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.groups import MAX_GROUPS
from mvp_explorer.data.stream import calendar
from mvp_explorer.data.upload.rows import Rows

STEPS = "steps ahead"
HOUR = "hour"


def feature_columns(rows: Rows, outcomes: Outcomes, hidden: Sequence[str] = ()) -> pd.DataFrame:
    """The other columns and the calendar, less the outcome, any copy of it and the `hidden`.

    Columns that only seem to be made from the outcome stay, so that a user can ask for them, and
    are listed in `rows.from_outcome`.
    """
    table = rows.table
    left_out = {outcomes.name, *hidden, *rows.ignored, getattr(rows.dates, "name", None)}
    names = [name for name in table.columns if name not in left_out]
    plain = table.plain_numbers(names)
    others = {
        name: rows.bounds[name] if name in rows.bounds else table.numbers_or_labels(name)
        for name in names
        if name not in plain
    }
    features = pd.concat([plain, pd.DataFrame(others, plain.index)], axis=1).loc[rows.order, names]
    features = features.reset_index(drop=True)
    leaks = find_leaks(features.iloc[: len(outcomes.values)], outcomes, rows.in_roles)
    rows.notes += [
        f"“{name}” repeats the outcome, so it cannot define a group." for name in leaks.copies
    ]
    for column in others.values():
        rows.notes += _near_duplicates(column)
    features = features.drop(columns=leaks.copies).copy()  # in one piece again
    rows.from_outcome = tuple(leaks.suspects)
    if rows.from_outcome:
        rows.notes.append(
            "Left out, as seemingly known only with the outcome: "
            f"{listed((f'“{name}”' for name in rows.from_outcome), most=10)}. Such a column is "
            "never searched, and is grouped by or fitted on only if it is asked for."
        )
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
