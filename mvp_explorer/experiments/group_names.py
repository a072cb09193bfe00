"""A found group's conditions in the data's own words."""

from collections.abc import Mapping, Sequence

from mvp_core._support.wording import listed
from mvp_core.groups import BLANK, Condition
from mvp_core.groups.condition import show

_TESTS = {">": "over", "≥": "at least", "≤": "up to"}
_MOST_LISTED = 2  # of a longer run of labels in order, only the ends are given


def name_of(conditions: Sequence[Condition], phrases: Mapping[str, str]) -> str:
    """As in “forecast over 200 minutes, leaving from 13:00”."""
    columns = dict.fromkeys(condition.column for condition in conditions)
    return ", ".join(
        _phrase(column, [c for c in conditions if c.column == column], phrases.get(column))
        for column in columns
    )


def _phrase(column: str, conditions: list[Condition], template: str | None) -> str:
    first = conditions[0]
    if first.values == (BLANK,):
        return f"no {column}"
    if column == "hour" and (hours := _hours(conditions)):
        return (template or "{}").format(hours)
    if first.test == "is":
        values = [show(value) for value in first.values]
        text = f"{values[0]} to {values[-1]}" if values[_MOST_LISTED:] else listed(values, "or")
        if column == "weekday" and isinstance(first.values[0], str):
            return f"on {text}"
        return template.format(text) if template else f"{column} = {text}"
    ends = [f"{condition.values[0]:,.15g}" for condition in conditions]
    text = " to ".join(ends) if len(ends) == 2 else f"{_TESTS[first.test]} {ends[0]}"
    return template.format(text) if template else f"{column} {text}"


def _hours(conditions: list[Condition]) -> str:
    """As times of day, if that is what they are."""
    hours = {condition.test: condition.values[0] for condition in conditions}
    if ">" in hours or any(hour not in range(24) for hour in hours.values()):
        return ""
    first = hours.get("≥", hours.get("is"))
    last = hours.get("≤", hours.get("is"))
    if last is None:
        return f"from {first:02.0f}:00"
    if first is None:
        return f"before {float(last) + 1:02.0f}:00"
    return f"{first:02.0f}:00–{last:02.0f}:59"
