"""Features and a target, with a model of ours that is fitted on what was known."""

from dataclasses import replace

import pandas as pd

from mvp_core.errors import InputError
from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import PREDICTION, Stream
from mvp_explorer.data.upload.detect.names import is_unnamed
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.features import HOUR, feature_columns
from mvp_explorer.data.upload.layouts.scored import interval_stream
from mvp_explorer.data.upload.models import forward_predictions
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    target = rows.numbers("target")
    options = rows.options
    rows.settle(target)
    actual = rows.outcomes(target)
    clock = rows.timing().clock
    features = feature_columns(rows, Outcomes(actual, name=str(target.name)))
    inputs = features[_feature_names(rows, features)]
    rows.notes += [
        n for name in inputs if name in rows.table.cells for n in rows.table.notes_on(name)
    ]
    wanted = options.train or max(MIN_WARM_UP, len(actual) // 10)
    first = clock.first_position_knowing(wanted)
    if first is None or (clock.order[first:] < len(actual)).sum() < 2 * MIN_WARM_UP:
        raise InputError(
            f"Once the model knows {wanted:,} outcomes, too few rows are left to score. "
            "Train on fewer (--train), shorten the horizon (--horizon), or give a longer log."
        )
    predicted = forward_predictions(inputs, actual, clock, first, options.model, context.progress)
    rows.notes.append(f"The first {first:,} rows only train the model and are not scored.")
    kept = rows.order.isin(rows.play_order[first:])
    rows.play_order = rows.play_order[first:]
    predicted = predicted[kept]
    stream = interval_stream(
        rows,
        Intervals(rows.outcomes(target), predicted, predicted),
        features[kept].reset_index(drop=True).assign(**{PREDICTION: predicted}),
        target.name,
        f"A {'ridge' if options.model == 'linear' else 'boosted-tree'} model is refitted on the "
        "known rows as the data grows. All methods share its errors as scores.",
    )
    return replace(stream, fitted_on=tuple(inputs.columns))


def _feature_names(rows: Rows, features: pd.DataFrame) -> list[str]:
    table = rows.table
    unasked = {rows.made} if table.has(HOUR) else {rows.made, HOUR}
    if not rows.fits_on_columns_from_outcome:
        unasked |= set(rows.from_outcome)
    names = [name for name in map(table.find, rows.roles.inputs) if name not in rows.ignored]
    first = table.columns[0]
    is_index = is_unnamed(first) and Sample(table, None).is_id_column(first)
    if is_index and first in features and not names and not rows.fits_on_row_numbers:
        rows.notes.append(f"“{first}” only numbers the rows, so it is no feature.")
        unasked.add(first)
    names = names or [name for name in features.columns if name not in unasked]
    if unusable := [name for name in names if name not in features]:
        raise InputError(
            f"“{unusable[0]}” cannot be a feature: it is the target, a copy of it, or the date."
        )
    if not names:
        raise InputError("The table has no column besides the target to predict it from.")
    for name in names:
        if name in table.columns and features[name].dtype.kind != "f":
            looks_numeric = table.share_of_numbers(name) > 0.9
            if looks_numeric and features[name].nunique() > 50:
                table.numbers(name)  # raises, naming the cell that spoils a number column
    return names
