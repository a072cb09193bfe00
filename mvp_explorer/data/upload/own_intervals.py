"""A file's own intervals: their ends, the rows that have them, and the level that they state."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.reader.messages import listed_rows
from mvp_explorer.data.upload.detect.bounds import find_pairs
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.rows import Rows


def read_ends(rows: Rows) -> list[pd.Series]:
    """The lower and the upper end of each of the file's rows. They may be infinite."""
    ends = [rows.table.bounds(rows.roles.column(role)) for role in ("lower", "upper")]
    for end in ends:
        rows.bounds[str(end.name)] = end
        rows.notes += rows.table.notes_on(str(end.name))
    return ends


def own_intervals(rows: Rows, ends: list[pd.Series], predictions: Intervals) -> Intervals:
    lower, upper = map(rows.values, ends)
    side = rows.options.side
    rows.notes += _crossed(rows, lower, upper)
    # An end that is not asked for need not be there.
    needed = {"both": [lower, upper], "lower": [lower], "upper": [upper]}[side]
    missing = np.isnan(needed).any(axis=0)
    unbounded = np.isinf(needed).any(axis=0) & ~missing
    for among, text in (
        (missing, "lack a bound, so they are judged on the other rows alone"),
        (unbounded, "have an infinite end, and count as unbounded"),
    ):
        if among.any():
            rows.notes.append(
                f"Of your own intervals, {among.sum():,} ({listed_rows(rows.order[among])}) {text}."
            )
    if side != "both":
        # Widths count from the midpoint. Without the other end, they count from the prediction.
        (bound,) = needed
        mirrored = 2 * predictions.centres - np.where(unbounded, predictions.centres, bound)
        other = lower if side == "upper" else upper
        np.copyto(other, mirrored, where=~np.isfinite(other))
    lower[missing] = upper[missing] = np.nan
    return Intervals(predictions.outcomes, lower, upper, side=side)


def stated_level(rows: Rows) -> float | None:
    """One side alone misses half as often as the two."""
    names = tuple(rows.bounds)
    pairs = find_pairs(Sample(rows.table, None), among=list(names))
    level = next((pair.level for pair in pairs if (pair.lower, pair.upper) == names), None)
    return level if level is None or rows.options.side == "both" else (1 + level) / 2


def _crossed(rows: Rows, lower: Floats, upper: Floats) -> list[str]:
    crossed = lower > upper
    if not crossed.any():
        return []
    above = f"“{rows.roles.lower}” is above “{rows.roles.upper}”"
    if crossed.sum() > (lower <= upper).sum():
        raise InputError(
            f"{above} in most rows, such as row {rows.order[crossed.argmax()]:,}. Swap the lower "
            "and upper columns."
        )
    where = f"{crossed.sum():,} of the rows ({listed_rows(rows.order[crossed])})"
    return [f"{above} in {where}. Crossed bounds give an empty set."]
