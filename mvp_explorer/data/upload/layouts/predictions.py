"""Actuals and point predictions, perhaps with the owner's intervals beside them."""

from dataclasses import replace

from mvp_core.errors import InputError
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.layouts.scored import interval_features, interval_stream
from mvp_explorer.data.upload.own_intervals import own_intervals, read_ends
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    outcome, prediction = (rows.numbers(role) for role in ("actual", "predicted"))
    rows.settle(outcome, [prediction])
    predicted = rows.values(prediction)
    sets = Intervals(rows.outcomes(outcome), predicted, predicted)
    given = _given_intervals(rows, sets)
    features = interval_features(rows, outcome.name, sets)
    stream = interval_stream(rows, sets, features, outcome.name, "The score is the absolute error.")
    return replace(stream, given=given)


def _given_intervals(rows: Rows, sets: Intervals) -> Intervals | None:
    if not (rows.roles.lower and rows.roles.upper):
        if rows.roles.lower or rows.roles.upper:
            rows.notes.append("Your own intervals need both ends to be scored (--lower, --upper).")
        return None
    try:
        return own_intervals(rows, read_ends(rows), sets)
    except InputError as error:
        rows.notes.append(f"Your own intervals are not scored. {error}")
        return None
