"""Label sets from any classifier's probabilities, right in every class and group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self, get_args

import numpy as np
import pandas as pd

from mvp_core._support.arguments import (
    Column,
    DataFrame,
    Groups,
    Label,
    Method,
    Probabilities,
    Table,
)
from mvp_core._support.arrays import Bools, Floats, Ints, number_between, whole_number
from mvp_core._support.frame import Frame, as_list, label_codes
from mvp_core._support.wording import listed
from mvp_core.engine.log import Log
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.errors import InputError
from mvp_core.estimators.base import BaseCalibrator, events_of
from mvp_core.estimators.batches import ClassBatch
from mvp_core.estimators.grouping import Grouping
from mvp_core.estimators.probabilities import (
    as_texts,
    classes_of,
    frame_of,
    names_by_class,
    probability_matrix,
    warn_of_rare_classes,
    warn_of_swapped_classes,
)
from mvp_core.estimators.state import State
from mvp_core.scores.class_scores import ClassScore, class_scale, class_scores
from mvp_core.scores.sets import ClassSets
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_core.timing import no_rounds, outcomes_of


class LabelCalibrator(BaseCalibrator):
    """Turns class probabilities into sets of labels that miss a share `delta` of each class.

    It has the calls of `Calibrator`. A set is a row of booleans, with a column for each class.
    Probabilities are a matrix or a list of columns, with one for each class. Named columns may
    come in any order after `fit`. For two classes, the probability of the second is enough, and
    `fit` warns if it seems to be that of the first.

    Parameters
    ----------
    delta : float, default 0.1
        The share of outcomes that the sets may miss.
    groups : str, dict or list of these, optional
        As for `Calibrator`.
    classes : list, optional
        The classes, in the order of the probabilities. The default is the probabilities' column
        names if the outcomes use those, and else the outcomes' values in ascending order.
    protect_classes : bool or list, default True
        Whether each true class is a protected group, or which ones are; at most 100. A method that
        ignores groups ignores these too.
    score : {"LAC", "APS", "RAPS"}, default "LAC"
        LAC is 1 minus the class's probability, and gives the smallest sets.
    never_empty : bool, default False
        Whether an empty set gets the top guess, which adds to size and coverage.
    method : str, class or instance, optional
        As for `Calibrator`. The default is `AdaptiveMVP`.
    protect_everyone : bool, default True
        Whether all rows together are a protected group.
    seed : int, default 0
        The seed of the random part of APS and RAPS, and of a method of your own.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from mvp_core import LabelCalibrator
    >>> rng = np.random.default_rng(0)
    >>> log = pd.DataFrame({"risk": rng.beta(1, 9, 9000)})
    >>> log["ill"] = rng.random(9000) < log["risk"]
    >>> calibrator = LabelCalibrator().fit(log[:1000], "risk", "ill")
    >>> sets = calibrator.replay(log[1000:], "risk", "ill")
    >>> calibrator.report()["coverage"].round(1).to_dict()
    {'Everyone': 0.9, 'true class False': 0.9, 'true class True': 0.9}
    """

    _format = "mvp-explorer-label-calibrator"
    _progress = ("_classes", "_probability_names")
    # Those that `fit` was given, in the order of the classes. Older releases stored none.
    _probability_names: Sequence[str] = ()

    def __init__(
        self,
        delta: float = 0.1,
        groups: Groups = None,
        classes: Sequence[Label] | np.ndarray | None = None,
        *,
        protect_classes: bool | Label | Sequence[Label] = True,
        score: ClassScore = "LAC",
        never_empty: bool = False,
        method: Method = None,
        protect_everyone: bool = True,
        seed: int = 0,
    ) -> None:
        if score not in get_args(ClassScore):
            raise InputError(f"score must be one of {get_args(ClassScore)}, not {score!r}")
        self.delta = number_between("delta", delta, 0, 1)
        self.groups = groups
        self.classes = None if classes is None else np.asarray(classes).tolist()
        self.protect_classes = np.asarray(protect_classes).tolist()
        self.score = score
        self.never_empty = bool(never_empty)
        self.method = method
        self.protect_everyone = protect_everyone
        self.seed = whole_number("seed", seed, 0, 2**32)
        self._classes: list[Any] = []
        # Protected classes leave no row without a group.
        grouping = Grouping(groups, protect_everyone or protect_classes is True)
        super().__init__(MethodSpec.of(method, self.delta, self.seed), grouping)

    def fit(
        self,
        table: Table,
        probabilities: Probabilities,
        actual: Column,
        date: Column | None = None,
        made: Column | None = None,
    ) -> Self:
        """Starts afresh from at least ten past rows, the oldest first.

        The classifier must not have been trained on these rows.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        probabilities : array-like of shape (rows, classes), or list of str
            The probability of each class, as a matrix, a table or the names of columns. For two
            classes, the probability of the second is enough.
        actual : str or array-like
            A column's name, or the true class of each row.
        date : str or array-like, optional
            When each outcome became known. A row uses only the outcomes of earlier dates. Without
            it, a row uses those of all rows above it.
        made : str or array-like, optional
            When each forecast was made. A row then uses the outcomes dated up to that time.

        Returns
        -------
        self
            This calibrator.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import LabelCalibrator
        >>> rng = np.random.default_rng(0)
        >>> risk = rng.random(1000)
        >>> state = np.where(rng.random(1000) < risk, "sick", "healthy")
        >>> calibrator = LabelCalibrator().fit(None, risk, state)
        >>> calibrator
        LabelCalibrator(delta=0.1)
        """
        return self._fit(frame_of(table, probabilities), probabilities, actual, date, made)

    def predict(self, table: Table, probabilities: Probabilities) -> DataFrame:
        """Gives a set for each new row, and keeps the rows until `update` has their classes.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        probabilities : array-like of shape (rows, classes), or list of str
            The probability of each class, as a matrix, a table or the names of columns. For two
            classes, the probability of the second is enough.

        Returns
        -------
        DataFrame
            A table of the same kind and index. It has a column of booleans for each class, and the
            `ticket` that `update` needs.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import LabelCalibrator
        >>> rng = np.random.default_rng(0)
        >>> risk = rng.random(1000)
        >>> state = np.where(rng.random(1000) < risk, "sick", "healthy")
        >>> calibrator = LabelCalibrator().fit(None, risk, state)
        >>> calibrator.predict(None, [0.02, 0.5]).to_dict("list")
        {'healthy': [True, True], 'sick': [False, True], 'ticket': [0, 1]}
        """
        frame = frame_of(table, probabilities)
        state = self._fitted()
        batch = self._admit(frame, probabilities)
        columns = self._play(batch, np.arange(len(frame)), no_rounds())
        state.keep(batch)
        return _table(frame, columns | {"ticket": batch.tickets.copy()})

    def replay(
        self,
        table: Table,
        probabilities: Probabilities,
        actual: Column,
        date: Column | None = None,
        made: Column | None = None,
    ) -> DataFrame:
        """Predicts and updates through a whole log, as it happened.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        probabilities : array-like of shape (rows, classes), or list of str
            The probability of each class, as a matrix, a table or the names of columns. For two
            classes, the probability of the second is enough.
        actual : str or array-like
            A column's name, or the true class of each row.
        date : str or array-like, optional
            When each outcome became known. A row uses only the outcomes of earlier dates. Without
            it, a row uses those of all rows above it.
        made : str or array-like, optional
            When each forecast was made. A row then uses the outcomes dated up to that time.

        Returns
        -------
        DataFrame
            A table of the same kind and index, with a column of booleans for each class.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import LabelCalibrator
        >>> rng = np.random.default_rng(0)
        >>> risk = rng.random(1000)
        >>> state = np.where(rng.random(1000) < risk, "sick", "healthy")
        >>> calibrator = LabelCalibrator().fit(None, risk, state)
        >>> calibrator.replay(None, [0.02, 0.99], ["healthy", "sick"]).to_dict("list")
        {'healthy': [True, False], 'sick': [False, True]}
        """
        frame = frame_of(table, probabilities)
        self._fitted()
        truth = self._outcomes(frame, actual)
        events = events_of(frame, date, made)
        batch = self._admit(frame, probabilities)
        return _table(frame, self._play(batch, events, truth))

    def report(self) -> pd.DataFrame:
        """Sums up the sets whose true classes have come since `fit`.

        Returns
        -------
        pandas.DataFrame
            A row for each group and each class, with `n`, `coverage` and `mean_size`.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import LabelCalibrator
        >>> rng = np.random.default_rng(0)
        >>> risk = rng.random(1000)
        >>> state = np.where(rng.random(1000) < risk, "sick", "healthy")
        >>> calibrator = LabelCalibrator().fit(None, risk, state)
        >>> sets = calibrator.replay(None, [0.02, 0.99], ["healthy", "sick"])
        >>> calibrator.report()["n"].to_dict()
        {'Everyone': 2, 'true class healthy': 1, 'true class sick': 1}
        """
        table = super().report().drop(columns="unbounded_share")
        return table.rename(columns={"mean_width": "mean_size"})

    def _learn_history(self, frame: Frame, probabilities: Any, actual: Any, events: Ints) -> Log:
        if len(frame) < MIN_WARM_UP:
            raise InputError(f"fit needs at least {MIN_WARM_UP} rows, not {len(frame)}")
        self._classes = self.classes or classes_of(probabilities, frame.aligned(actual, "actual"))
        matrix = probability_matrix(frame, probabilities, self._classes)
        self._probability_names = names_by_class(probabilities, self._classes)
        if len(set(as_texts(self._classes)) - {"ticket"}) < len(self._classes):
            raise InputError("The classes must differ, and none may be called 'ticket'")
        truth = self._outcomes(frame, actual)
        scores = self._scores(matrix, first=None)
        warn_of_swapped_classes(self._classes, matrix, truth)
        self._grouping.learn_values(frame)
        members, played_as, *_ = self._grouping.members(frame)
        self._warn_of_empty_groups(members)
        self._grouping.choose_stand_ins_by(scores[np.arange(len(truth)), truth], members)
        self._state = state = self._blank_state(1)
        if state.methods[0].uses_groups:
            warn_of_rare_classes(self._classes, truth, self._protected(), self.delta)
        sets = ClassSets(truth, scores, ())
        history = outcomes_of(events)
        membership = self._as_played(played_as)
        return Log(state.pipeline, sets, membership, history=history, classes=state.classes)

    def _play(self, batch: ClassBatch, events: Ints, outcomes: Ints) -> dict[Any, np.ndarray]:
        state = self._fitted()
        sets = ClassSets(outcomes, batch.class_scores, (), self.never_empty)
        log = Log(state.pipeline, sets, batch.played_as, events, classes=state.classes)
        state.play(self._method_spec, log, batch)
        included = log.class_sets(batch.thresholds).included
        assert included is not None
        if len(outcomes):
            of_class = outcomes[:, None] == np.arange(len(self._classes))
            sizes = included.sum(axis=1).astype(np.float64)
            state.count(np.c_[batch.members, of_class], batch.new_labels, included[of_class], sizes)
        return dict(zip(self._classes, included.T.copy(), strict=True))

    def _admit(self, frame: Frame, probabilities: Any) -> ClassBatch:
        """Checks the rows, and only then notes what is new in them."""
        state = self._fitted()
        assert state.classes
        state.classes.check_size(len(frame))
        matrix = probability_matrix(frame, probabilities, self._classes, self._probability_names)
        scores = self._scores(matrix, first=self._issued)
        members = self._grouping.members(frame)
        self._warn_of_new(members, [])
        played_as = self._as_played(members.played_as)
        new_labels = self._number_new_labels(members)
        return state.class_batch(
            self._issue(len(frame)), scores, members.true, played_as, new_labels
        )

    def _as_played(self, membership: Bools) -> Bools:
        return np.c_[np.full(len(membership), bool(self.protect_everyone)), membership[:, 1:]]

    def _scores(self, matrix: Floats, first: int | None) -> Floats:
        """A row's random part depends on its ticket alone. `first` is None for the history."""
        if matrix.shape[1] != len(self._classes):
            raise InputError(
                f"There are {len(self._classes)} classes, but {matrix.shape[1]} probabilities a row"
            )
        bits = np.random.PCG64([self.seed, first is None]).advance(first or 0)
        return class_scores(self.score, matrix, np.random.Generator(bits).random(len(matrix)))

    def _outcomes(self, frame: Frame, actual: Any) -> Ints:
        codes, values = label_codes(frame.aligned(actual, "actual"))
        truth = pd.Index(as_texts(self._classes)).get_indexer(values)[codes]
        frame.refuse(truth < 0, f"actual is not one of the classes ({self._listed_classes()})")
        return truth.astype(np.int64)

    def _blank_state(self, methods: int) -> State:
        """The groups of the protected classes come after the others."""
        pipeline = Pipeline(None, class_scale(self.score, len(self._classes)))
        groups = len(self._grouping.names)
        protected = self._protected()
        built = [self._method_spec.build(groups + int(protected.sum())) for _ in range(methods)]
        state = State.blank(pipeline, built, groups + len(protected))
        numbers = np.where(protected & built[0].uses_groups, np.arange(len(protected)), -1)
        state.classes = ProtectedClasses.of(numbers)
        nobody = np.zeros((0, groups), np.bool_)
        state.pending = state.class_batch(
            0, np.zeros((0, len(protected))), nobody, nobody, no_rounds()
        )
        return state

    def _protected(self) -> Bools:
        if isinstance(self.protect_classes, bool):
            return np.full(len(self._classes), self.protect_classes)
        names = as_texts(self._classes)
        chosen = as_texts(as_list(self.protect_classes))
        if unknown := set(chosen) - set(names):
            raise InputError(
                f"{min(unknown)!r} is not one of the classes ({self._listed_classes()})"
            )
        return np.isin(names, chosen)

    def _listed_classes(self) -> str:
        return listed(as_texts(self._classes), most=10)

    @property
    def _group_names(self) -> list[str]:
        return [*self._grouping.names, *(f"true class {name}" for name in as_texts(self._classes))]


def _table(frame: Frame, columns: dict[Any, np.ndarray]) -> Any:
    """Only pandas takes names that are not text."""
    names = list(columns) if frame.is_pandas else as_texts(list(columns))
    return frame.like(dict(zip(names, columns.values(), strict=True)))
