"""Adaptive MVP on real forecast errors, short files and a late panel, at δ = 0.1."""

import json
import os
from pathlib import Path

import numpy as np

from benchmarks.timing import Measurements
from mvp_core import MVP, AdaptiveMVP, SplitConformal
from mvp_core._support.arrays import Floats
from mvp_core.engine.log import Log, play
from mvp_core.engine.pipeline import Pipeline
from mvp_core.evaluation.metrics import summarize
from mvp_core.evaluation.scoring import score_thresholds
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import Ratio
from mvp_core.timing import Clock

_SCORES = Path(os.environ.get("MVP_SHARED", "../shared")) / "data" / "scores"
_DELTA = 0.1
_SKIPPED = 30
_SCALED_ON = 100
_SHORT_ROWS = 60
_SHORT_FILES = 1000
_SERIES = 40
_DAYS = 300
_DELAY = 7
_WARM_DAYS = 20
_SHOCK = 0.5


def rows(seeds: int) -> Measurements:
    yield from _against_the_tracker()
    yield from _short_files()
    yield from _late_panel(seeds)


def _against_the_tracker() -> Measurements:
    """The tracker is the linear quantile tracking of Areces, Mohri, Hashimoto and Duchi (2025).

    Its losses were recorded with `conformalopt` 0.1.0 and decaying steps, tuned on the first third.
    """
    name = "Real forecast errors: loss over the tuned tracker’s"
    if not _SCORES.is_dir():
        yield name, f"not measured: {_SCORES} is absent (set MVP_SHARED)"
        return
    theirs = json.loads((_SCORES / "lqt_pinball.json").read_text("utf-8"))
    errors = {file: np.loadtxt(_SCORES / file)[_SKIPPED:] for file in theirs}
    ours, mvp = (
        [_late_loss(kind(), errors[file]) / loss for file, loss in theirs.items()]
        for kind in (AdaptiveMVP, MVP)
    )
    median = f"{np.median(ours):.3f}× (MVP {np.median(mvp):.2f}×)"
    yield f"{name}, median of {len(ours)}", median
    yield "The same, at worst", f"{max(ours):.3f}×"


def _late_loss(method: AdaptiveMVP | MVP, errors: Floats) -> float:
    """The mean pinball loss over the last two thirds, in the data's unit."""
    scale = Ratio(float(np.quantile(errors[:_SCALED_ON], 0.9)))
    gaps = (errors - scale.to_raw(method.run(scale.to_unit(errors))))[len(errors) // 3 :]
    return float(np.mean(np.maximum((1 - method.delta) * gaps, -method.delta * gaps)))


def _short_files() -> Measurements:
    errors = np.abs(np.random.default_rng(0).normal(size=(_SHORT_FILES, _SHORT_ROWS)))
    files = Ratio(float(np.quantile(errors, 0.9))).to_unit(errors)
    ours, mvp = (
        np.mean([scores <= kind(delta=_DELTA).run(scores) for scores in files])
        for kind in (AdaptiveMVP, MVP)
    )
    yield f"Steady noise, {_SHORT_ROWS} rows: mean coverage", f"{ours:.1%} (MVP {mvp:.1%})"


def _panel(seed: int) -> Log:
    """Like series that share a daily shock. Each is a group, so groups can only cost."""
    rng = np.random.default_rng(seed)
    rounds = np.arange(_SERIES * _DAYS)
    day, series = np.divmod(rounds, _SERIES)
    errors = rng.normal(size=len(day)) + _SHOCK * rng.normal(size=_DAYS)[day]
    membership = np.c_[np.ones(len(day), np.bool_), series[:, None] == np.arange(_SERIES)]
    schedule = Clock(day - _DELAY, day, rounds).schedule(_WARM_DAYS * _SERIES)
    scale = Ratio(float(np.quantile(np.abs(errors[schedule.history]), 0.9)))
    predictions = np.zeros(len(day))
    sets = Intervals(errors, predictions, predictions)
    return Log(Pipeline(None, scale), sets, membership, schedule.events, schedule.history)


def _late_panel(seeds: int) -> Measurements:
    scored = slice(_WARM_DAYS * _SERIES, _DAYS * _SERIES)
    figures = []
    for panel in map(_panel, range(seeds)):
        ours, split = (
            summarize(
                score_thresholds(panel, play(method, panel), scored)[2],
                panel.membership[scored],
                _DELTA,
            )
            for method in (AdaptiveMVP(_SERIES + 1, _DELTA), SplitConformal(_DELTA))
        )
        figures.append((ours.worst_group_error, ours.pinball_loss / split.pinball_loss))
    worst, loss = np.median(figures, axis=0)
    name = f"{_SERIES} series, {_DELAY} days late"
    yield f"{name}: worst-group error", f"{100 * worst:.1f} points"
    yield f"{name}: pinball loss over split conformal’s", f"{loss:.3f}×"
