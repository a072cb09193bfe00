"""Class probabilities and true labels."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.groups import Group
from mvp_explorer.data.models.classification import Classification, class_groups
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload import class_tables
from mvp_explorer.data.upload.default_groups import by_labels
from mvp_explorer.data.upload.detect.classes import class_meant, probability_columns, two_classes
from mvp_explorer.data.upload.detect.names import FORECAST, says
from mvp_explorer.data.upload.features import feature_columns
from mvp_explorer.data.upload.rows import Rows

_MOST_WATCHED = 100


def load(rows: Rows, context: Context) -> Stream:
    table = rows.table
    options = rows.options
    label = table.find(rows.roles.column("label"))
    names = [table.find(name) for name in rows.roles.inputs] or probability_columns(table, label)
    if not names:
        raise InputError(
            "No columns of class probabilities were found: each must lie in [0, 1], and a "
            "row must add up to 1. Apply softmax to logits, or name them (--probability)."
        )
    probabilities = table.cells[names]
    if any(dtype.kind != "f" for dtype in probabilities.dtypes):
        probabilities = pd.DataFrame({name: table.numbers(name) for name in names})
    if len(names) == 1:
        probabilities = _of_both_classes(rows, label, probabilities[names[0]])
    rows.leave_out(probabilities.isna().any(axis=1), "a probability is missing")
    labels = class_tables.label_positions(table, label, list(probabilities))
    rows.settle(labels)
    matrix = probabilities.loc[rows.order].to_numpy()
    truth = rows.outcomes(labels).astype(np.int64)
    class_tables.check_probabilities(matrix, rows.order)
    if (np.diff(truth) >= 0).all():
        rows.notes.append("The rows are sorted by class. Shuffle them (--order shuffle).")
    classes = class_tables.class_names(list(probabilities))
    timing = rows.timing()
    score = options.class_score
    if score == "auto":
        score = "LAC" if len(classes) == 2 else "RAPS"
    scorer = Classification(
        kind=options.kind, class_score=score, never_empty=options.never_empty, seed=options.seed
    )
    credit = f"Class probabilities from {options.name}."
    stream = scorer.label_stream(matrix, truth, classes, options.name, credit, timing)
    guesses = matrix[: len(truth)].argmax(axis=1).astype(np.float64)
    wrong = (truth != guesses).astype(np.float64)
    outcomes = Outcomes(truth.astype(np.float64), guesses, [wrong], label)
    others = feature_columns(rows, outcomes, hidden=names)
    features = others.join(stream.features.drop(columns=others.columns, errors="ignore"))
    column = f"true {label}" if label in features else label
    watched = len(classes) <= _MOST_WATCHED
    by_class = class_groups(column, (classes[i] for i in np.unique(truth)), protected=False)
    return replace(
        stream,
        features=features,
        hindsight=stream.hindsight.set_axis([column], axis=1),
        groups=(*stream.groups, *_by_labels(rows, others, label), *by_class * watched),
        identity=rows.identity(),
    )


def _by_labels(rows: Rows, others: pd.DataFrame, label: str) -> list[Group]:
    """A column with the model's own guess is no trait of the rows."""
    if not rows.groups_classes_by_labels:
        return []
    table = rows.table
    classes = set(table.labels(label).cat.categories)
    called = (name for name in others if says(name, FORECAST) and table.has(name))
    guesses = [name for name in called if classes.issuperset(table.labels(name).cat.categories)]
    return by_labels(rows, others.drop(columns=guesses))


def _of_both_classes(rows: Rows, label: str, chance: pd.Series) -> pd.DataFrame:
    meant = class_meant(rows.table, label, str(chance.name))
    if (wrong := (chance < 0) | (chance > 1)).any():
        raise InputError(
            f"Row {wrong.idxmax():,}, column “{chance.name}”: {chance[wrong.idxmax()]:g} is no "
            "probability, as it does not lie in [0, 1]."
        )
    rows.notes.append(f"“{chance.name}” is taken as the probability that “{label}” is {meant}.")
    both = two_classes(rows.table, label)
    return pd.DataFrame({name: chance if name == meant else 1 - chance for name in both})
