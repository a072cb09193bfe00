"""Halves, quarters, months and ISO weeks, each read as its first day."""

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.messages import require_dates
from mvp_explorer.data.reader.time.days import assemble, full_years, mark_months

_MARKS = {
    "quarter": "quarter|quartal|qtr|trimestre|trim|q|t|k",
    "week": "week|woche|semaine|wk|kw|cw|ew|w",
    "month": "month|m|p",
    "half": "h|s",
}
_PER_YEAR = {"half": 2, "quarter": 4, "month": 12, "week": 53}
_YEAR = "(?:[fc]y ?)?(?P<year>(?:1[6-9]|2[01])?[0-9]{2})"
_LONG_YEAR = "(?:[fc]y ?)?(?P<year>(?:1[6-9]|2[01])[0-9]{2})"
_NUMBER = "(?P<number>[0-9]{1,2})"
_GAP = "[-/.,:_' ]"


def spellings(kind: str) -> tuple[str, ...]:
    mark = f"(?:{_MARKS[kind]})"
    weekday = "(?:-?(?P<weekday>[1-7]))?" if kind == "week" else ""
    year = _LONG_YEAR if kind == "half" else _YEAR  # 10S1 is more likely a code
    return (
        f"{year}{_GAP}*{mark}{_GAP}*{_NUMBER}{weekday}",
        f"{mark}{_GAP}*{_NUMBER}(?:{_GAP}+|{_GAP}*[fc]y ?){year}",
        f"{_NUMBER}(?:st|nd|rd|th|er|e)?{_GAP}*{mark}{_GAP}*{year}",
    )


SPELLINGS = [(kind, spelling) for kind in _MARKS for spelling in spellings(kind)]


def period_starts(kind: str, year: pd.Series, number: pd.Series) -> pd.Series:
    """NaT where the year has no such period."""
    if kind == "week":
        fourth = assemble(year, 1, 4)  # 4 January is always in week 1
        days = 7 * (number.clip(0, 99) - 1) - fourth.dt.day_of_week
        return (fourth + pd.to_timedelta(days, unit="D")).where(number.between(0, 53))
    starts = assemble(year, (number - 1) * (12 // _PER_YEAR[kind]) + 1)
    return starts.where(number.between(1, _PER_YEAR[kind]))


def read_periods(text: pd.Series, cells: pd.Series) -> tuple[pd.Series, list[str]] | None:
    """None unless the column names periods. `text` is `cells` in lower case."""
    sample = text.iloc[:: max(1, len(text) // 50)]
    for kind, spelling in SPELLINGS:
        if sample.str.fullmatch(spelling).mean() > 0.5:
            parts = text.str.extract(f"^{spelling}$").astype(np.float64)
            starts = period_starts(kind, full_years(parts["year"]), parts["number"])
            require_dates(starts.notna(), cells)
            if "weekday" in parts:
                starts += pd.to_timedelta(parts["weekday"].fillna(1) - 1, unit="D")
            return starts, []
    return _unmarked_weeks(text, cells) or _short_months(text, sample, cells)


def _unmarked_weeks(text: pd.Series, cells: pd.Series) -> tuple[pd.Series, list[str]] | None:
    """2020-05 is a month, unless the column goes on to 2020-52."""
    for spelling in (
        f"(?P<year>[0-9]{{4}}){_GAP}{_NUMBER}",
        f"{_NUMBER}{_GAP}(?P<year>[0-9]{{4}})",
    ):
        if text.str.fullmatch(spelling).all():
            parts = text.str.extract(spelling).astype(np.int64)
            year = parts["year"]
            number = parts["number"]
            if (number == (year + 1) % 100).all() and year.nunique() > 1:
                return assemble(year, 1), [f"“{cells.name}” was read as years, as in 2019/20."]
            if number[number > 12].nunique() > 2:
                starts = period_starts("week", year, number)
                require_dates(starts.notna(), cells)
                return starts, [f"“{cells.name}” was read as years and ISO weeks."]
    return None


def _short_months(
    text: pd.Series, sample: pd.Series, cells: pd.Series
) -> tuple[pd.Series, list[str]] | None:
    """Jan-20, 20-Jan or 01/20."""
    for spelling in (
        f" *@(?P<month>[0-9]+) {_GAP}*{_NUMBER}",
        f"{_NUMBER}{_GAP}* @(?P<month>[0-9]+)[. ]*",
        "(?P<month>0?[1-9]|1[0-2])[-/](?P<number>[0-9]{2})",
    ):
        if mark_months(sample).str.fullmatch(spelling).mean() > 0.5:
            parts = mark_months(text).str.extract(f"^{spelling}$").astype(np.float64)
            require_dates(parts["month"].notna(), cells)
            changes = (parts.diff().iloc[1:] != 0).sum()
            if changes["number"] > 2 * changes["month"] and parts["month"].nunique() > 1:
                raise InputError(
                    f"The dates in column “{cells.name}”, such as “{cells.iloc[0]}”, seem to be "
                    "days with no year. Add the year."
                )
            starts = assemble(full_years(parts["number"]), parts["month"])
            return starts, [
                f"“{cells.name}” was read as months: “{cells.iloc[0]}” is {starts.iloc[0]:%B %Y}."
            ]
    return None
