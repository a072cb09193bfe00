"""Which groups and which series a table's rows belong to."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.frame import Frame, as_list, label_codes
from mvp_core.errors import InputError
from mvp_core.groups import EVERYONE, MAX_GROUPS, Condition, operands, text
from mvp_core.scores.typical_error import MAX_SERIES

Rule = tuple[Condition, ...] | Callable[[Any], Any]


@dataclass
class ColumnLabels:
    """One group per value of a column."""

    column: Any
    values: list[str]
    hardest: int = 0  # stands in for values that the history did not have


class Members(NamedTuple):
    true: Bools
    played_as: Bools  # what the method is given, with a stand-in for each new label
    new_label_codes: Ints  # each row's place in `new_labels`, or −1
    new_labels: list[str]  # a row's new labels in several columns count as one


class Grouping:
    """Everyone, and then the groups in the order given."""

    def __init__(self, groups: Any, protect_everyone: bool) -> None:
        self.protect_everyone = protect_everyone
        self.parts: list[ColumnLabels | tuple[str, Rule]] = []
        for entry in as_list(groups):
            if isinstance(entry, Mapping):
                self.parts += [
                    (str(name), rule if callable(rule) else text.parse(rule, name))
                    for name, rule in entry.items()
                ]
            elif isinstance(entry, str | int):
                self.parts.append(ColumnLabels(entry, []))
            else:
                raise InputError(
                    f"groups takes column names and {{name: condition}}, not {entry!r}"
                )

    @property
    def labels(self) -> list[ColumnLabels]:
        return [part for part in self.parts if isinstance(part, ColumnLabels)]

    def columns_of(self, frame: Frame) -> list[Any]:
        """Those that the groups are known to use. A function may use others."""
        used = []
        for part in (_fitted(part, frame) for part in self.parts):
            if isinstance(part, ColumnLabels):
                used.append(part.column)
            elif not callable(part[1]):
                used += [operands.spelled(name, frame.names) for name in _features(part[1], frame)]
        return list(dict.fromkeys(used))

    @property
    def names(self) -> list[str]:
        names = [EVERYONE]
        for part in self.parts:
            if isinstance(part, ColumnLabels):
                names += [f"{part.column} = {value}" for value in part.values]
            else:
                names.append(part[0])
        return names

    def learn_values(self, frame: Frame) -> None:
        self.parts = [_fitted(part, frame) for part in self.parts]
        for labels in self.labels:
            _, labels.values = label_codes(frame.column(labels.column))
            if len(self.names) > MAX_GROUPS + 1:
                raise InputError(
                    f"Column {labels.column!r} has {len(labels.values):,} values, and the limit is "
                    f"{MAX_GROUPS} groups. Use named conditions, or make it the series"
                )
        if repeated := pd.Index(self.names)[pd.Index(self.names).duplicated()].tolist():
            raise InputError(f"More than one group is called {repeated[0]!r}")

    def with_labels_of(self, frame: Frame) -> "Grouping":
        """A copy in which the table's new labels have groups too."""
        grouping = copy(self)
        grouping.parts = [copy(part) for part in self.parts]
        for labels in grouping.labels:
            _, values = label_codes(frame.column(labels.column))
            labels.values = list(dict.fromkeys([*labels.values, *values]))
        return grouping

    def choose_stand_ins(self, difficulty: Floats) -> None:
        """`difficulty` has an entry for each group."""
        first = 1
        for part in self.parts:
            size = len(part.values) if isinstance(part, ColumnLabels) else 1
            if isinstance(part, ColumnLabels):
                part.hardest = int(difficulty[first : first + size].argmax())
            first += size

    def choose_stand_ins_by(self, scores: Floats, members: Bools) -> None:
        totals = np.einsum("t,tg->g", scores, members)
        self.choose_stand_ins(totals / members.sum(axis=0).clip(1))

    def members(self, frame: Frame) -> Members:
        true = np.zeros((len(frame), len(self.names)), np.bool_)
        true[:, 0] = True
        first = 1
        stand_ins = []
        new = np.full(len(frame), "", object)
        for part in self.parts:
            if not isinstance(part, ColumnLabels):
                true[:, first] = _holds(*part, frame)
                first += 1
                continue
            codes, values = label_codes(frame.column(part.column))
            lookup = {value: place for place, value in enumerate(part.values)}
            places = np.array([lookup.get(value, -1) for value in values], np.int64)
            seen = places[codes] >= 0
            true[np.flatnonzero(seen), first + places[codes[seen]]] = True
            if not seen.all():
                names = np.array([f", {part.column} = {value}" for value in values], object)
                new[~seen] += names[codes[~seen]]
                stand_ins.append((~seen, first + part.hardest))
            first += len(part.values)
        played = true.copy() if stand_ins or not self.protect_everyone else true
        for rows, group in stand_ins:
            played[rows, group] = True
        if not self.protect_everyone:
            played[:, 0] = False
            frame.refuse(played.sum(axis=1) == 0, "it is in no group. Set protect_everyone=True")
        if not stand_ins:
            return Members(true, played, np.full(len(frame), -1), [])
        codes, names = pd.factorize(np.where(new == "", np.nan, new))
        return Members(true, played, codes, [name.removeprefix(", ") for name in names])


