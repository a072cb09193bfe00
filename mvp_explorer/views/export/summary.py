"""A run as JSON, for a program to read."""

import json
import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mvp_core.groups.text import as_text
from mvp_explorer.experiments.bands import exported_units
from mvp_explorer.experiments.figures import figures_of
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.experiments.weak_spots import WeakSpot, searcher_of, spots_of
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.explore.notes import caveats
from mvp_explorer.views.explore.search_notes import search_line, warnings
from mvp_explorer.views.explore.worst_stretch import Stretch
from mvp_explorer.views.export.tables import forecast_table, group_figures


def summary_json(result: Result) -> dict[str, Any]:
    stream = result.setup.stream
    methods = {}
    for name, run in result.runs.items():
        by_group = {"n": run.summary.group_sizes, **run.exported(group_figures)}
        groups = {
            group.name: {figure: values[index] for figure, values in by_group.items()}
            for index, group in enumerate(result.setup.groups)
        }
        methods[name] = {
            **method_figures(run),
            "worst_stretch": Stretch(run).as_json(),
            "groups": groups,
            "weak_groups": spot_figures(run),
        }
    searcher = searcher_of(result.setup)
    return {
        "rounds": result.setup.rounds,
        "warm_up": result.setup.warm_up,
        "delta": result.settings.delta,
        **exported_units(stream),
        "columns": stream.columns,
        "horizon": result.setup.timing.horizon,
        "timing": result.setup.timing.text,
        "scale": stream.error_scale or "shared",
        "learned": learned_line(result.setup),
        "headline": headline_of(result),
        "search": {
            "summary": search_line(result, finding(result)),
            "columns": searcher.columns,
            "left_out": stream.from_outcome,
            "too_short": searcher.too_short,
        },
        "methods": methods,
        "forecasts": forecast_table(result).to_dict("records") if stream.pending else [],
        "warnings": warnings(result),
        "notes": [*stream.plain_notes, *warnings(result), *caveats(result)],
    }


def method_figures(run: MethodRun) -> dict[str, float]:
    return {
        **run.exported(figures_of),
        "interval_score": run.interval_score,
        "target": 1 - run.delta,
    }


def spot_figures(run: MethodRun) -> list[dict[str, Any]]:
    return [run.exported(partial(_spot_json, spot)) for spot in spots_of(run)]


def _spot_json(spot: WeakSpot, run: MethodRun) -> dict[str, Any]:
    found = spot.found
    return {
        "name": spot.group.name,
        "condition": as_text(found.conditions),
        "columns": found.columns,
        "n": found.rows,
        "coverage": found.coverage,
        "ci_low": found.low,
        "ci_high": found.high,
        "confirmed_on": found.confirmed_on,
        "mean_width": spot.mean_width(run),
    }


def strict_json(value: Any) -> str:
    """With null for what is infinite or undefined."""
    return json.dumps(_plain(value), indent=1, allow_nan=False, default=str)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if value is pd.NA:
        return None
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
