"""Time that is spread over columns: year and month, year and quarter, date and hour."""

import re

import numpy as np
import pandas as pd

from mvp_explorer.data.reader.messages import require_cells
from mvp_explorer.data.reader.time.clock import CLOCK, time_into_day
from mvp_explorer.data.reader.time.days import assemble, full_years, mark_months
from mvp_explorer.data.reader.time.periods import period_starts

JOINER = " + "
_UNITS = {
    "year": "year|yr|yyyy|fy|jahr|année|annee|an|año|ano|anno|jaar",
    "quarter": "quarter|qtr|q|quartal|trimestre|kwartaal",
    "month": "month|mon|mo|mnth|mm|monat|mois|mes|mese|maand|period",
    "week": "week|wk|woche|kw|semaine|semana",
    "day": "day|dd|tag|jour|día|dia|giorno|dag",
    "hour": "hour|hr|hh|he|stunde|heure|hora|ora|uur|time|zeit|uhrzeit",
    "minute": "minute|min",
}


def unit_of(name: str) -> str | None:
    """The part of the calendar that a column's name stands for."""
    for unit, words in _UNITS.items():
        pattern = (
            rf"(fiscal|calendar|iso|epi)?[ _]?({words})[ _]?(no\.?|nr\.?|num|number|name|ending)?"
        )
        if re.fullmatch(pattern, name.casefold()):
            return unit
    return None


def split_unit(name: str) -> tuple[str, str | None]:
    """“sale_month” is the month of a sale."""
    if unit := unit_of(name):
        return "", unit
    subject, _, last = name.replace("_", " ").rpartition(" ")
    return subject.casefold(), unit_of(last)


def from_calendar(parts: list[pd.Series]) -> pd.Series:
    """`parts` are text, NaN where blank: the year, then ever finer units."""
    year, period, *finer = parts
    _, kind = split_unit(str(period.name))
    if kind not in ("quarter", "week"):
        kind = "quarter" if period.str.match("(?i)q").any() else "month"
    years = full_years(_count(year))
    numbers = _count(period)
    starts = period_starts(kind, years, numbers)
    require_cells(starts.notna() | years.isna() | numbers.isna(), period, f"is not a {kind}")
    if finer and kind == "month":
        day, *finer = finer
        days = assemble(years, numbers, _count(day))
        require_cells(days.notna() | starts.isna() | day.isna(), day, "is not a day of its month")
        starts = days
    return with_clock(starts, finer)


def with_clock(days: pd.Series, parts: list[pd.Series]) -> pd.Series:
    """`parts` hold a time such as 09:30, or the hour and perhaps the minute."""
    for part, (unit, most) in zip(parts, (("hour", 25), ("minute", 59)), strict=False):
        if part.str.contains(":").any():
            clock = part.str.lower().str.extract(f"^{CLOCK}")
            require_cells(clock["hour"].notna() | part.isna(), part, "is not a time of day")
            return days + time_into_day(clock).where(part.notna())
        counts = _count(part)
        require_cells(~(counts > most), part, f"is too large for the {unit}")
        days = days + pd.to_timedelta(counts, unit=unit)
    return days


def _count(cells: pd.Series) -> pd.Series:
    """The one number in each of 3, Q3, M03 and March."""
    codes, distinct = pd.factorize(cells)
    text = mark_months(pd.Series(distinct, dtype="str").str.lower().str.removesuffix(".0"))
    found = text.str.extract(r"^[^0-9]*([0-9]{1,4})[^0-9]*$")[0].astype(np.float64)
    counts = pd.Series(np.append(found, np.nan)[codes], cells.index)
    require_cells(counts.notna() | cells.isna(), cells, "is not a part of a date")
    return counts
