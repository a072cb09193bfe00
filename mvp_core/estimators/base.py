"""What the calibrators of intervals and of label sets share: tickets, reports and saved state."""

from __future__ import annotations

import warnings
from abc import abstractmethod
from os import PathLike
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from mvp_core._support.arguments import Column, GroupFunction, Table
from mvp_core._support.arrays import Bools, Ints
from mvp_core._support.frame import Frame
from mvp_core._support.parameters import HasParameters, library_class
from mvp_core.engine.log import Log
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.steps import awaited
from mvp_core.errors import InputError
from mvp_core.estimators import saved
from mvp_core.estimators.grouping import Grouping, Members
from mvp_core.estimators.state import State
from mvp_core.evaluation.metrics import COVERED, FINITE, ROUNDS, WIDTH_SUM, rate
from mvp_core.groups import MAX_NEW_LABELS
from mvp_core.timing import events_for

_MOST_NAMED = 5  # in a warning


class BaseCalibrator(HasParameters):
    _format: ClassVar[str]  # of its saved files
    _progress: ClassVar[tuple[str, ...]]  # the attributes that are saved beside those set here
    method: Any

    def __init__(self, spec: MethodSpec, grouping: Grouping) -> None:
        """A subclass sets its parameters first."""
        self._method_spec = spec
        self._grouping = grouping
        self._state: State | None = None
        self._warned: list[str] = []
        self._new_labels: list[str] = []  # in the order of their methods
        self._issued = 0
        self._parameters_in_use = self._parameters()

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Older pickles lack some of the attributes, and have other names for two."""
        renamed = {"_recipe": "_method_spec", "_engine": "_state"}
        self._new_labels = []
        vars(self).update({renamed.get(name, name): value for name, value in stored.items()})
        self._parameters_in_use = self._parameters() | stored.get("_parameters_in_use", {})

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
        state = self._fitted()
        tickets = frame.numbers("ticket", "ticket")
        outcomes = self._outcomes(frame, actual)
        places = np.searchsorted(state.pending.tickets, tickets)
        is_pending = np.append(state.pending.tickets, -1)[places] == tickets
        issued = (tickets % 1 == 0) & (tickets >= 0) & (tickets < self._issued)
        frame.refuse(~issued, "this calibrator has not issued its ticket")
        frame.refuse(~is_pending, "its outcome was already given, or predicted before the last fit")
        frame.refuse(pd.Index(places).duplicated(), "its outcome is given twice")
        self._play(state.pending_at(places), ~np.arange(len(frame)), outcomes)
        rest = np.ones(len(state.pending.tickets), np.bool_)
        rest[places] = False
        state.pending = state.pending_at(rest)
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
        figures = {
            "n": tallies[:, ROUNDS].astype(np.int64),
            "coverage": rate(tallies, COVERED),
            "mean_width": rate(tallies, WIDTH_SUM, FINITE),
            "unbounded_share": 1 - rate(tallies, FINITE),
        }
        table = pd.DataFrame(figures, pd.Index(names[: len(tallies)], name="group"))
        return table if tallies[len(groups), ROUNDS] else table.iloc[: len(groups)]

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the whole state as JSON, with the rows that still await their outcomes.

        Every later release opens the file. If writing fails, an older file stays as it was. The
        file holds no code, so a calibrator with a method of your own has to be pickled instead.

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
    def _learn_history(self, frame: Frame, given: Any, actual: Any, events: Ints) -> Log:
        """Sets up a blank state, and gives the log that its method is to start from."""

    @abstractmethod
    def _blank_state(self, methods: int) -> State:
        """One of the fitted state's kind, for a saved file to fill."""

    @abstractmethod
    def _outcomes(self, frame: Frame, actual: Any) -> np.ndarray: ...

    @abstractmethod
    def _play(self, batch: Any, events: Ints, outcomes: Any) -> dict[Any, np.ndarray]:
        """Gives the batch's sets as columns, and counts them if their `outcomes` are given."""

    def _fit(self, frame: Frame, given: Any, actual: Any, date: Any, made: Any) -> Self:
        # A new calibrator takes up any changed parameter, and bad input leaves this one as it was.
        fresh = self._unfitted()
        events = events_of(frame, date, made)
        log = fresh._learn_history(frame, given, actual, events)
        fresh._fitted().learn_history(log, events, date is not None, _is_late(frame, events, made))
        fresh._issued = self._issued  # so that no ticket is issued twice
        vars(self).update(vars(fresh))
        return self

    def _unfitted(self) -> Self:
        return library_class(self)(**self._parameters())

    def _parameters(self) -> dict[str, Any]:
        """Those of the library's own class, whatever a user's subclass takes."""
        return self._arguments_for(library_class(self))

    def _change(self, parameters: dict[str, Any]) -> None:
        changes = {name: value for name, value in parameters.items() if "__" not in name}
        of_method = {n.removeprefix("method__"): v for n, v in parameters.items() if "__" in n}
        if of_method:
            method = changes.get("method", self.method)
            if not isinstance(method, HasParameters):
                raise InputError(f"method__{min(of_method)} needs an instance, as method=MVP()")
            changes["method"] = method.__sklearn_clone__().set_params(**of_method)
        present = self._parameters()
        checked = library_class(self)(
            **{name: changes.get(name, present[name]) for name in present}
        )
        vars(self).update({name: getattr(checked, name, value) for name, value in changes.items()})

    @property
    def _group_names(self) -> list[str]:
        return self._grouping.names

    def _fitted(self) -> State:
        if self._state is None:
            raise InputError("This calibrator has no history yet. Call fit first")
        for name, value in self._parameters().items():
            in_use = self._parameters_in_use[name]
            if value is not in_use and value != in_use:
                raise InputError(
                    f"{name} was changed after fit. Call fit again, or set it back to {in_use!r}"
                )
        return self._state

    def _issue(self, count: int) -> int:
        """Returns the first of `count` new tickets."""
        self._issued += count
        return self._issued - count

    def _warn_of_empty_groups(self, members: Bools) -> None:
        if (empty := ~members.any(axis=0)).any():
            group = self._grouping.names[empty.argmax()]
            message = f"No past row is in the group {group!r}. Check its condition."
            warnings.warn(message, stacklevel=5)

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


def _is_late(frame: Frame, events: Ints, made: Any) -> bool:
    """Whether forecasts were made at several times before the first outcome came."""
    first = events[: awaited(events)]
    return made is not None and frame.aligned(made, "made").iloc[first].nunique() > 1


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
