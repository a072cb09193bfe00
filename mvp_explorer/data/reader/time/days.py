"""Calendar days. A column has one order of day, month and year throughout."""

from datetime import date

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.messages import require_dates

MONTH_NAMES = (  # how they begin in English, German, French, Spanish, Italian and Dutch
    "jan|jän|ene|gen",
    "feb|f[eé]v",
    "mar|m[äa]e?r|mrz|mrt",
    "apr|avr|abr",
    "ma[yig]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ao[uû]|ago",
    "sep|set",
    "o[ckt]t",
    "nov",
    "d[eéi][cz]",
)
_WEEKDAY = r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|[mdfs][oira])\.?,? +"
_SETTLE = "Choose the date order (--date-order dmy, mdy or ymd)."
_READINGS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_days(text: pd.Series, cells: pd.Series, order: str) -> tuple[pd.Series, list[str]]:
    """`text` is `cells` in lower case and without the time of day."""
    text = mark_months(text.str.replace(_WEEKDAY, "", regex=True))
    for pattern, replacement in (
        (r"^([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})$", r"\1-\2-\3"),
        (r"^([0-9]{4})[-/.:_年 ]+@?([0-9]{1,2})[月. ]*$", r"\1-\2-1"),
        (r"^ *@?([0-9]{1,2})[-/., ]+([0-9]{4})$", r"\2-\1-1"),
        (r"^(?:[fc]y ?)?([0-9]{4})$", r"\1-1-1"),
    ):
        text = text.str.replace(pattern, replacement, regex=True)
    parts = text.str.extract(r"^[ ']*(@?[0-9]+)[^0-9a-z@]+(@?[0-9]+)[^0-9a-z@]+([0-9]+)[.日]?$")
    require_dates(parts[0].notna(), cells)
    return _choose({name: _reading(parts, name) for name in _READINGS}, order, cells)


def mark_months(text: pd.Series) -> pd.Series:
    """With “ @3 ” for March, however it was spelled."""
    if text.str.contains("[a-z]").any():
        text = text.str.replace(r"([0-9])(?:st|nd|rd|th|er)\b| (?:of|de)\b", r"\1", regex=True)
        for number, names in enumerate(MONTH_NAMES, 1):
            text = text.str.replace(f"(?:{names})[a-zäéû]*", f" @{number} ", regex=True)
    return text


def full_years(years: pd.Series) -> pd.Series:
    recent = years + 2000 <= date.today().year + 10
    return years.where(years >= 100, years + np.where(recent, 2000, 1900))


def assemble(year: pd.Series, month: pd.Series | int, day: pd.Series | int = 1) -> pd.Series:
    """NaT where there is no such day, for the caller to name."""
    fields = pd.DataFrame({"year": year, "month": month, "day": day})
    possible = year.between(1000, 9999) & (fields[["month", "day"]] < 100).all(axis=1)
    return pd.to_datetime(fields.where(possible, 0), errors="coerce").where(possible)


def unevenness(dates: pd.Series) -> float:
    """The longest gap over the usual one. Near 1 for a regular series that is read rightly."""
    gaps = dates.drop_duplicates().sort_values().diff().dropna()
    return float(gaps.max() / gaps.median()) if len(gaps) else 1.0


def _reading(parts: pd.DataFrame, order: str) -> pd.Series:
    """The dates under one order; NaT where impossible. Long years and month names are fixed."""
    long_first = parts[0].str.fullmatch("[0-9]{4}")
    named_first = parts[0].str.startswith("@")
    named_second = parts[1].str.startswith("@")
    year_first = long_first | ((order == "ymd") & ~named_first & (parts[2].str.len() < 3))
    month_first = ~year_first & (named_first | ((order == "mdy") & ~named_second))
    a, b, c = (parts[part].str.lstrip("@").str[:5].astype(np.int64) for part in range(3))
    month = a.where(month_first, b)
    day = c.where(year_first, b.where(month_first, a))
    return assemble(full_years(a.where(year_first, c)), month, day)


def _choose(
    readings: dict[str, pd.Series], order: str, cells: pd.Series
) -> tuple[pd.Series, list[str]]:
    if order != "auto":
        fitting = [name for name, dates in readings.items() if dates.notna().all()]
        advice = f"Choose another date order (--date-order {fitting[0]})." if fitting else ""
        require_dates(readings[order].notna(), cells, advice)
        return readings[order], []
    valid = _possible(readings, cells)
    compact = _least_spread(valid)
    order, dates = next(iter(compact.items()))
    rivals = [(rival, other) for rival, other in compact.items() if not other.equals(dates)]
    evenest = _evenly_spaced(valid)
    if evenest and (rivals or not valid[evenest].equals(dates)):
        return valid[evenest], [
            f"The dates in “{cells.name}” were read {_READINGS[evenest]}, since only then are "
            "they evenly spaced. If that is wrong, choose the date order (--date-order)."
        ]
    if not rivals:
        return dates, []
    rival, other = rivals[0]
    row = (other != dates).idxmax()
    raise InputError(
        f"The dates in column “{cells.name}” are ambiguous: “{cells[row]}” in row {row:,} is "
        f"{dates[row]:%d %B %Y} {_READINGS[order]} and {other[row]:%d %B %Y} {_READINGS[rival]}. "
        f"{_SETTLE}"
    )


def _possible(readings: dict[str, pd.Series], cells: pd.Series) -> dict[str, pd.Series]:
    fullest = max(readings.values(), key=pd.Series.count)
    require_dates(fullest.notna(), cells)
    valid = {name: dates for name, dates in readings.items() if dates.notna().all()}
    if "dmy" in valid and cells.str.match(r"[0-9]{1,2}\.").all():
        valid.pop("mdy", None)  # nobody writes the month first with dots
    return valid


def _least_spread(valid: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Where the year stands shows in the spread: days read as years span decades."""
    if "ymd" not in valid or valid["ymd"].equals(next(iter(valid.values()))):
        return valid
    spans = {name: dates.max() - dates.min() for name, dates in valid.items()}
    return {name: dates for name, dates in valid.items() if spans[name] <= 2 * min(spans.values())}


def _evenly_spaced(valid: dict[str, pd.Series]) -> str | None:
    """The one reading that makes a regular series, as the first days of the months do."""
    spacing = {name: unevenness(dates) for name, dates in valid.items()}
    evenest = min(spacing, key=spacing.__getitem__)
    dates = valid[evenest]
    margin = 1.5 if (dates.dt.day == 1).all() and dates.dt.year.nunique() > 1 else 10
    rivals = [spacing[name] for name, other in valid.items() if not other.equals(dates)]
    clear = spacing[evenest] <= 4 and all(rival >= margin * spacing[evenest] for rival in rivals)
    return evenest if clear else None
