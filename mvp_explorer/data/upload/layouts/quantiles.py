"""Actuals with a lower and an upper prediction, which CQR widens or narrows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core.scores.sets import Intervals
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.layouts.scored import interval_features, interval_stream
from mvp_explorer.data.upload.own_intervals import own_intervals, read_ends
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    outcome = rows.numbers("actual")
    ends = read_ends(rows)
    predictions = _finite(rows, *ends)
    rows.settle(outcome, predictions)
    lower, upper = map(rows.values, predictions)
    sets = Intervals(rows.outcomes(outcome), lower, upper)
    given = own_intervals(rows, ends, sets)
    features = interval_features(rows, outcome.name, sets)
    stream = interval_stream(rows, sets, features, outcome.name, "The score is CQR.")
    return replace(stream, given=given)


def _finite(rows: Rows, lower: pd.Series, upper: pd.Series) -> list[pd.Series]:
    """The methods need a finite prediction to widen."""
    if not (np.isinf(lower) | np.isinf(upper)).any():
        return [lower, upper]
    rows.notes.append(
        "Where an end is infinite, the methods start from the other end. Where both are, they "
        "start from the last finite ones before it."
    )
    lower, upper = lower.mask(np.isinf(lower), upper), upper.mask(np.isinf(upper), lower)
    ends = [end.loc[rows.play_order] for end in (lower, upper)]
    return [end.mask(np.isinf(end), end.mask(np.isinf(end)).ffill()) for end in ends]
