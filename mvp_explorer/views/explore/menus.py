"""The side panel's lists, in which each thing takes one click: data sets, and groups."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from mvp_core._support.wording import shortened
from mvp_core.errors import InputError
from mvp_core.groups import ROUND, Condition, Group
from mvp_core.groups import group as rules
from mvp_explorer.data.source import Source
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import Html, button, tag

_MOST_SPLITS = 12
_MOST_VALUES = 30
_RANGES = 4
_SAMPLE = 5000
_PROTECTION = "A protected group is given to the methods. A watched one has no guarantee."


def data_menu(featured: Mapping[str, tuple[str, str]], chosen: str) -> Grid:
    """`featured` maps a data set's kind to its name and to what it shows."""
    buttons = [
        button(f"choose:{kind}", tag("span", name), tag("small", shows), on=kind == chosen)
        for kind, (name, shows) in featured.items()
    ]
    return Grid([Panel(id="data-sets", html=tag("div", *buttons, kind="choices"))])


def scenario_menu(examples: Mapping[str, Source], chosen: Source) -> Grid:
    buttons = [
        button(f"example:{name}", name, on=data == chosen) for name, data in examples.items()
    ]
    return Grid([Panel(id="scenarios", html=tag("div", *buttons, kind="splits"))])


def group_menu(groups: Sequence[Group], sizes: Sequence[int], followed: str | None) -> Grid:
    rows = [
        _group_row(group, size, group.name == followed)
        for group, size in zip(groups, sizes, strict=True)
    ]
    return Grid([Panel(id="group-list", html=tag("div", *rows, kind="choices group-list"))])


def split_menu(groups: Sequence[Group], stream: Stream) -> Grid:
    splits = []
    for name in _splittable(stream):
        is_split = bool(split_off(groups, stream, name))
        action = f"{'join' if is_split else 'split'}:{name}"
        splits.append(button(action, shortened(name, 24), on=is_split))
    offer = tag("div", tag("span", "Split by"), *splits, kind="splits") if splits else ""
    return Grid([Panel(id="splits", html=offer)])


def split_by(features: pd.DataFrame, column: str) -> tuple[Group, ...]:
    """One group per value, or per quarter where a column holds many numbers."""
    if column in rules.numeric_columns(features) and features[column].nunique() > 12:
        return rules.quantile_ranges(features, column, _RANGES)
    return rules.one_per_value(features, column)


def split_off(groups: Sequence[Group], stream: Stream, column: str) -> list[Group]:
    """The groups that a split by this column made, if they are all there."""
    if not any(group.conditions and group.conditions[0].column == column for group in groups):
        return []
    made = _conditions_of_split(stream, column)
    there = [group for group in groups if group.conditions in made]
    return there if len({group.conditions for group in there}) == len(made) else []


@remembered
def _conditions_of_split(stream: Stream, column: str) -> set[tuple[Condition, ...]]:
    try:
        return {group.conditions for group in split_by(stream.features, column)}
    except InputError:
        return set()


@remembered
def _splittable(stream: Stream) -> list[str]:
    """Labels come before numbers, as they make the plainer groups."""
    features = stream.features
    sample = features.iloc[:: math.ceil(len(features) / _SAMPLE), : 5 * _MOST_SPLITS]
    numeric = set(rules.numeric_columns(sample))
    counts = sample.nunique()
    varied = [str(name) for name in sample if name != ROUND and counts[name] > 1]
    fit = [name for name in varied if name in numeric or counts[name] <= _MOST_VALUES]
    return sorted(fit, key=numeric.__contains__)[:_MOST_SPLITS]


def _group_row(group: Group, size: int, followed: bool) -> Html:
    name = tag("span", group.name, title=f"Follow the rounds with {group.describe()}")
    count = tag("small", f"{size:,}" if size else "empty")
    switch = {
        "data-action": f"{'watch' if group.protected else 'protect'}:{group.name}",
        "role": "switch",
        "aria-checked": str(group.protected).lower(),
        "aria-label": f"Protect {group.name}",
    }
    state = "protected" if group.protected else "watched"
    follow = button(f"follow:{group.name}", name, count, on=followed)
    return tag("div", follow, tag("button", state, title=_PROTECTION, **switch))
