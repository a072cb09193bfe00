"""Runs in which a series' forecasts or outcomes stand still, as when its feed has failed."""

import numpy as np
import pandas as pd

from mvp_core._support.wording import WARNING, listed
from mvp_explorer.data.spans import LEAVE_STUCK_OUT, in_words, span_text

_CHANCE = 0.001  # that a log which repeats its values at random has such a run
_LEAST_REPEATS = 0.1  # the share of repeats that is assumed, since they tend to come together
_MOST_REPEATS = 0.2  # a series that repeats itself more often is meant to
_MOST_IN_RUNS = 0.4  # of a series' rows
_SHORTEST_ZEROS = 3
_MOST_NAMED = 5
_FAR_FROM_ZERO = 0.2  # of a series' median; nearly all of its other values are above this


def standing_still(values: pd.Series, other: pd.Series, series: pd.Series) -> pd.Series:
    """The rows of such runs. All is in order of time, and `other` is the outcome or the forecast.

    Where both are 0, as at night or in a closed shop, nothing is wrong.
    """
    rows = pd.DataFrame({"value": values, "series": series})
    rows = rows[values.notna() & ((values != 0) | (other != 0))]
    rows = rows.sort_values("series", kind="stable")
    repeats = (rows["value"].diff() == 0) & (rows["series"].diff() == 0)
    lengths = repeats.groupby((~repeats).cumsum()).transform("size")

    def usual(share: pd.Series) -> pd.Series:
        return share.groupby(rows["series"]).transform("mean")

    is_zero = rows["value"] == 0
    is_short = lengths < _longer_than_chance(_LEAST_REPEATS, rows)
    chance_of_a_repeat = usual(repeats.astype(np.float64).where(is_short))
    is_long = lengths >= _longer_than_chance(chance_of_a_repeat.clip(_LEAST_REPEATS, 0.5), rows)
    sizes = rows["value"].abs().mask(is_zero)
    near_zero = sizes < _FAR_FROM_ZERO * sizes.groupby(rows["series"]).transform("median")
    shuns_zero = (usual(near_zero) < 0.02) & (usual(is_zero & (lengths < _SHORTEST_ZEROS)) < 0.02)
    # A series that often comes near 0, as solar power does, rests there without a fault.
    in_run = is_long.where(~is_zero, (lengths >= _SHORTEST_ZEROS) & shuns_zero)
    faulty = in_run & (chance_of_a_repeat < _MOST_REPEATS) & (usual(in_run) < _MOST_IN_RUNS)
    return faulty.reindex(values.index, fill_value=False).astype(bool)


def fault_text(values: pd.Series, still: pd.Series, times: pd.Series) -> str:
    """Runs of several series that share their dates are named as one."""
    places = times.rank(method="dense")[still].sort_values()
    runs = times[places.index].groupby((places.diff() > 1).cumsum())
    longest = runs.size().nlargest(_MOST_NAMED).index.sort_values()
    named = [in_words(span_text(runs.get_group(run))) for run in longest]
    if len(runs) > len(named):
        named.append(f"{len(runs) - len(named):,} more")
    does = "is 0" if (values[still] == 0).all() else "stands still"
    where = "" if times.dtype.kind == "M" else f"{times.name} "
    return f"“{values.name}” {does} in {still.sum():,} rows: {where}{listed(named)}."


def warning(faults: list[str]) -> str:
    return f"{WARNING}{' '.join(faults)} If the feed failed there, {LEAVE_STUCK_OUT}"


def _longer_than_chance(repeats: float | pd.Series, rows: pd.DataFrame) -> float | pd.Series:
    return 1 + np.log(_CHANCE / max(len(rows), 1)) / np.log(repeats)
