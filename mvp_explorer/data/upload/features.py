"""What is known of a user's rows before their outcome."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import listed
from mvp_core.evaluation.leaks.computed import computed_columns
from mvp_core.evaluation.leaks.copies import leaking_columns
from mvp_core.groups import MAX_GROUPS
from mvp_explorer.data.stream import calendar
from mvp_explorer.data.upload.rows import Rows

STEPS = "steps ahead"
HOUR = "hour"


def feature_columns(
    rows: Rows,
    hidden: Sequence[str],
    outcome: Floats,
    errors: list[Floats],
    forecast: Floats | None = None,
) -> pd.DataFrame:
    """The other columns and the calendar, less any that repeat the outcome or the error.

    The outcome's name is the first of `hidden`. Columns that only seem to be made from the outcome
    stay, so that a user can ask for them, and are listed in `rows.from_outcome`.
    """
    table = rows.table
    order = rows.order
    left_out = {*hidden, *rows.ignored, *([] if rows.dates is None else [rows.dates.name])}
    names = [name for name in table.columns if name not in left_out]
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
    if forecast is not None and not errors:  # of classes, the error is whether the guess was wrong
        errors = [(outcome != forecast).astype(np.float64)]
    unknown = features.drop(columns=list(rows.in_roles), errors="ignore").iloc[: len(outcome)]
    roles = (hidden[0], rows.roles.predicted or "")
    rows.from_outcome = tuple(computed_columns(unknown, outcome, errors, forecast, roles))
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
