"""What every data source delivers."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mvp_core.arrays import Floats
from mvp_core.groups import ROUND, Group
from mvp_core.holdout import Holdout
from mvp_core.scales import Ratio, Scale, Signed, typical_size
from mvp_core.sets import PredictionSets

MAX_ROUNDS = 2_000_000
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


@dataclass(frozen=True)
class Stream:
    """Rounds in the order they are played. The last ones may have no outcome yet."""

    title: str
    source: str  # where the data and the model come from, for captions and reports
    sets: PredictionSets
    known: pd.DataFrame  # what is known before the outcome; groups are built from this alone
    unit: str  # of the widths
    groups: tuple[Group, ...] = ()  # used until the user defines others
    warm_up: int = 0
    scale: Scale | type[Ratio] | type[Signed] = Ratio  # a class takes its c from the warm-up
    notes: tuple[str, ...] = ()
    stand_in: bool = False
    weights: Floats | None = None
    holdout: Holdout | None = None
    identity: pd.DataFrame = field(default_factory=pd.DataFrame)  # dates and rows, for exports
    images: np.ndarray | None = None

    def __post_init__(self) -> None:
        if ROUND not in self.known:
            self.known[ROUND] = np.arange(1, len(self.known) + 1)

    def __len__(self) -> int:
        return len(self.sets.outcomes)

    @property
    def pending(self) -> int:
        return len(self.known) - len(self)

    def scale_for(self, warm_up: int) -> Scale:
        if isinstance(self.scale, type):
            return self.scale(typical_size(self.sets.scores()[:warm_up]))
        return self.scale

    def size_in_bytes(self) -> int:
        arrays = sum(getattr(part, "nbytes", 0) for part in vars(self.sets).values())
        tables = self.known.memory_usage().sum() + self.identity.memory_usage().sum()
        rescored = 200 * len(self) if self.holdout else 0
        return int(arrays + tables + rescored)


def calendar(dates: pd.DatetimeIndex) -> pd.DataFrame:
    weekday = pd.Categorical.from_codes(dates.day_of_week, WEEKDAYS)
    month = pd.Categorical.from_codes(dates.month - 1, MONTHS)
    return pd.DataFrame({"weekday": weekday, "month": month, "year": dates.year})
