"""Reads one column as times, whichever form it has."""

import re
from dataclasses import dataclass, field

import pandas as pd

from mvp_explorer.data.reader.messages import require_dates
from mvp_explorer.data.reader.time.clock import split_clock, untangle_repeated_hour
from mvp_explorer.data.reader.time.days import MONTH_NAMES, read_days
from mvp_explorer.data.reader.time.digits import read_digits
from mvp_explorer.data.reader.time.periods import SPELLINGS, read_periods

_ENDINGS = (  # of the months' names, so that “Market 12” is none
    "uary?|ruary?|ch|z|il|e|y|i|ust|t|tember|ober|ember|vier|rier|s|let|tembre|obre|embre|ro|rero"
    "|zo|o|io|sto|tiembre|ubre|iembre|naio|braio|ile|gio|gno|uari|ruari|ustus|ner"
)
_MONTH = f"(?:{'|'.join(MONTH_NAMES)})(?:{_ENDINGS})?\\.?"
_DAY_SHAPE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}|^\d{4}-\d\d$|\d[-/ .]+[^\W\d]{3,10}[-/ .,]+\d"
    r"|^[^\W\d]{3,10}[-/ .]+\d\d?(st|nd|rd|th)?[-/ ,]+\d|\d\d[a-zA-Z]{3}\d\d|\d年"
    r"|, [^\W\d]{3,10} \d\d?,|\d(st|nd|rd|th) [^\W\d]{3,10},? \d"
    r"|^[^\W\d]{3} [^\W\d]{3} +\d\d? \d|^(19|20)\d{6}[-T _]\d\d"
)
_PERIOD_SHAPE = re.compile(
    "|".join(re.sub(r"\?P<\w+>", "?:", spelling) for _, spelling in SPELLINGS)
    + rf"|{_MONTH}[-/ ,']*(\d\d|\d{{4}})|(\d\d?|\d{{4}})[-/ ]*{_MONTH}"
    + r"|(19|20)\d\d[-/_]\d\d?|\d\d?[-/](19|20)\d\d|[fc]y ?(19|20)\d\d"
)
_NAMED_STEP = "(?:d|day|t|step|period|p|w|wk|week|m|month)[-_ ]?[0-9]{1,7}"
_REWRITES = (
    ("[\xa0\u202f]", " "),
    (r"^([0-9]+) - ([0-9a-z]+) - ([0-9]+)", r"\1-\2-\3"),
    (r"^(?:w/?[ce]|week (?:of|ending|starting|commencing|beginning))[.:]? +", ""),
    (r"([0-9]{4} +[0-9]{1,2})\.([0-9]{2})$", r"\1:\2"),
    # A range counts by its start.
    (r"^\[?(.{6,}?) +(?:[-–—]|to|bis|until) +.*[0-9].*$", r"\1"),
    (r"^[(\[]?([0-9]{4}-[0-9]{2}-[0-9]{2}.*?)(?:[-/–_~]|\.\.|, )[0-9]{4}-[0-9]{2}-.*$", r"\1"),
    (r"^([0-9]{8})[-–_/][0-9]{8}$", r"\1"),
    (r"^([0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}[ 0-9:]*)[-–][0-9]{1,2}[./].*$", r"\1"),
    (r"^([0-9]{8})[t _]([0-9]{2})([0-9]{2})([0-9]{2})", r"\1 \2:\3:\4"),
    (r"^([0-9]{8})[t _]([0-9]{2})([0-9]{2})(z?)$", r"\1 \2:\3\4"),
    (r"^(.*[0-9]{2}[-/.][0-9]{2,4}|[0-9]{8})[t ]([0-9]{1,2})( ?[ap]m|z)?$", r"\1 \2:00\3"),
    (r"^([a-z]{3} [a-z]{3} +[0-9]+) ([0-9]+:.*) ([0-9]{4})$", r"\1 \3 \2"),  # as `date` prints it
)


@dataclass(frozen=True)
class Times:
    """Timestamps, or floats for step numbers. Only `instants` is sure to be in true order."""

    written: pd.Series
    instants: pd.Series
    notes: list[str] = field(default_factory=list)


def looks_like_date(cell: str) -> bool:
    if len(cell) > 80 or not any(map(str.isdigit, cell)):
        return False
    return bool(_DAY_SHAPE.search(cell[:40]) or _PERIOD_SHAPE.fullmatch(cell.lower()))


def from_timestamps(column: pd.Series, notes: list[str]) -> Times:
    if column.dt.tz is not None:
        return Times(column.dt.tz_localize(None), column.dt.tz_convert(None), notes)
    untangled = untangle_repeated_hour(column)
    if untangled is None:
        return Times(column, column, notes)
    note = (
        f"“{column.name}” repeats the hour in which the clocks go back. Its two passes are played "
        "as they stand in the file."
    )
    return Times(column, untangled.rename(column.name), [*notes, note])


def from_numbers(values: pd.Series, order: str) -> Times:
    distinct = values.dropna().drop_duplicates()
    reading = read_digits(distinct, order)
    if reading is None:
        return Times(values, values)
    dates, form = reading
    example = f"{dates.iloc[0]:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    note = f"“{values.name}” was read as {form}: {distinct.iloc[0]:.0f} is {example}."
    return from_timestamps(_spread(dates, distinct, values), [] if form == "years" else [note])


def from_text(cells: pd.Series, order: str) -> Times:
    """`cells` is NaN where blank."""
    distinct = cells.dropna().drop_duplicates()
    if distinct.str.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9:.]+)?").all():
        dates = pd.to_datetime(distinct, format="ISO8601", errors="coerce")
        if dates.notna().all() or not distinct.str.contains("[ T]24:").any():
            require_dates(dates.notna(), distinct)
            return from_timestamps(_spread(dates, distinct, cells), [])
    text = distinct.str.lower()
    if text.str.fullmatch(_NAMED_STEP).all() and text.str.rstrip("0123456789").nunique() == 1:
        steps = _spread(text.str.extract("([0-9]+)")[0].astype(float), distinct, cells)
        return Times(steps, steps)
    for pattern, replacement in _REWRITES:
        text = text.str.replace(pattern, replacement, regex=True)
    text, time_of_day, offsets = split_clock(text)
    days, notes = read_periods(text, distinct) or read_days(text, distinct, order)
    written = _spread(days + time_of_day, distinct, cells)
    if offsets.isna().all():
        return from_timestamps(written, notes)
    # Some exports name the zone only around a change of the clocks.
    nearest = _spread(offsets, distinct, cells).dropna().reindex(cells.index, method="nearest")
    return Times(written, written - nearest, notes)


def _spread(values: pd.Series, distinct: pd.Series, cells: pd.Series) -> pd.Series:
    """From one value for each distinct cell to one for each row."""
    found = values.set_axis(pd.Index(distinct)).reindex(pd.Index(cells))
    return found.set_axis(cells.index).rename(cells.name)
