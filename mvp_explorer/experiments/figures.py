"""One method's figures as a row, and tables of such rows over seeds."""

import time
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from mvp_core.evaluation.metrics import Summary
from mvp_core.evaluation.sweeps import Row
from mvp_explorer.data.source import Progress, ignore_progress
from mvp_explorer.experiments.run import MethodRun
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup
from mvp_explorer.plugins.faults import OwnFault

METRICS = {
    "coverage": "Coverage",
    "lowest_group": "Lowest group",
    "worst_group_error": "Worst-group error",
    "calibration_error": "Threshold-calibration error",
    "lowest_stretch": "Lowest stretch",
    "mean_width": "Mean width",
    "median_width": "Median width",
    "unbounded_share": "Share of unbounded sets",
}
_FAULT = "fault"


def measure(
    setup: Setup,
    method: str,
    settings: Settings,
    *,
    halves: bool = False,
    verdict: bool = False,
    progress: Progress = ignore_progress,
) -> Row:
    """Plays one method. With `halves`, also scores the earlier and the later half apart."""
    setup = setup.at(settings.delta)
    started = time.thread_time()
    try:
        run = MethodRun.play(method, setup, settings, progress)
    except OwnFault as fault:
        return failure(fault)
    elapsed = time.thread_time() - started
    row = run.exported(partial(_row, halves=halves))
    row["microseconds_per_round"] = 1e6 * elapsed / setup.stop
    if verdict:
        row["short_overall"] = bool(run.verdict.short[0])
        row["short_in_a_group"] = bool(run.verdict.short.any())
        row["short_in_a_stretch"] = run.verdict.stretch_is_short
    return row


def _row(run: MethodRun, halves: bool) -> Row:
    row = figures_of(run)
    if halves:
        undefined = dict.fromkeys(row, np.nan)
        early = np.arange(run.setup.rounds) < run.setup.rounds // 2
        for prefix, rounds in (("early_", early), ("late_", ~early)):
            has_sets = (rounds & run.has_set).any()
            figures = figures_of(run, run.summary_of(rounds)) if has_sets else undefined
            row |= {prefix + name: value for name, value in figures.items()}
    return row


def figures_of(run: MethodRun, summary: Summary | None = None) -> Row:
    """Of all its rounds, unless a summary of some is given."""
    summary = summary or run.summary
    lowest = summary.group_coverage[run.verdict.is_judged & (summary.group_sizes > 0)].min()
    return {**summary.figures(), "lowest_group": float(lowest)}


def quartiles(table: pd.DataFrame, by: list[str], metric: str) -> pd.DataFrame:
    """Columns low, median and high over seeds. The quartiles occurred, so ∞ survives."""
    grouped = table.groupby(by, sort=False)[metric]
    low = grouped.quantile(0.25, "lower")
    high = grouped.quantile(0.75, "higher")
    return pd.DataFrame({"low": low, "median": grouped.median(), "high": high})


def table_of(rows: Sequence[Row]) -> pd.DataFrame:
    """The runs that failed are left out, and `faults_in` then says so."""
    table = pd.DataFrame([row for row in rows if _FAULT not in row])
    faults = {row["method"]: row[_FAULT] for row in reversed(rows) if _FAULT in row}
    table.attrs[_FAULT] = []
    for method, fault in faults.items():
        failed = [_FAULT in row for row in rows if row["method"] == method]
        left_out = f"Of its {len(failed):,} runs, {sum(failed):,} failed and are left out."
        table.attrs[_FAULT].append(f"{fault} {left_out}")
    return table


def failure(fault: OwnFault) -> Row:
    return {_FAULT: str(fault)}


def faults_in(table: pd.DataFrame) -> list[str]:
    return table.attrs.get(_FAULT, [])
