"""Spans of a log, as a user types them and as messages name them: 2024-01-05..2024-01-20."""

import re

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools
from mvp_core.errors import InputError
from mvp_core.groups.condition import is_date

STUCK = "stuck"  # in place of a span: the rows in which forecasts or outcomes stand still
LEAVE_STUCK_OUT = f"leave those rows out (--leave-out {STUCK})."
_JOINER = r"\s*\.\.\.?\s*|\s+(?:to|[-–])\s+"
_NUMBER = r"-?\d+(\.\d+)?"
_DAY_LENGTH = len("2024-01-31")


def span_text(times: pd.Series) -> str:
    """From the first of these dates, steps or rows to the last, in a form that `within` takes."""
    ends = [times.min(), times.max()]
    if times.dtype.kind != "M":
        return "..".join(dict.fromkeys(f"{end:.15g}" for end in ends))
    if (times == times.dt.normalize()).all():
        return "..".join(dict.fromkeys(f"{end:%Y-%m-%d}" for end in ends))
    return "..".join(dict.fromkeys(end.isoformat().removesuffix(":00") for end in ends))


def in_words(span: str) -> str:
    return span.replace("..", " to ").replace("T", " ")


def ends_of(span: str) -> list[str]:
    """One for a single day, and otherwise two."""
    ends = re.split(_JOINER, span.strip())
    are_numbers = all(re.fullmatch(_NUMBER, end) for end in ends)
    if len(ends) > 2 or not (are_numbers or all(map(is_date, ends))):
        raise InputError(
            f"“{span[:60]}” is nothing to leave out. Write a day or a range, as in "
            f"2024-01-05..2024-01-20, or the word {STUCK}."
        )
    return ends


def within(span: str, times: pd.Series) -> Bools:
    """Both ends count, and a day stands for all its times."""
    ends = ends_of(span)
    has_dates = times.dtype.kind == "M"
    if is_date(ends[0]) != has_dates:
        example = span_text(times.dropna().head(20))
        raise InputError(
            f"This file goes by {'dates' if has_dates else f'“{times.name}” numbers'}, so "
            f"“{span}” cannot be left out. Write the range in those (--leave-out {example})."
        )
    if not has_dates:
        first, last = sorted([float(ends[0]), float(ends[-1])])
        return times.between(first, last).to_numpy(np.bool_)
    first_day, last_day = sorted([ends[0], ends[-1]], key=_moment)
    upper = times.dt.normalize() if len(last_day) == _DAY_LENGTH else times
    return ((times >= _moment(first_day)) & (upper <= _moment(last_day))).to_numpy(np.bool_)


def _moment(text: str) -> pd.Timestamp:
    return pd.Timestamp(text).tz_localize(None)
