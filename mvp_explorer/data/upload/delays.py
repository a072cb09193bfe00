"""When each row's forecast was made, and when its outcome became known."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_core.timing import dates_up_to
from mvp_explorer.data.reader import Table
from mvp_explorer.data.reader.messages import listed_rows
from mvp_explorer.data.upload.leads import UNITS, written_leads
from mvp_explorer.data.upload.options import NONE

_CUTOFF = (
    r"cut ?off( date| time)?|(forecast |fc )?origin( date| time)?|as ?of( date)?|vintage( date)?"
    r"|(forecast|fcst|fc|prediction|reference|run|model run|issue|init\w*|creation|base|snapshot)"
    r" ?(date|time|datetime|timestamp)"
    r"|(date |forecast )?(made|issued|created|generated|published|predicted)( at| on| date)?"
)
_AHEAD = r"(forecast |fc |prediction )?(horizon|lead( ?time)?)"
_STEPS = rf"{_AHEAD}( steps?)?|(steps?|periods?) ?ahead|(forecast|fc|prediction) step|fh"
_PERHAPS_STEPS = ("h", "step")  # an hour or a stage, unless it counts 1, 2, 3
_UNIT = f"(?P<unit>{'|'.join(UNITS)})s?"
_SPANS = (rf"{_AHEAD} (in )?{_UNIT}", rf"{_UNIT} (ahead|out)", rf"(forecast|fcst) {_UNIT}")


@dataclass(frozen=True)
class Delays:
    """By the file's row. Time counts the distinct dates, and a row is known at its own."""

    outcome_times: pd.Series
    forecast_times: pd.Series
    issued: pd.Series | None  # the order of the forecasts, where a column gives it
    steps: pd.Series | None
    horizon: int | None
    text: str


def made_column(table: Table, named: str | None, dates: pd.Series, taken: set[str]) -> str | None:
    """The column of cutoffs, or of steps ahead: as named, or else as its name and values show."""
    if named is not None:
        return None if named == NONE and not table.has(NONE) else table.find(named)
    keys = {name: _key(name) for name in table.columns[:200] if name not in taken}
    for name in (name for name, key in keys.items() if re.fullmatch(_CUTOFF, key)):
        if keys[name].startswith("cut") and table.holds_dates(name):
            return name
        try:
            cutoffs = table.instants(name)
        except InputError:
            if table.holds_dates(name):
                raise
            continue  # an origin can be an airport
        if cutoffs.dtype.kind == dates.dtype.kind and (cutoffs < dates).mean() > 0.4:
            return name
    return next((name for name in keys if _looks_ahead(table, name, dates)), None)


def _key(name: str) -> str:
    return name_key(re.sub(r"(?<=[a-z])(?=[A-Z])|[-.()\[\]]", " ", name))


def _unit(name: str, spellings: tuple[str, ...] = _SPANS) -> str | None:
    found = next(filter(None, (re.fullmatch(span, _key(name)) for span in spellings)), None)
    return UNITS[found["unit"]] if found else None


def _looks_ahead(table: Table, name: str, dates: pd.Series) -> bool:
    # “Forecast hour” may be the hour of the day, so only the user can make it the lead.
    key = _key(name)
    timed = _unit(name, _SPANS[:-1]) and dates.dtype.kind == "M"
    named = timed or key in _PERHAPS_STEPS or re.fullmatch(_STEPS, key)
    if leads := written_leads(table, name):
        return bool(named or leads.are_unmistakable)
    if not named or table.share_of_numbers(name) < 1:
        return False
    ahead = table.numbers(name).dropna()
    if key in _PERHAPS_STEPS and not (ahead.min() == 1 < ahead.max() == ahead.nunique()):
        return False
    counts = (ahead % 1 == 0).all() and ahead.max() < dates.nunique() / 2
    return bool(ahead.min() >= 0 and (timed or counts))


