"""What the layouts share whose score is a number or an error."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.scores.sets import BareScores, Intervals
from mvp_core.scores.typical_error import Kind
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.default_groups import default_groups
from mvp_explorer.data.upload.features import STEPS, feature_columns
from mvp_explorer.data.upload.rows import Rows
from mvp_explorer.data.upload.timing_signs import outcomes_foretold

_SCALES = {
    "learned": " An error model sets each row’s centre and ends, from the outcomes known by then.",
    "series": " Errors are measured against their own series’ recent ones.",
    "relative": " Errors are measured in proportion to the prediction.",
}


def score_stream(
    rows: Rows, sets: Intervals | BareScores, features: pd.DataFrame, unit: str, about: str
) -> Stream:
    options = rows.options
    return Stream(
        title=options.name,
        source=f"From {options.name}. {about}",
        sets=sets,
        features=features,
        unit=unit,
        groups=default_groups(rows, features),
        warm_up=int(np.clip(len(sets.outcomes) // 10, MIN_WARM_UP, 100)),
        identity=rows.identity(),
        timing=rows.timing(),
        error_scale="shared",
    )


def interval_stream(
    rows: Rows, sets: Intervals, features: pd.DataFrame, outcome: str, about: str
) -> Stream:
    """With the user's side, limits and error scale."""
    options = rows.options
    kind = _scale(rows)
    floor, ceiling = _limits(rows, sets.outcomes, outcome)
    unit = f"units of {outcome}"
    if options.side != "both":
        unit += f", from the prediction to the {options.side} bound"
    rows.notes += _foretold(rows, sets, outcome)
    sets = replace(sets, floor=floor, ceiling=ceiling, side=options.side)
    stream = score_stream(rows, sets, features, unit, about + _SCALES.get(kind, ""))
    if kind == "shared":
        return stream
    series = None if rows.series is None else rows.series.loc[rows.order].to_numpy(copy=True)
    return replace(stream, error_scale=kind, series=series, horizons=_horizons(rows, features))


def interval_features(rows: Rows, outcome: str, sets: Intervals) -> pd.DataFrame:
    actual = sets.outcomes
    forecast = sets.centres[: len(actual)]
    outcomes = Outcomes.of_forecast(
        actual, forecast, sets.scores(), outcome, rows.roles.predicted or ""
    )
    return feature_columns(rows, outcomes)


def _foretold(rows: Rows, sets: Intervals, outcome: str) -> list[str]:
    """What the user has said of the timing is not questioned."""
    if rows.options.horizon is not None or rows.options.made or rows.made:
        return []
    order = rows.order[: len(sets.outcomes)]
    times = np.arange(len(order)) if rows.instants is None else rows.instants.loc[order]
    columns = {
        "outcome": sets.outcomes,
        "error": sets.outcomes - sets.centres[: len(order)],
        "series": 0 if rows.series is None else rows.series.loc[order].to_numpy(),
        "time": np.asarray(pd.to_numeric(times), np.float64),
    }
    return outcomes_foretold(pd.DataFrame(columns), outcome)


def _scale(rows: Rows) -> Kind:
    chosen = rows.options.scale
    if chosen == "series" and rows.series is None:
        raise InputError("A scale for each series needs the column that names them (--series COL).")
    return rows.automatic_scale if chosen == "auto" else chosen


def _horizons(rows: Rows, features: pd.DataFrame) -> Floats | None:
    if not rows.delays or rows.delays.steps is None or STEPS in rows.from_outcome:
        return None
    return features[STEPS].to_numpy(np.float64, copy=True)


def _limits(rows: Rows, actual: Floats, outcome: str) -> tuple[float, float]:
    floor = -np.inf if rows.options.floor is None else rows.options.floor
    ceiling = np.inf if rows.options.ceiling is None else rows.options.ceiling
    if floor >= ceiling:
        raise InputError(f"The floor ({floor:g}) must be below the ceiling ({ceiling:g}).")
    for name, limit, way, beyond in (
        ("floor", floor, "below", actual < floor),
        ("ceiling", ceiling, "above", actual > ceiling),
    ):
        if beyond.any():
            first = int(beyond.argmax())
            raise InputError(
                f"Row {rows.order[first]:,}, column “{outcome}”: {actual[first]:g} is {way} the "
                f"{name} of {limit:g}, where no set could cover it. That holds for "
                f"{beyond.sum():,} of the outcomes. Move the {name} (--{name}), or correct them."
            )
    return floor, ceiling
