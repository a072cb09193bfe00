"""On the pages, a set for a squared return has the width of the band of returns that it allows.

The command, the exports and the paper's experiments give widths of squared returns.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.scores.sets import Intervals, PredictionSets
from mvp_explorer.data.stream import Stream

UNIT = "% return"
PREFIX = "band_"  # of a table's columns that hold a band's width beside that of the squares


def has_bands(stream: Stream) -> bool:
    """A set that has only a lower end allows any large return, so it makes no band."""
    return stream.returns is not None and getattr(stream.sets, "side", None) != "lower"


def for_pages(stream: Stream) -> Stream:
    return replace(stream, unit=UNIT, widths_of_bands=True) if has_bands(stream) else stream


def band_widths(sets: PredictionSets, raw_thresholds: Floats) -> Floats:
    """From the largest fall to the largest rise, less any gap around zero."""
    assert isinstance(sets, Intervals)
    lower, upper = np.sqrt(np.maximum(sets.bounds(raw_thresholds), 0))
    return 2 * np.maximum(upper - lower, 0)


def with_band_widths(table: pd.DataFrame) -> pd.DataFrame:
    """A table of runs as a page shows it."""
    bands = {name.removeprefix(PREFIX): table[name] for name in _band_columns(table)}
    return without_band_widths(table).assign(**bands)


def without_band_widths(table: pd.DataFrame) -> pd.DataFrame:
    """A table of runs as it is exported."""
    return table.drop(columns=_band_columns(table))


def _band_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if name.startswith(PREFIX)]
