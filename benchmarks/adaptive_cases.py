"""Adaptive MVP on real forecast errors, short files, a late panel and many groups."""

import json
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import Measurements, seconds, verdict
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
_SKIPPED = 30
_SCALED_ON = 100
_SHORT_ROWS = 60
_SHORT_FILES = 1000
_SERIES = 40
_DAYS = 300
_DELAY = 7
_WARM_DAYS = 20
_SHOCK = 0.5


def rows(deltas: Sequence[float], seeds: int) -> Measurements:
    yield "Case", "Target", "Measured", ""
    yield from _against_the_tracker()
    yield from _short_files(deltas)
    yield from _late_panel(deltas, seeds)
    yield from _time()


def _against_the_tracker() -> Measurements:
    name = "Real forecast errors: loss over the tuned tracker’s"
    if not _SCORES.is_dir():
        yield name, "", f"not measured: {_SCORES} is absent (set MVP_SHARED)", ""
        return
    theirs = json.loads((_SCORES / "lqt_pinball.json").read_text("utf-8"))
    errors = {file: np.loadtxt(_SCORES / file)[_SKIPPED:] for file in theirs}
    ours, mvp = (
        [_late_loss(kind(), errors[file]) / loss for file, loss in theirs.items()]
        for kind in (AdaptiveMVP, MVP)
    )
    median = f"{np.median(ours):.3f}× (MVP {np.median(mvp):.2f}×)"
    yield f"{name}, median of {len(ours)}", "≤ 1.0×", median, verdict(np.median(ours) <= 1)
    yield "The same, at worst", "≤ 1.2×", f"{max(ours):.3f}×", verdict(max(ours) <= 1.2)


def _late_loss(method: AdaptiveMVP | MVP, errors: Floats) -> float:
    """The mean pinball loss over the last two thirds, in the data's unit."""
    scale = Ratio(float(np.quantile(errors[:_SCALED_ON], 0.9)))
    gaps = (errors - scale.to_raw(method.run(scale.to_unit(errors))))[len(errors) // 3 :]
    return float(np.mean(np.maximum((1 - method.delta) * gaps, -method.delta * gaps)))


def _short_files(deltas: Sequence[float]) -> Measurements:
    errors = np.abs(np.random.default_rng(0).normal(size=(_SHORT_FILES, _SHORT_ROWS)))
    files = Ratio(float(np.quantile(errors, 0.9))).to_unit(errors)
    for delta in deltas:
        ours, mvp = (
            np.mean([scores <= kind(delta=delta).run(scores) for scores in files])
            for kind in (AdaptiveMVP, MVP)
        )
        yield (
            f"Steady noise, {_SHORT_ROWS} rows, δ = {delta:g}: mean coverage",
            f"{1 - delta:.0%} ± 2",
            f"{ours:.1%} (MVP {mvp:.1%})",
            verdict(abs(ours - (1 - delta)) <= 0.02),
        )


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


def _late_panel(deltas: Sequence[float], seeds: int) -> Measurements:
    scored = slice(_WARM_DAYS * _SERIES, _DAYS * _SERIES)
    panels = [_panel(seed) for seed in range(seeds)]
    for delta in deltas:
        figures = []
        for panel in panels:
            ours, split = (
                summarize(
                    score_thresholds(panel, play(method, panel), scored)[2],
                    panel.membership[scored],
                    delta,
                )
                for method in (AdaptiveMVP(_SERIES + 1, delta), SplitConformal(delta))
            )
            figures.append((ours.worst_group_error, ours.pinball_loss / split.pinball_loss))
        worst, loss = np.median(figures, axis=0)
        most = 0.02 * max(np.sqrt(delta * (1 - delta) / 0.09), 1)
        yield (
            f"{_SERIES} series, {_DELAY} days late, δ = {delta:g}: worst group; loss over split’s",
            f"≤ {most:.3f}; ≤ 1.02×",
            f"{worst:.3f}; {loss:.3f}×",
            verdict(worst <= most and loss <= 1.02),
        )


def _time() -> Measurements:
    rng = np.random.default_rng(0)
    scores = rng.random(20_000)
    few = 20
    many = 512
    groups = {count: rng.random((len(scores), count)) < 0.5 for count in (few, many)}
    for membership in groups.values():
        membership[:, 0] = True

    def run(kind: type[AdaptiveMVP | MVP], count: int) -> None:
        kind(count).run(scores, groups[count])

    jobs = ((MVP, few), (AdaptiveMVP, few), (AdaptiveMVP, many))
    mvp, ours, crowded = seconds(*(partial(run, *job) for job in jobs))
    pace = f"{ours / mvp:.1f}× ({1e6 * ours / len(scores):.1f} µs a round)"
    yield f"Time over MVP’s, {few} groups", "≤ 8×", pace, verdict(ours <= 8 * mvp)
    linear = many / few
    growth = crowded / ours
    name = f"Time with {many} groups over {few}"
    yield name, f"≤ {linear:g}×", f"{growth:.1f}×", verdict(growth <= linear)
