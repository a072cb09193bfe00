"""What the calibrators of intervals and of label sets share: tickets, reports and saved state."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from os import PathLike
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from mvp_core._support.arguments import Column, GroupFunction, Table
from mvp_core._support.arrays import Bools, Ints
from mvp_core._support.frame import Frame
from mvp_core._support.parameters import defaults_of, described
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.errors import InputError
from mvp_core.estimators import saved
from mvp_core.estimators.engine import BOUNDED, COVERED, ROWS, WIDTH
from mvp_core.estimators.grouping import Grouping, Members
from mvp_core.groups import MAX_NEW_LABELS
from mvp_core.timing import events_for

_MOST_NAMED = 5  # in a warning


class BaseCalibrator(ABC):
    _format: ClassVar[str]  # of its saved files
    _progress: ClassVar[tuple[str, ...]]  # the attributes that are saved beside those set here

    def __init__(self, spec: MethodSpec, grouping: Grouping) -> None:
        """A subclass sets its parameters first."""
        self._method_spec = spec
        self._grouping = grouping
        self._engine: Any = None
        self._warned: list[str] = []
        self._new_labels: list[str] = []  # in the order of their methods
        self._issued = 0
        self._parameters_in_use = self._parameters()

    def get_params(self, deep: bool = True) -> dict[str, object]:
        """Gives the arguments that make a fresh calibrator like this one.

        Parameters
        ----------
        deep : bool, default True
            It has no effect, and is there for scikit-learn.

        Returns
        -------
        dict
            The value of each of the constructor's arguments, by name.

        Examples
        --------
        >>> from mvp_core import Calibrator
        >>> Calibrator(delta=0.2).get_params()["delta"]
        0.2
        """
        return {name: getattr(self, name) for name in defaults_of(type(self))}

    def __repr__(self) -> str:
        return described(self)

    def update(self, sets: Table, actual: Column) -> Self:
        """Learns the outcomes of rows that `predict` gave.

        They may come late, in parts and in any order.

        Parameters
        ----------
        sets : DataFrame
            Rows of what `predict` returned. Only the column `ticket` is needed.
        actual : str or array-like
            A column's name, or the outcome of each of those rows. A pandas Series is matched by
            its index.

        Returns
        -------
        self
            This calibrator.

        Raises
        ------
        InputError
            If an outcome is missing or is given twice, or a ticket is unknown.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> intervals = calibrator.predict(None, [0.0, 0.0, 0.0])
        >>> calibrator.update(intervals[1:], [0.3, 9.0]).report()["coverage"].tolist()
        [0.5]
        """
        frame = Frame(sets)
        engine = self._fitted()
        tickets = frame.numbers("ticket", "ticket")
        outcomes = self._outcomes(frame, actual)
        places = np.searchsorted(engine.pending.tickets, tickets)
        awaited = np.append(engine.pending.tickets, -1)[places] == tickets
        issued = (tickets % 1 == 0) & (tickets >= 0) & (tickets < self._issued)
        frame.refuse(~issued, "this calibrator has not issued its ticket")
        frame.refuse(~awaited, "its outcome was already given, or predicted before the last fit")
        frame.refuse(pd.Index(places).duplicated(), "its outcome is given twice")
        batch = engine.pending.take(places)
        rest = np.ones(len(engine.pending.tickets), np.bool_)
        rest[places] = False
        engine.play(batch, ~np.arange(len(frame)), outcomes)
        engine.tally(batch, outcomes)
        engine.pending = engine.pending.take(rest)
        return self

    def report(self) -> pd.DataFrame:
        """Sums up the intervals whose outcomes have come since `fit`.

        Returns
        -------
        pandas.DataFrame
            A row for each group, with `n`, `coverage`, `mean_width` and `unbounded_share`. The mean
            is over the bounded intervals. Labels that `fit` did not see get a row together, and
            one each if there are several.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> intervals = calibrator.replay(None, [0.0, 0.0], [0.3, -0.2])
        >>> calibrator.report()[["n", "coverage"]].to_dict("index")
        {'Everyone': {'n': 2, 'coverage': 1.0}}
        """
        tallies = self._fitted().tallies
        groups = self._group_names
        names = [*groups, "(a new label)"]
        if len(self._new_labels) > 1:
            names += self._new_labels
        tallies = tallies[: len(names)]
        with np.errstate(invalid="ignore"):
            figures = {
                "n": tallies[:, ROWS].astype(np.int64),
                "coverage": tallies[:, COVERED] / tallies[:, ROWS],
                "mean_width": tallies[:, WIDTH] / tallies[:, BOUNDED],
                "unbounded_share": 1 - tallies[:, BOUNDED] / tallies[:, ROWS],
            }
        table = pd.DataFrame(figures, pd.Index(names[: len(tallies)], name="group"))
        return table if tallies[len(groups), ROWS] else table.iloc[: len(groups)]

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the whole state as JSON, with the rows that still await their outcomes.

        Every later release opens the file. If writing fails, an older file stays as it was.

        Parameters
        ----------
        path : str or path
            The file to write.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "calibrator.json")
        ...     calibrator.save(path)
        ...     path.exists()
        True
        """
        self._fitted()
        saved.write(self, path)

    @classmethod
    def load(
        cls, path: str | PathLike[str], functions: dict[str, GroupFunction] | None = None
    ) -> Self:
        """Reads a calibrator that `save` wrote.

        Parameters
        ----------
        path : str or path
            The file to read.
        functions : dict of str to callable, optional
            The groups that were functions, by name. A file holds no code, so give them again.

        Returns
        -------
        Calibrator or LabelCalibrator
            It goes on exactly where the saved one stopped.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "calibrator.json")
        ...     calibrator.save(path)
        ...     restored = Calibrator.load(path)
        >>> restored.predict(None, [0.0]).equals(calibrator.predict(None, [0.0]))
        True
        """
        return saved.read(cls, path, functions or {})

    @abstractmethod
    def _parameters(self) -> dict[str, Any]:
        """Those of the library's own class, whatever a user's subclass takes."""

    @abstractmethod
    def _outcomes(self, frame: Frame, actual: Any) -> np.ndarray: ...

    @abstractmethod
    def _blank_engine(self, methods: int) -> Any:
        """One of the fitted engine's kind, for saved state to fill."""

    @property
    def _group_names(self) -> list[str]:
        return self._grouping.names

    def _fitted(self) -> Any:
        if self._engine is None:
            raise InputError("This calibrator has no history yet. Call fit first")
        for name, value in self._parameters().items():
            in_use = self._parameters_in_use[name]
            if value is not in_use and value != in_use:
                raise InputError(
                    f"{name} was changed after fit. Call fit again, or set it back to {in_use!r}"
                )
        return self._engine

    def _issue(self, count: int) -> int:
        """Returns the first of `count` new tickets."""
        self._issued += count
        return self._issued - count

    def _warn_of_empty_groups(self, members: Bools) -> None:
        if (empty := ~members.any(axis=0)).any():
            group = self._grouping.names[empty.argmax()]
            message = f"No past row is in the group {group!r}. Check its condition."
            warnings.warn(message, stacklevel=4)

    def _warn_of_new(self, members: Members, series: list[str]) -> None:
        labels = sorted(set(members.new_labels) - set(self._warned))
        if labels or series:
            warnings.warn(_not_seen_before(labels, series), stacklevel=4)
        self._warned += labels

    def _number_new_labels(self, members: Members) -> Ints:
        """From 1 up, and 0 for a row with none. Those beyond the limit share the last number."""
        numbers = []
        for label in members.new_labels:
            if label not in self._new_labels and len(self._new_labels) < MAX_NEW_LABELS:
                is_last = len(self._new_labels) == MAX_NEW_LABELS - 1
                self._new_labels.append("(further new labels)" if is_last else label)
            is_listed = label in self._new_labels
            numbers.append(self._new_labels.index(label) + 1 if is_listed else MAX_NEW_LABELS)
        return np.array([*numbers, 0])[members.new_label_codes]


def events_of(frame: Frame, date: Any, made: Any) -> Ints:
    dates = None if date is None else frame.aligned(date, "date")
    cutoffs = None if made is None else frame.aligned(made, "made")
    return events_for(len(frame), dates, cutoffs)


def _not_seen_before(labels: list[str], series: list[str]) -> str:
    new = list(dict.fromkeys([*labels, *series]))
    message = f"Not seen before: {'; '.join(new[:_MOST_NAMED])}"
    if len(new) > _MOST_NAMED:
        message += f"; and {len(new) - _MOST_NAMED:,} more"
    message += "."
    if labels:
        message += (
            " A new label starts from its column's hardest one; fit again to give it a group."
        )
    if series:
        message += " A new series starts from the other series' errors."
    return message
