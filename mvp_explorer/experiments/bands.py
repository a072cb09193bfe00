"""A set for a squared return has the width of the band of returns that it allows.

All that a person reads has that width. CSV and JSON keep the widths of the squares under the plain
names, on which programs rely, and give those of the bands under names with a prefix.
"""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.scores.sets import Intervals, PredictionSets
from mvp_explorer.data.stream import Stream

PREFIX = "band_"
_UNIT_OF_SQUARES = "%², squared return"


def band_widths(sets: PredictionSets, raw_thresholds: Floats) -> Floats:
    """From the largest fall to the largest rise, less any gap around zero."""
    assert isinstance(sets, Intervals)
    lower, upper = np.sqrt(np.maximum(sets.bounds(raw_thresholds), 0))
    return 2 * np.maximum(upper - lower, 0)


def exported_units(stream: Stream) -> dict[str, str]:
    if stream.widths_of_bands:
        return {"unit": _UNIT_OF_SQUARES, f"{PREFIX}unit": stream.unit}
    return {"unit": stream.unit}


def with_band_widths(table: pd.DataFrame) -> pd.DataFrame:
    """An exported table of runs, as a person reads it."""
    names = [name for name in table.columns if name.startswith(PREFIX)]
    bands = {name.removeprefix(PREFIX): table[name] for name in names}
    return table.drop(columns=names).assign(**bands)
