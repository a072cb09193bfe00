"""Time as a bare number: 20200131, 202001, Excel's days, or Unix time in any unit."""

import re

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.messages import require_dates
from mvp_explorer.data.reader.time.days import assemble, unevenness
from mvp_explorer.data.reader.time.periods import period_starts

_FORMATS = {  # by the number of digits; the first wins a tie
    6: {"mmyyyy": "%m%Y", "yymmdd": "%y%m%d", "ddmmyy": "%d%m%y", "mmddyy": "%m%d%y"},
    7: {"year and day of the year": "%Y%j", "ddmmyyyy": "%d%m%Y", "mmddyyyy": "%m%d%Y"},
    8: {"yyyymmdd": "%Y%m%d", "ddmmyyyy": "%d%m%Y", "mmddyyyy": "%m%d%Y"},
    10: {"yyyymmddhh": "%Y%m%d%H"},
    12: {"yyyymmddhhmm": "%Y%m%d%H%M"},
    14: {"yyyymmddhhmmss": "%Y%m%d%H%M%S"},
}
_UNIX = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_YEARS = (1800, 2100)
_ORDERS = {"dmy": "ddmm", "mdy": "mmdd", "ymd": "yy"}
_STEP_NAMES = r"step|idx|index|round|iter|^t$"


def read_digits(values: pd.Series, order: str) -> tuple[pd.Series, str] | None:
    """The times and the name of their form, or None if the numbers only count steps."""
    name = str(values.name).casefold()
    low = values.min()
    high = values.max()
    whole = bool((values % 1 == 0).all())
    if low < 1000 or (high < 1e8 and re.search(_STEP_NAMES, name)):
        return None
    if whole and _YEARS[0] <= low and high <= _YEARS[1]:
        return assemble(values, 1), "years"
    if whole and high < 1e14 and (readings := _compact(values.astype(np.int64), order, name)):
        return _evenest(readings, values)
    if whole and 19e6 < values.median() < 21e6:
        days = assemble(values // 10**4, values // 100 % 100, values % 100)
        if days.notna().mean() > 0.9:  # dates with a slip, and not steps
            require_dates(days.notna(), values.map("{:.0f}".format))
    if low >= 1e4 and high < 1e5:
        days = pd.to_datetime(values, unit="D", origin="1899-12-30")
        return days.dt.round("s"), "Excel's day numbers"
    for unit, per_second in _UNIX.items():
        if 1e8 <= high / per_second < 1e10:
            microseconds = values * 1e3 / (per_second / 1e3)
            return pd.to_datetime(microseconds.round().astype(np.int64), unit="us"), f"Unix {unit}"
    return None


def _compact(values: pd.Series, order: str, name: str) -> dict[str, pd.Series]:
    """Every form under which all the values are times."""
    width = len(str(values.max()))
    readings = {}
    if width == 5 and values.nunique() > 4:
        readings["year and quarter"] = period_starts("quarter", values // 10, values % 10)
    if width == 6:
        readings["yyyymm"] = period_starts("month", values // 100, values % 100)
        weeks = period_starts("week", values // 100, values % 100)
        if re.search("week|woche|wk|kw", name) and weeks.notna().all():
            return {"year and ISO week": weeks}
        readings["year and ISO week"] = weeks.where(values % 100 > 0)
    for form, pattern in _FORMATS.get(width, {}).items():
        if order == "auto" or "%d" not in pattern or width > 8 or form.startswith(_ORDERS[order]):
            # A spreadsheet drops the 0 of 01022020.
            text = values.astype(str).str.zfill(len(pd.Timestamp(0).strftime(pattern)))
            # What does not fit is NaT, which rules the form out below.
            dates = pd.to_datetime(text, format=pattern, errors="coerce")
            readings[form] = dates.where(dates.dt.strftime(pattern) == text)
    return {form: dates for form, dates in readings.items() if dates.dt.year.between(*_YEARS).all()}


def _evenest(readings: dict[str, pd.Series], values: pd.Series) -> tuple[pd.Series, str]:
    spacing = {form: unevenness(dates) for form, dates in readings.items()}
    close = [form for form in readings if spacing[form] <= 1.5 * min(spacing.values())]
    form = close[0]
    swapped = form.replace("ddmm", "mmdd")
    if swapped != form and swapped in close and not readings[swapped].equals(readings[form]):
        raise InputError(
            f"The dates in column “{values.name}” are ambiguous: they could be {form} or "
            f"{swapped}. Choose the date order (--date-order dmy, mdy or ymd)."
        )
    return readings[form], form
