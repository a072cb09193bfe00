"""When each row's forecast was made, and when its outcome became known."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from datasets.own.options import NONE
from datasets.reader import Table
from datasets.reader.messages import listed_rows
from datasets.reader.table import name_key

_CUTOFF = (
    r"cut ?off( date| time)?|(forecast |fc )?origin( date| time)?|as ?of( date)?|vintage( date)?"
    r"|(forecast|fcst|fc|prediction|reference|run|model run|issue|init\w*|creation|base|snapshot)"
    r" ?(date|time|datetime|timestamp)"
    r"|(date |forecast )?(made|issued|created|generated|published|predicted)( at| on| date)?"
)
_STEPS = (
    r"(forecast |fc |prediction )?(horizon( step)?|lead( ?time)?|(steps?|periods?) ?ahead)"
    r"|(forecast|fc|prediction) step|h|fh"
)


@dataclass(frozen=True)
class Delays:
    """By the file's row. Time counts the distinct dates, and a row is known at its own."""

    known: pd.Series
    made: pd.Series
    issued: pd.Series | None  # the order of the forecasts, where a column gives it
    steps: pd.Series | None
    horizon: int | None
    text: str


def made_column(table: Table, named: str | None, dates: pd.Series, taken: set[str]) -> str | None:
    """The column of cutoffs, or of steps ahead: as named, or else as its name and values show."""
    if named is not None:
        return None if named == NONE and not table.has(NONE) else table.find(named)
    keys = {
        name: name_key(re.sub(r"(?<=[a-z])(?=[A-Z])|[.-]", " ", name))
        for name in table.columns[:200]
        if name not in taken
    }
    for name in (name for name, key in keys.items() if re.fullmatch(_CUTOFF, key)):
        if keys[name].startswith("cut") and table.holds_dates(name):
            return name
        try:
            cutoffs = table.instants(name)
        except ValueError:
            if table.holds_dates(name):
                raise
            continue  # an origin can be an airport
        if cutoffs.dtype.kind == dates.dtype.kind and (cutoffs < dates).mean() > 0.4:
            return name
    for name in (name for name, key in keys.items() if re.fullmatch(_STEPS, key)):
        if table.share_of_numbers(name) == 1:
            steps = table.numbers(name).dropna()
            counts = (steps % 1 == 0).all() and steps.min() in (0, 1)
            if counts and steps.max() < dates.nunique() / 2 and (keys[name] != "h" or steps.min()):
                return name
    return None


def read_made(table: Table, name: str, dates: pd.Series) -> tuple[pd.Series, bool]:
    """The column's values, and whether they count steps ahead rather than give a time."""
    numeric = table.share_of_numbers(name) == 1
    if numeric and re.fullmatch(_STEPS, name_key(name)):
        return table.numbers(name), True
    cutoffs = table.instants(name)
    if cutoffs.dtype.kind == dates.dtype.kind:
        return cutoffs, False
    if numeric and cutoffs.dtype.kind != "M":
        return table.numbers(name), True
    raise ValueError(
        f"“{name}” holds dates and “{dates.name}” step numbers, so they cannot be compared. "
        "Choose another cutoff (--made COL), or none (--made none)."
    )


def by_date(dates: pd.Series, horizon: int | None) -> Delays:
    known, lag = dates.rank(method="dense").astype(np.int64), horizon or 1
    text = f"Each set uses only the outcomes of earlier dates in “{dates.name}”."
    if lag > 1:
        text = f"Each set uses only the outcomes from {lag:,} or more dates back in “{dates.name}”."
    return Delays(known, known - lag, None, None, lag, text)


def by_cutoff(
    dates: pd.Series, made: pd.Series, are_steps: bool, horizon: int | None, notes: list[str]
) -> Delays:
    """A horizon, if given as well, holds on top of the cutoff."""
    plain, name = by_date(dates, horizon), made.name
    late = (made < 0) | (made % 1 != 0) if are_steps else made > dates
    if late.any():
        row = late.index[late].min()
        fault = "is no count of steps ahead" if are_steps else f"is after its date, {dates[row]}"
        raise ValueError(
            f"Row {row:,}: the cutoff {made[row]} in “{name}” {fault}. A forecast is made before "
            f"its date; {late.sum():,} of the rows break this. Correct or remove them, swap the "
            "columns (--date, --made), or ignore the cutoff (--made none)."
        )
    if are_steps:
        steps, issued = made.astype(np.int64), plain.known - made
        text = f"Each set uses only the outcomes from at least “{name}” dates before its own"
    else:
        steps = plain.known - np.searchsorted(np.unique(dates), made.to_numpy(), side="right")
        issued = made
        text = f"Each set uses only the outcomes dated at or before its cutoff in “{name}”"
    if (steps == 0).any():
        notes.append(
            f"Forecasts made on their own date ({listed_rows(steps.index[steps == 0])}) use only "
            "the outcomes of earlier dates."
        )
    if horizon and horizon > 1:
        text += f", and at least {horizon:,} dates before its own"
    usable = np.minimum(plain.known - steps, plain.made)
    return Delays(plain.known, usable, issued, steps, horizon, f"{text}.")
