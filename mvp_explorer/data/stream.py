"""What every data source delivers."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.wording import WARNING
from mvp_core.engine.holdout import Holdout
from mvp_core.groups import ROUND, Group
from mvp_core.scores.sets import Intervals, PredictionSets
from mvp_core.scores.typical_error import Kind
from mvp_core.scores.unit_interval import Scale
from mvp_core.timing import Clock, weekdays_of
from mvp_explorer.data.truth import Truth

MAX_ROUNDS = 2_000_000
PREDICTION = "model's prediction"  # a feature, where the data has none that holds it
MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)


@dataclass(frozen=True)
class Timing:
    """When each forecast was made and each outcome became known."""

    clock: Clock
    horizon: int | None  # None where it differs from round to round
    text: str
    blocks: tuple[Ints, ...] = ()  # labels, such as the date, whose rounds share their luck

    @classmethod
    def by_rounds(cls, rounds: int, outcomes: int, horizon: int | None) -> "Timing":
        text = "Played row by row: each outcome is known before the next forecast is made."
        if horizon and horizon > 1:
            text = f"Each set uses only the outcomes from at least {horizon:,} rounds earlier."
        return cls(Clock.counting(rounds, outcomes, horizon or 1), horizon or 0, text)

    @cached_property
    def delayed(self) -> bool:
        """Whether any outcome is still unknown when the next forecast is made."""
        forecast_times, outcome_times, _ = self.clock
        return bool((outcome_times[:-1] > forecast_times[1 : len(outcome_times)]).any())


@dataclass(frozen=True, eq=False)
class Stream:
    """Rounds with an outcome in the order they are played, and then those that have none yet."""

    title: str
    source: str  # where the data and the model come from, for captions and reports
    sets: PredictionSets
    features: pd.DataFrame  # what is known before the outcome; groups are built from this alone
    unit: str  # of the widths
    groups: tuple[Group, ...] = ()  # used until the user defines others
    warm_up: int = 0
    scale: Scale | None = None  # None: taken from the warm-up
    notes: tuple[str, ...] = ()
    stand_in: bool = False
    weights: Floats | None = None
    holdout: Holdout | None = None
    identity: pd.DataFrame = field(default_factory=pd.DataFrame)  # dates and rows, for exports
    images: np.ndarray | None = None
    returns: Floats | None = None  # signed, in percent, where the outcomes are their squares
    noun: str = "rounds"
    timing: Timing | None = None  # None: the horizon counts rounds
    error_scale: Kind | None = None  # None: one scale, fixed by the warm-up
    series: Ints | None = None
    horizons: Floats | None = None  # how many steps ahead each round looks, where that differs
    given: Intervals | None = None  # the data's own intervals, with NaN ends where it has none
    hindsight: pd.DataFrame = field(default_factory=pd.DataFrame)  # of label sets, the true class
    columns: dict[str, str | list[str]] = field(default_factory=dict)  # of a user's table, by role
    from_outcome: tuple[str, ...] = ()  # features that seem to be known only with the outcome
    ignorable: tuple[str, ...] = ()  # the columns of a user's table that have no role
    fitted_on: tuple[str, ...] = ()  # the features of a model that is fitted on a user's table
    phrases: dict[str, str] = field(default_factory=dict)  # a feature in words, as "{} miles"
    given_level: float | None = None  # the coverage that the names of the given bounds state
    identifiers: tuple[str, ...] = ()  # features whose numbers only name things
    truth: Truth | None = None

    def __post_init__(self) -> None:
        if isinstance(self.sets, Intervals) and self._lacks_prediction(self.sets.lower):
            self.features[PREDICTION] = self.sets.centres
        if ROUND not in self.features:
            self.features[ROUND] = 1 + (
                np.argsort(self.timing.clock.order)
                if self.timing
                else np.arange(len(self.features))
            )

    def _lacks_prediction(self, predicted: Floats) -> bool:
        if PREDICTION in self.features or not len(predicted) or not np.ptp(predicted):
            return False
        numbers = self.features.head(1).select_dtypes("number")
        alike = numbers.columns[numbers.to_numpy()[0] == predicted[0]]
        return not any(np.array_equal(self.features[name], predicted) for name in alike)

    @property
    def widths_of_bands(self) -> bool:
        """Whether a width is that of the band of returns that a set of squared returns allows."""
        return self.returns is not None

    def has_given(self, rounds: slice) -> Bools:
        assert self.given is not None
        return ~np.isnan(self.given.lower[rounds])

    @property
    def plain_scale(self) -> Kind:
        """The error scale of a baseline that has no error model."""
        return "shared" if self.series is None else "series"

    @property
    def plain_notes(self) -> list[str]:
        """All but the warnings, which are shown apart."""
        return [note for note in self.notes if not note.startswith(WARNING)]

    def __len__(self) -> int:
        return len(self.sets.outcomes)

    @property
    def pending(self) -> int:
        return len(self.features) - len(self)

    @property
    def visible(self) -> pd.DataFrame:
        """All that a group may be built from."""
        visible = self.features if self.hindsight.empty else self.features.join(self.hindsight)
        name = str(self.columns.get("date", "date"))
        if "date" in self.identity and name not in visible:
            return visible.assign(**{name: self.identity["date"]})
        return visible

    def size_in_bytes(self) -> int:
        arrays = sum(getattr(part, "nbytes", 0) for part in vars(self.sets).values())
        tables = self.features.memory_usage().sum() + self.identity.memory_usage().sum()
        rescored = 200 * len(self) if self.holdout else 0
        timing = 40 * len(self) if self.timing else 0
        return int(arrays + tables + rescored + timing)


def calendar(dates: pd.DatetimeIndex) -> pd.DataFrame:
    month = pd.Categorical.from_codes(dates.month - 1, MONTHS)
    return pd.DataFrame({"weekday": weekdays_of(dates), "month": month, "year": dates.year})
