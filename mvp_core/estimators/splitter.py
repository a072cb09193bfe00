"""Splits rows in two, keeping each subject's rows together."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.model_selection import train_test_split

from mvp_core._support.arrays import Ints
from mvp_core.errors import InputError


class Splitter(NamedTuple):
    subjects: Ints | None
    shuffle: bool
    random_state: Any

    def can_split(self, rows: Ints) -> bool:
        return self.subjects is None or len(np.unique(self.subjects[rows])) > 1

    def split(self, rows: Ints, share: float) -> tuple[Ints, Ints]:
        """The second part has this share of the rows, or of the subjects."""
        if not self.can_split(rows):
            raise InputError("All rows have the same subject, so none can be held out")
        units = rows if self.subjects is None else pd.unique(self.subjects[rows])
        seed = self.random_state if self.shuffle else None
        first, second = train_test_split(
            units, test_size=share, shuffle=self.shuffle, random_state=seed
        )
        if self.subjects is None:
            return first, second
        in_second = np.isin(self.subjects[rows], second)
        return rows[~in_second], rows[in_second]
