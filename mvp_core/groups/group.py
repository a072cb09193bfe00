"""A group, its members, and the usual ways of making groups from a column."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools
from mvp_core._support.wording import ordinal
from mvp_core.errors import InputError
from mvp_core.groups import operands
from mvp_core.groups.condition import BLANK, Condition, Test, is_numeric, numbers_of, show

EVERYONE = "Everyone"
EVERY_ROUND = "every round"
ROUND = "round number"
MAX_GROUPS = 512
MAX_NEW_LABELS = 100  # that a calibrator tells apart, among those that its history did not have


@dataclass(frozen=True)
class Group:
    """A protected group is given to the methods. The others are only watched."""

    name: str
    conditions: tuple[Condition, ...]
    protected: bool = True
    found: bool = False  # by a search of the data, and so in hindsight

    def describe(self) -> str:
        return " and ".join(condition.describe() for condition in self.conditions) or EVERY_ROUND

    def misfit(self, features: pd.DataFrame) -> str | None:
        """Why the group cannot be formed from this table, as when it was made for another."""
        for condition in self.conditions:
            if not set(operands.columns(condition.column, features)) <= set(features.columns):
                return f"this data has no column “{condition.column}” that is known in advance"
            needs_numbers = condition.test not in ("is", "is not") and not condition.compares_dates
            if needs_numbers and not is_numeric(operands.values(condition.column, features)):
                return f"“{condition.column}” holds text here"
        return None


def group_where(column: str, test: Test, value: str | float, name: str | None = None) -> Group:
    condition = Condition(column, test, (value,))
    return Group(name or condition.describe(), (condition,))


def check_groups(groups: Sequence[Group]) -> None:
    if len(groups) > MAX_GROUPS:
        raise InputError(f"That makes {len(groups):,} groups; the limit is {MAX_GROUPS}.")
    names = {EVERYONE}
    for group in groups:
        if not group.name.strip():
            raise InputError("A group needs a name.")
        if group.name in names:
            raise InputError(
                f"There is already a group called “{group.name}”. Choose another name, or "
                "remove that group first."
            )
        names.add(group.name)


def membership_of(groups: Sequence[Group], features: pd.DataFrame) -> Bools:
    """(T, groups): who is in which group. A group that does not fit the table is empty."""
    rows = np.ones((len(groups), len(features)), dtype=np.bool_)
    for members, group in zip(rows, groups, strict=True):
        if group.misfit(features):
            members[:] = False
            continue
        for condition in group.conditions:
            members &= condition.holds(features)
    return np.ascontiguousarray(rows.T)


def distinct_values(features: pd.DataFrame, name: str) -> list[str | float]:
    """A column's values in their natural order, unless there are too many to group by."""
    column = operands.values(name, features)
    present = column.dropna().drop_duplicates()
    if len(present) > MAX_GROUPS or (len(present) > 20 and 2 * len(present) > len(column)):
        instead = "quantile ranges" if is_numeric(column) else "a coarser column, such as a region"
        raise InputError(
            f"“{name}” has {len(present):,} different values in {len(column):,} rounds, like an "
            f"ID. A group needs many rounds, and the limit is {MAX_GROUPS} groups. Use {instead}."
        )
    values = [float(v) if is_numeric(column) else str(v) for v in present.sort_values()]
    return [*values, BLANK] if column.isna().any() else values


def one_per_value(features: pd.DataFrame, name: str) -> tuple[Group, ...]:
    return tuple(group_where(name, "is", value) for value in distinct_values(features, name))


def quantile_ranges(features: pd.DataFrame, name: str, parts: int) -> tuple[Group, ...]:
    """Up to `parts` ranges of like size. The cuts become fixed numbers, so ties stay together."""
    numbers = numbers_of(operands.values(name, features))
    numbers = numbers[~np.isnan(numbers)]
    if not 2 <= parts <= MAX_GROUPS:
        raise InputError(f"The number of ranges must be from 2 to {MAX_GROUPS}, not {parts}.")
    if not len(numbers) or numbers.min() == numbers.max():
        raise InputError(f"“{name}” does not vary, so it cannot be cut into ranges.")
    below_top = numbers[numbers < numbers.max()].max()
    quantiles = np.quantile(numbers, np.arange(1, parts) / parts, method="lower")
    cuts = np.unique(np.minimum(quantiles, below_top)).tolist()
    # The fewest digits that tell the cuts apart and keep years whole.
    digits = next(d for d in range(4, 18) if len({f"{cut:.{d}g}" for cut in cuts}) == len(cuts))
    label = {cut: show(float(f"{cut:.{digits}g}")) for cut in cuts}
    middle = (
        Group(
            f"{label[low]} < {name} ≤ {label[high]}",
            (Condition(name, ">", (low,)), Condition(name, "≤", (high,))),
        )
        for low, high in pairwise(cuts)
    )
    first = group_where(name, "≤", cuts[0], f"{name} ≤ {label[cuts[0]]}")
    return (first, *middle, group_where(name, ">", cuts[-1], f"{name} > {label[cuts[-1]]}"))


def every_kth(k: int, noun: str = "round") -> Group:
    return group_where(ROUND, "is a multiple of", float(k), f"every {ordinal(k)} {noun}")


def numeric_columns(features: pd.DataFrame) -> list[str]:
    return [name for name in features.columns if is_numeric(features[name])]