def _fitted(part: ColumnLabels | tuple[str, Rule], frame: Frame) -> ColumnLabels | tuple[str, Rule]:
    """Only the table can tell whether a text is the name of a column, or a condition."""
    if isinstance(part, ColumnLabels):
        if part.column in frame.names or not text.is_condition(part.column):
            return part
        part = part.column, text.parse(part.column, part.column)
    name, rule = part
    if callable(rule):
        return part
    features = _features(rule, frame)
    return name, tuple(condition.fitted_to(features) for condition in rule)


def _features(rule: tuple[Condition, ...], frame: Frame) -> pd.DataFrame:
    """The columns that the conditions test, or name as a value."""
    names = frame.names
    tested = [name for c in rule for name in operands.columns(c.column, names)]
    named = [value for c in rule for value in c.values if isinstance(value, str) and value in names]
    columns = {name: frame.column(operands.spelled(name, names)) for name in (*tested, *named)}
    return pd.DataFrame({name: column.array for name, column in columns.items()})


def _holds(name: str, rule: Rule, frame: Frame) -> Bools:
    if not callable(rule):
        features = _features(rule, frame)
        return np.all([condition.holds(features) for condition in rule], axis=0)
    try:
        answer = rule(frame.native)
    except (KeyError, AttributeError) as error:
        raise InputError(f"The group {name!r} asks for a missing column: {error}") from error
    members = frame.aligned(answer, f"the group {name!r}")
    frame.refuse(~members.isin([True, False]).to_numpy(), f"{name!r} must be true or false")
    return members.to_numpy(np.bool_)


def series_codes(frame: Frame, columns: list[Any], seen: dict[str, int]) -> tuple[Ints, list[str]]:
    """Each row's series, and the names of new ones, which are numbered after the `seen`."""
    codes = np.zeros(len(frame), np.int64)
    names = [""]
    for column in columns:
        column_codes, values = label_codes(frame.column(column))
        codes, pairs = pd.factorize(codes * len(values) + column_codes)
        earlier, later = np.divmod(pairs, max(len(values), 1))
        prefixes = [f"{name}, " if name else "" for name in names]
        names = [
            f"{prefixes[a]}{column} = {values[b]}" for a, b in zip(earlier, later, strict=True)
        ]
    new = [name for name in names if name not in seen]
    if len(seen) + len(new) > MAX_SERIES:
        raise InputError(f"That makes {len(seen) + len(new):,} series; the limit is {MAX_SERIES:,}")
    numbers = dict(zip(new, range(len(seen), len(seen) + len(new)), strict=True))
    return np.array([seen.get(name, numbers.get(name)) for name in names], np.int64)[codes], new