def read_made(table: Table, name: str, dates: pd.Series) -> tuple[pd.Series, bool]:
    """The column's values, and whether they count steps ahead rather than give a time."""
    if leads := written_leads(table, name):
        if leads.unit is None or dates.dtype.kind != "M":
            return leads.counts, True
        if dates.drop_duplicates().sort_values().diff().median() == pd.Timedelta(1, leads.unit):
            return leads.counts, True
        return dates - pd.to_timedelta(leads.counts, unit=leads.unit), False
    numeric = table.share_of_numbers(name) == 1
    if numeric and dates.dtype.kind == "M" and (unit := _unit(name)):
        return dates - pd.to_timedelta(table.numbers(name), unit=unit), False
    if numeric and (_key(name) in _PERHAPS_STEPS or re.fullmatch(_STEPS, _key(name))):
        return table.numbers(name), True
    if not numeric and not table.holds_dates(name):
        raise InputError(
            f"“{name}” holds neither dates nor leads such as 3, d3, t+3 or 3h. Choose another "
            "cutoff (--made COL), or none (--made none)."
        )
    cutoffs = table.instants(name)
    if cutoffs.dtype.kind == dates.dtype.kind:
        return cutoffs, False
    if numeric and cutoffs.dtype.kind != "M":
        return table.numbers(name), True
    raise InputError(
        f"“{name}” holds dates and “{dates.name}” step numbers, so they cannot be compared. "
        "Choose another cutoff (--made COL), or none (--made none)."
    )


def lead_counts(table: Table, name: str, dates: pd.Series) -> pd.Series | None:
    """The column's numbers, if it holds leads and not times."""
    if leads := written_leads(table, name):
        return leads.counts
    if table.share_of_numbers(name) < 1 or not (_unit(name) or read_made(table, name, dates)[1]):
        return None
    return table.numbers(name)


def by_date(dates: pd.Series, horizon: int | None) -> Delays:
    date_numbers = dates.rank(method="dense").astype(np.int64)
    lag = horizon or 1
    text = f"Each set uses only the outcomes of earlier dates in “{dates.name}”."
    if lag > 1:
        text = f"Each set uses only the outcomes from {lag:,} or more dates back in “{dates.name}”."
    return Delays(date_numbers, date_numbers - lag, None, None, lag, text)


def by_cutoff(
    dates: pd.Series, made: pd.Series, are_steps: bool, horizon: int | None, notes: list[str]
) -> Delays:
    """A horizon, if given as well, holds on top of the cutoff."""
    plain = by_date(dates, horizon)
    name = made.name
    if not are_steps and dates.dtype.kind == "M" and (dates == dates.dt.normalize()).all():
        made = made.mask(made.dt.normalize() == dates, dates)  # made in the course of its own day
    late = (made < 0) | (made % 1 != 0) if are_steps else made > dates
    if late.any():
        row = late.index[late].min()
        fault = "is no count of steps ahead" if are_steps else f"is after its date, {dates[row]}"
        raise InputError(
            f"Row {row:,}: the cutoff {made[row]} in “{name}” {fault}. A forecast is made before "
            f"its date; {late.sum():,} of the rows break this. Correct or remove them, swap the "
            "columns (--date, --made), or ignore the cutoff (--made none)."
        )
    if are_steps:
        steps = made.astype(np.int64)
        issued = plain.outcome_times - made
        text = f"Each set uses only the outcomes from at least “{name}” dates before its own"
    else:
        steps = plain.outcome_times - dates_up_to(dates, made)
        issued = made
        text = f"Each set uses only the outcomes dated at or before its cutoff, from “{name}”"
    if (steps == 0).any():
        notes.append(
            f"Forecasts made on their own date ({listed_rows(steps.index[steps == 0])}) use only "
            "the outcomes of earlier dates."
        )
    if horizon and horizon > 1:
        text += f", and at least {horizon:,} dates before its own"
    usable = np.minimum(plain.outcome_times - steps, plain.forecast_times)
    return Delays(plain.outcome_times, usable, issued, steps, horizon, f"{text}.")
