"""Dates as people write them. A column has one order of day, month and year throughout."""

import re
from datetime import date

import numpy as np
import pandas as pd

_MONTHS = (  # how the names begin in English, German, French, Spanish, Italian and Dutch
    *("jan|jän|ene|gen", "feb|f[eé]v", "mar|m[äa]e?r|mrz|mrt", "apr|avr|abr", "ma[yig]|mei"),
    *("jun|juin|giu", "jul|juil|lug", "aug|ao[uû]|ago", "sep|set", "o[ckt]t", "nov", "d[eéi][cz]"),
)
_WEEKDAY = r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|[mdfs][oira])\.?,? +"
_TIME = (
    r"(?:t|,? +(?:at +)?)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))? *([ap]m)?"
    r" *(?:[a-z]{1,4})?(?:[-+][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_SHAPE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}|^\d{4}-\d\d$|\d[-/ .]+[^\W\d]{3,10}[-/ .,]+\d"
    r"|^[^\W\d]{3,10}[-/ .]+\d\d?(st|nd|rd|th)?[-/ ,]+\d|\d\d[a-zA-Z]{3}\d\d|\d年"
    r"|, [^\W\d]{3,10} \d\d?,|\d(st|nd|rd|th) [^\W\d]{3,10},? \d"
)
_SETTLE = "Choose the date order (--date-order dmy, mdy or ymd)."
_READINGS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def looks_like_date(cell: str) -> bool:
    return len(cell) < 50 and bool(_SHAPE.search(cell))


def parse_dates(cells: pd.Series, order: str) -> pd.Series:
    """`cells` has no blanks. Times keep their wall clock, so that weekdays stay as written."""
    first = cells.drop_duplicates()
    if first.str.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9:.]+)?").all():
        parsed = pd.to_datetime(first, format="ISO8601", errors="coerce")
        _refuse_unless(parsed.notna(), first)
    elif first.str.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?|[0-9]{9,13}").all():
        parsed = _from_counts(first.str.replace(",", ".").astype(np.float64))
    else:
        parsed = _from_words(first, order)
    return pd.Series(parsed.to_numpy()[pd.Index(first).get_indexer(cells)], index=cells.index)


def _from_counts(counts: pd.Series) -> pd.Series:
    """Excel's days since 1900, or Unix seconds or milliseconds."""
    if counts.max() < 1e5:
        return pd.to_datetime(counts, unit="D", origin="1899-12-30").dt.round("s")
    return pd.to_datetime(counts, unit="s" if counts.max() < 1e10 else "ms")


def _from_words(cells: pd.Series, order: str) -> pd.Series:
    text = cells.str.lower().str.replace("[\xa0\u202f]", " ", regex=True)
    seconds = _seconds_into_day(text) if text.str.contains(":").any() else 0
    text = text.str.replace(_TIME, "", regex=True).str.replace(_WEEKDAY, "", regex=True)
    if text.str.contains("[a-z]").any():
        text = text.str.replace(r"([0-9])(?:st|nd|rd|th|er)\b| (?:of|de)\b", r"\1", regex=True)
        for number, names in enumerate(_MONTHS, 1):
            text = text.str.replace(f"(?:{names})[a-zäéû]*", f" @{number} ", regex=True)
    for pattern, replacement in (
        (r"^([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})$", r"\1-\2-\3"),
        (r"^([0-9]{4})[-/]([0-9]{1,2})$", r"\1-\2-1"),
        (r"^ *@?([0-9]{1,2})[-/. ]+([0-9]{4})$", r"\2-\1-1"),
        (r"^([0-9]{4})$", r"\1-1-1"),
    ):
        text = text.str.replace(pattern, replacement, regex=True)
    parts = text.str.extract(r"^[ ']*(@?[0-9]+)[^0-9a-z@]+(@?[0-9]+)[^0-9a-z@]+([0-9]+)[.日]?$")
    _refuse_unless(parts[0].notna(), cells)
    readings = {name: _reading(parts, name) for name in _READINGS}
    chosen = _choose(readings, order, cells)
    return chosen + pd.to_timedelta(seconds, unit="s")


def _seconds_into_day(text: pd.Series) -> pd.Series:
    clock = text.str.extract(_TIME)
    hour, minute, second = (clock[part].astype(np.float64).fillna(0) for part in range(3))
    hour = hour.where(clock[3].isna(), hour % 12 + 12 * (clock[3] == "pm"))
    return 3600 * hour + 60 * minute + second


def _reading(parts: pd.DataFrame, order: str) -> pd.Series:
    """The dates under one order; NaT where impossible. Long years and month names are fixed."""
    long_first, named_first = parts[0].str.fullmatch("[0-9]{4}"), parts[0].str.startswith("@")
    named_second = parts[1].str.startswith("@")
    year_first = long_first | ((order == "ymd") & ~named_first & (parts[2].str.len() < 3))
    month_first = ~year_first & (named_first | ((order == "mdy") & ~named_second))
    a, b, c = (parts[part].str.lstrip("@").str[:5].astype(np.int64) for part in range(3))
    year = a.where(year_first, c)
    recent = year + 2000 <= date.today().year + 10
    year = year.where(year >= 100, year + np.where(recent, 2000, 1900))
    month, day = a.where(month_first, b), c.where(year_first, b.where(month_first, a))
    fields = {"year": year, "month": month.clip(upper=99), "day": day.clip(upper=99)}
    return pd.to_datetime(pd.DataFrame(fields), errors="coerce").where(year >= 1000)


def _choose(readings: dict[str, pd.Series], order: str, cells: pd.Series) -> pd.Series:
    if order == "auto":
        order = max(readings, key=lambda name: readings[name].count())
        valid = {name: dates for name, dates in readings.items() if dates.notna().all()}
        if cells.str.match(r"[0-9]{1,2}\.").all() and "dmy" in valid:
            valid.pop("mdy", None)  # nobody writes the month first with dots
        if "ymd" in valid and len(valid) > 1 and not valid["ymd"].equals(readings[order]):
            # Where the year stands shows in the spread: days read as years span decades.
            spans = {name: dates.max() - dates.min() for name, dates in valid.items()}
            valid = {n: dates for n, dates in valid.items() if spans[n] <= 2 * min(spans.values())}
        order = next(iter(valid), order)
        for rival, dates in valid.items():
            if not dates.equals(valid[order]):
                row = (dates != valid[order]).idxmax()
                raise ValueError(
                    f"The dates in column “{cells.name}” are ambiguous: “{cells[row]}” in row "
                    f"{row:,} is {valid[order][row]:%d %B %Y} {_READINGS[order]} and "
                    f"{dates[row]:%d %B %Y} {_READINGS[rival]}. {_SETTLE}"
                )
    _refuse_unless(readings[order].notna(), cells)
    return readings[order]


def _refuse_unless(fine: pd.Series, cells: pd.Series) -> None:
    if not fine.all():
        row = fine.idxmin()
        raise ValueError(
            f"Row {row:,}, column “{cells.name}”: “{cells[row][:40]}” is not a date like the "
            "others. Correct it, or choose the date order (--date-order) or the file's own order "
            "(--order file)."
        )
