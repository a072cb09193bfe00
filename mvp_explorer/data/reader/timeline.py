"""Finds the column that says when each row happened, from values and names."""

import re
from collections.abc import Iterable, Iterator

import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_explorer.data.reader.table import Table
from mvp_explorer.data.reader.time.clock import CLOCK
from mvp_explorer.data.reader.time.parts import JOINER, split_unit, unit_of

_SURE_NAMES = r"\b(date|datum|fecha|timestamp|datetime)\b|^ds$"
_TIME_NAMES = (
    r"\b(time|zeit|period\w*|day|week|month|quarter|year|tag|woche|monat|jahr|jour|mois|epoch"
    r"|unix\w*|ts|dt|y+m+d*|year ?(month|week|quarter)|epiweek|\w*date ?(key|id)?)\b"
)
_STEP_NAMES = r"ds|t|time|(time ?)?(step|idx|index)|time (id|point)|period|round|tick|date"
_OF_THE_FORECAST = (
    r"cut ?off|origin|issue|creat|made|\brun\b|\binit|as ?of|reference|vintage|publish|updat"
    r"|birth|^(forecast|prediction) ?(date|time)"
)
_CYCLES = {"quarter": 4, "month": 12, "week": 53, "day": 366, "hour": 24}
_MOST_COLUMNS = 200


def find_time(table: Table, taken: Iterable[str | None] = ()) -> str | None:
    """A name that `Table.times` takes. It may join columns, as “year + month” does."""
    skipped = set(taken)
    ends = table.columns[:_MOST_COLUMNS] + table.columns[_MOST_COLUMNS:][-5:]
    candidates = _candidates(table, [name for name in ends if name not in skipped])
    return next((name for name in candidates if not is_one_moment(table, name)), None)


def is_one_moment(table: Table, name: str) -> bool:
    """Whether every row has the same date, and the same time if other columns give that."""
    found = table.find(name)
    parts = [found] if found in table.cells else found.split(JOINER)
    if len(table.cells) < 2 or (table.cells[parts].head(100).nunique() > 2).any():
        return False
    return all(len(table.labels(part).cat.categories) == 1 for part in parts)


def _candidates(table: Table, free: list[str]) -> Iterator[str]:
    """From the strongest evidence to the weakest."""
    units = {unit_of(name): name for name in reversed(free)}
    named = [n for n in free if re.search(f"{_SURE_NAMES}|{_TIME_NAMES}", name_key(n))]
    dated = [n for n in free if table.holds_dates(n) or (n in named and _reads_as_dates(table, n))]
    for name in sorted(dated, key=_rank):
        yield _with_time_of_day(table, name, units)
    subjects: dict[str, dict[str | None, str]] = {"": {}}
    for name in free:
        subject, unit = split_unit(name)
        subjects.setdefault(subject, {}).setdefault(unit, name)
    for subject, columns in subjects.items():
        if not re.search(_OF_THE_FORECAST, subject):
            yield from _calendars(table, columns)
    yield from (name for name in free[:3] if _compact(table, name, named=False))
    yield from (name for name in free if _counts_steps(table, name))
    # Reading this one will fail, and say which cell is at fault.
    sure = [name for name in free if re.search(_SURE_NAMES, name_key(name))]
    yield from (name for name in sorted(sure, key=_rank) if not _is_steps(table, name))


def _rank(name: str) -> tuple[bool, bool, int]:
    """When a forecast was made is not when its outcome happened."""
    key = name_key(name)
    sure = bool(re.search(_SURE_NAMES, key))
    return bool(re.search(_OF_THE_FORECAST, key)), not sure, len(name) if sure else 0


def _times(table: Table, name: str) -> pd.Series:
    """Empty if the column cannot be read as times."""
    try:
        return table.times(name).dropna()
    except InputError:
        return pd.Series()


def _is_steps(table: Table, name: str) -> bool:
    return _times(table, name).dtype.kind == "f"


def _reads_as_dates(table: Table, name: str) -> bool:
    if table.share_of_numbers(name) == 1:
        return _compact(table, name, named=True)
    return unit_of(name) != "year" and _times(table, name).dtype.kind == "M"


def _compact(table: Table, name: str, named: bool) -> bool:
    """Whether bare numbers are dates. Any amount could pass for Excel's days or Unix time."""
    if table.share_of_numbers(name) < 1 or (times := _times(table, name)).dtype.kind != "M":
        return False
    values = table.numbers_or_labels(name).dropna().astype(str).str.removesuffix(".0")
    digits = values.str.len().max()
    if digits <= 4 or times.nunique() < 3:
        return False  # years alone are weaker evidence than a year with its month
    if named and re.search(_SURE_NAMES, name_key(name)):
        return True
    starts_with_year = values.str[:4].eq(times.dt.year.astype(str)).mean() > 0.9
    if starts_with_year and (named or digits >= 8 or times.nunique() >= 24):
        return True
    gaps = times.drop_duplicates().sort_values().diff().dropna()
    regular = (gaps == gaps.median()).mean() > 0.5
    recent = times.dt.year.between(1980, 2040).all()
    if named:
        return bool(recent and (regular or _runs_like_time(times)))
    return bool(recent and regular and digits >= 9 and gaps.median() >= pd.Timedelta(minutes=1))


def _with_time_of_day(table: Table, name: str, units: dict[str | None, str]) -> str:
    if units.get("hour", name) == name:
        return name
    days = _times(table, name)
    if days.dtype.kind != "M" or days.is_unique or (days != days.dt.normalize()).any():
        return name
    hour = units["hour"]
    clock = table.labels(hour).cat.categories.astype(str).str.lower().str.match(CLOCK).all()
    if not clock and name_key(hour) in ("time", "zeit"):
        return name  # a bare number of that name is as likely a duration
    joined = JOINER.join([name, hour, *([units["minute"]] if "minute" in units else [])])
    return next((n for n in (joined, name + JOINER + hour) if len(_times(table, n))), name)


def _calendars(table: Table, units: dict[str | None, str]) -> Iterator[str]:
    for chain in (("month", "day", "hour", "minute"), ("week",), ("month",), ("quarter",)):
        shortest = min(2, len(chain))
        for length in range(len(chain), shortest - 1, -1):
            if all(unit in units for unit in ("year", *chain[:length])):
                joined = JOINER.join(units[unit] for unit in ("year", *chain[:length]))
                if _times(table, joined).nunique() > 1:
                    yield joined


def _counts_steps(table: Table, name: str) -> bool:
    unit = unit_of(name)
    if not (unit in ("year", *_CYCLES) or re.fullmatch(_STEP_NAMES, name_key(name))):
        return False
    if (steps := _times(table, name)).nunique() < 10:
        return False
    if steps.is_monotonic_increasing or steps.is_monotonic_decreasing:
        return True
    if steps.dtype.kind == "f":
        gaps = steps.drop_duplicates().sort_values().diff().dropna().round(9)
        if (gaps == gaps.median()).mean() < 0.8:
            return False
        is_cycle = name_key(name) not in ("time", "period") and steps.max() <= _CYCLES.get(
            unit or "", 0
        )
        if is_cycle and not steps.is_unique:
            return False  # the days of a month come round again, which stacked series also do
    return _runs_like_time(steps) or steps.value_counts().nunique() == 1


def _runs_like_time(times: pd.Series) -> bool:
    """Whether it runs one way, starting afresh only for another series."""
    later = times.to_numpy()[1:]
    earlier = times.to_numpy()[:-1]
    changes = min((later < earlier).sum(), (later > earlier).sum())
    return bool(changes < times.value_counts().max() and changes < len(times) / 5)
