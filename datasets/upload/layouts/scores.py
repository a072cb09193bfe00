"""Scores that the user has worked out."""

from datasets.source import Context
from datasets.stream import Stream
from datasets.upload.features import feature_columns
from datasets.upload.layouts.scored import score_stream
from datasets.upload.rows import Rows
from mvp_core.sets import BareScores


def load(rows: Rows, context: Context) -> Stream:
    column = rows.numbers("score")
    rows.settle(column)
    scores = rows.outcomes(column)
    features = feature_columns(rows, [column.name], scores, [scores])
    return score_stream(rows, BareScores(scores), features, "2 × threshold", "Your own scores.")
