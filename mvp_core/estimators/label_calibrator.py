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
from mvp_core._support.parameters import defaults_of
from mvp_core._support.wording import listed
from mvp_core.engine.method_spec import method_spec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.errors import InputError
from mvp_core.estimators.base import BaseCalibrator, events_of
from mvp_core.estimators.grouping import Grouping
from mvp_core.estimators.label_engine import LabelBatch, LabelEngine
from mvp_core.estimators.probabilities import (
    as_texts,
    classes_of,
    frame_of,
    probability_matrix,
    warn_of_swapped_classes,
)
from mvp_core.scores.class_scores import ClassScore, class_scale, class_scores
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_core.timing import outcomes_of


class LabelCalibrator(BaseCalibrator):
    """Turns class probabilities into sets of labels that miss a share `delta` of each class.

    It has the calls of `Calibrator`. A set is a row of booleans, with a column for each class.
    Probabilities are a matrix or a list of columns, with one for each class. For two classes,
    the probability of the second is enough, and `fit` warns if it seems to be that of the first.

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
        The seed of the random part of APS and RAPS.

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
    _progress = ("_classes",)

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
        super().__init__(method_spec(method, self.delta), grouping)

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
        fresh = LabelCalibrator(**self._parameters())
        frame = frame_of(table, probabilities)
        fresh._learn_history(frame, probabilities, actual, events_of(frame, date, made))
        fresh._issued = self._issued  # so that no ticket is issued twice
        vars(self).update(vars(fresh))
        return self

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
        engine = self._fitted()
        batch = self._admit(frame, probabilities)
        engine.play(batch, np.arange(len(frame)), np.zeros(0, np.int64))
        engine.pending = engine.pending.joined(batch)
        columns = self._columns(frame, engine.included(batch))
        return frame.like({**columns, "ticket": batch.tickets.copy()})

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
        engine = self._fitted()
        truth = self._outcomes(frame, actual)
        events = events_of(frame, date, made)
        batch = self._admit(frame, probabilities)
        engine.play(batch, events, truth)
        return frame.like(self._columns(frame, engine.tally(batch, truth)))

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

    def _learn_history(self, frame: Frame, probabilities: Any, actual: Any, events: Ints) -> None:
        if len(frame) < MIN_WARM_UP:
            raise InputError(f"fit needs at least {MIN_WARM_UP} rows, not {len(frame)}")
        matrix = probability_matrix(frame, probabilities)
        self._classes = self.classes or classes_of(
            probabilities, matrix.shape[1], frame.aligned(actual, "actual")
        )
        if len(set(as_texts(self._classes)) - {"ticket"}) < len(self._classes):
            raise InputError("The classes must differ, and none may be called 'ticket'")
        truth = self._outcomes(frame, actual)
        scores = self._scores(matrix, first=None)
        warn_of_swapped_classes(self._classes, matrix, truth)
        self._grouping.learn_values(frame)
        members, played_as, *_ = self._grouping.members(frame)
        self._warn_of_empty_groups(members)
        self._grouping.choose_stand_ins_by(scores[np.arange(len(truth)), truth], members)
        self._engine = self._blank_engine(1)
        past = outcomes_of(events)
        self._engine.warm_start(scores[past], self._as_played(played_as)[past], truth[past])

    def _admit(self, frame: Frame, probabilities: Any) -> LabelBatch:
        """Checks the rows, and only then notes what is new in them."""
        engine: LabelEngine = self._fitted()
        engine.check_size(len(frame))
        scores = self._scores(probability_matrix(frame, probabilities), first=self._issued)
        members = self._grouping.members(frame)
        self._warn_of_new(members, [])
        played_as = self._as_played(members.played_as)
        new_labels = self._number_new_labels(members)
        return engine.batch(self._issue(len(frame)), scores, members.true, played_as, new_labels)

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

    def _blank_engine(self, methods: int) -> LabelEngine:
        pipeline = Pipeline(None, class_scale(self.score, len(self._classes)))
        groups = len(self._grouping.names)
        protected = self._protected()
        engine = LabelEngine(pipeline, self._method_spec, groups, protected, self.never_empty)
        engine.methods += [engine.methods[0].__sklearn_clone__() for _ in range(methods - 1)]
        return engine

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

    def _columns(self, frame: Frame, included: Bools) -> dict[Any, Bools]:
        names = self._classes if frame.is_pandas else as_texts(self._classes)
        return dict(zip(names, included.T.copy(), strict=True))

    def _parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in defaults_of(LabelCalibrator)}

    @property
    def _group_names(self) -> list[str]:
        return [*self._grouping.names, *(f"true class {name}" for name in as_texts(self._classes))]
