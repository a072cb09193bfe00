"""Actuals and point predictions, perhaps with the owner's intervals beside them."""

from dataclasses import replace

import numpy as np

from mvp_core.errors import InputError
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.reader.messages import listed_rows
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.layouts.quantiles import crossed_note
from mvp_explorer.data.upload.layouts.scored import interval_features, interval_stream
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    outcome, prediction = (rows.numbers(role) for role in ("actual", "predicted"))
    rows.settle(outcome, [prediction])
    predicted = rows.values(prediction)
    sets = Intervals(rows.outcomes(outcome), predicted, predicted)
    features = interval_features(rows, outcome.name, sets)
    stream = interval_stream(rows, sets, features, outcome.name, "The score is the absolute error.")
    return replace(stream, given=_given_intervals(rows, sets))


def _given_intervals(rows: Rows, sets: Intervals) -> Intervals | None:
    if not (rows.roles.lower and rows.roles.upper):
        if rows.roles.lower or rows.roles.upper:
            rows.notes.append("Your own intervals need both ends to be scored (--lower, --upper).")
        return None
    try:
        lower, upper = (rows.values(rows.numbers(role)) for role in ("lower", "upper"))
        rows.notes += crossed_note(rows, lower, upper)
    except InputError as error:
        rows.notes.append(f"Your own intervals are not scored. {error}")
        return None
    missing = np.isnan(lower + upper)
    side = rows.options.side
    if missing.any():
        where = f"{missing.sum():,} rows lack a bound ({listed_rows(rows.order[missing])})"
        if missing.mean() > 0.5 or side != "both":
            rows.notes.append(f"Your own intervals are not scored: {where}.")
            return None
        rows.notes.append(f"Of your own intervals, {where}. They count as unbounded.")
    lower = np.nan_to_num(lower, nan=-np.inf)
    upper = np.nan_to_num(upper, nan=np.inf)
    return Intervals(sets.outcomes, lower, upper, side=side)
