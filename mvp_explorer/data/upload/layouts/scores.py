"""Scores that the user has worked out."""

from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.scores.sets import BareScores
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.features import feature_columns
from mvp_explorer.data.upload.layouts.scored import score_stream
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    column = rows.numbers("score")
    rows.settle(column)
    scores = rows.outcomes(column)
    features = feature_columns(rows, Outcomes(scores, errors=[scores], name=str(column.name)))
    return score_stream(rows, BareScores(scores), features, "2 × threshold", "Your own scores.")
