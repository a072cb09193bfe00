"""Thresholds, coverage and widths round by round, binned so that the payload stays small."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core.evaluation.metrics import Outcome, chance_margin, rolling_coverage
from mvp_core.scores.unit_interval import Scale
from mvp_explorer.experiments.formats import amount
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.setup import Setup
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Player, Spec
from mvp_explorer.views.common.colors import GREY
from mvp_explorer.views.common.numbers import unbounded_aside
from mvp_explorer.views.common.style import (
    PERCENT,
    axis,
    between,
    compact,
    method_style,
    padded,
    series,
)

BINS = 300
FRAMES = 60
_MOST_DOTS = 600
_STEADY_WINDOW = 100  # over fewer rounds, coverage is mostly noise
_DATE_SAMPLE = 1000
_MOST_DATE_TICKS = 12
_CALENDAR_TICKS = (("Y", "%Y"), ("M", "%b"), ("D", "%d %b"))


@dataclass(frozen=True)
class Timeline:
    """The scored rounds of one group, in at most `bins` runs of neighbours."""

    result: Result
    group: int = 0
    bins: int = BINS

    @cached_property
    def members(self) -> Ints:
        return np.flatnonzero(self.result.setup.scored_membership[:, self.group])

    @cached_property
    def numbers(self) -> Ints:
        return self.members + self.result.setup.scored.start + 1

    @cached_property
    def starts(self) -> Ints:
        count = len(self.members)
        return np.linspace(0, count, min(count, self.bins), endpoint=False).astype(np.int64)

    @cached_property
    def lasts(self) -> Ints:
        return np.r_[self.starts[1:], len(self.members)] - 1

    @property
    def x(self) -> np.ndarray:
        return compact(self.numbers[self.lasts])

    @property
    def span(self) -> list[int]:
        return [self.result.setup.scored.start, self.result.setup.scored.stop + 1]

    @property
    def binning(self) -> str:
        size = len(self.members) / len(self.starts)
        if size < 1.5:
            return ""
        return f"Lines average {size:,.0f} rounds; bands span their extremes. "

    @property
    def window(self) -> int:
        """A round number of rounds over which to show the recent coverage."""
        rounds = len(self.members)
        a_twentieth = max(10, int(float(f"{rounds / 20:.1g}")))
        return max(a_twentieth, min(_STEADY_WINDOW, rounds // 40 * 10))

    def rolling_coverage(self, method: str, window: int) -> Floats:
        """Of the rounds that have a set. NaN where few do."""
        coverage = rolling_coverage(self.outcome(method).covered, window)[self.lasts]
        has_set = self.result.runs[method].has_set[self.members]
        if has_set.all():
            return coverage
        share = rolling_coverage(has_set, window)[self.lasts]
        return coverage / np.where(share >= has_set.mean() / 2, share, np.nan).clip(1e-9)

    @property
    def ideal_thresholds(self) -> Floats | None:
        ideal = self.result.ideal_thresholds
        return None if ideal is None else ideal[self.members]

    def outcome(self, method: str) -> Outcome:
        whole = self.result.runs[method].scored
        return whole[self.members] if self.group else whole

    def mean(self, values: np.ndarray) -> Floats:
        present = ~np.isnan(values)
        sums = np.add.reduceat(np.where(present, values, 0), self.starts, dtype=float)
        with np.errstate(invalid="ignore"):
            return sums / np.add.reduceat(present, self.starts, dtype=float)

    def recent_sum(self, values: np.ndarray) -> Floats:
        """Over the window that ends with each bin."""
        totals = np.append(0.0, np.cumsum(values, dtype=float))
        return totals[self.lasts + 1] - totals[np.maximum(self.lasts + 1 - self.window, 0)]

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        return np.fmin.reduceat(values, self.starts), np.fmax.reduceat(values, self.starts)

    def trace(self, method: str, values: Floats, **more: Any) -> Spec:
        name = style.chart_name(method, self.result)
        return series(method, "lines", self.x, compact(values), name=name, **more)

    def chart(self, name: str, title: str, data: list[Spec], y: Spec, **more: Any) -> Chart:
        whose = f", in “{self.result.setup.groups[self.group].name}”" if self.group else ""
        layout = style.layout(time_axis(self.result), y, left=64)
        zoom_key = repr(self.result.settings.data)
        return Chart(
            id=name, title=title + whose, data=data, layout=layout, zoom_key=zoom_key, **more
        )


def time_axis(result: Result) -> Spec:
    """Positions are round numbers. Where the rounds have dates in order, the labels are dates."""
    scored = result.setup.scored
    span = [scored.start, scored.stop + 1]
    if ticks := _calendar_ticks(result.setup):
        return axis(range=span, tickvals=list(ticks), ticktext=list(ticks.values()))
    return axis("Round", range=span)


@remembered
def _calendar_ticks(setup: Setup) -> dict[int, str]:
    """The first round of each year, month or day, with its label."""
    dates = setup.stream.identity.get("date")
    if dates is None or dates.dtype.kind != "M":
        return {}
    scored = setup.scored
    at = np.unique(np.linspace(scored.start, scored.stop - 1, _DATE_SAMPLE).astype(np.int64))
    days = pd.DatetimeIndex(dates.array[at]).tz_localize(None).to_numpy()
    for unit, pattern in _CALENDAR_TICKS:
        periods = days.astype(f"datetime64[{unit}]").astype(np.int64)
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(periods))) + 1
        if len(firsts) >= 3 and np.mean(np.diff(periods) < 0) < 0.05:
            several_years = days[-1] - days[0] > np.timedelta64(366, "D")
            if several_years and unit != "Y":
                pattern += " ’%y"
            shown = firsts[:: math.ceil(len(firsts) / _MOST_DATE_TICKS)]
            return {int(at[i]) + 1: f"{pd.Timestamp(days[i]):{pattern}}" for i in shown}
    return {}


def replay(result: Result, *charts: Chart) -> Player:
    """A player that uncovers the charts from left to right."""
    scored = result.setup.scored
    stops = np.linspace(scored.start, scored.stop, min(result.setup.rounds, FRAMES) + 1)
    numbers = stops[1:].round().astype(np.int64).tolist()
    for chart in charts:
        chart.revealed_up_to = numbers
    return Player("Replay", [f"to round {n:,}" for n in numbers], seconds=10)


def score_axis(scale: Scale, low: float, high: float, title: str) -> Spec:
    """Positions are on the methods' unit scale, where unbounded has a place; labels are raw."""
    raw = scale.to_raw(np.linspace(max(low, 0), min(high, 1), 6))
    for digits in (1, 2):  # the roundest labels that still tell most ticks apart
        rounded = np.unique([float(f"{value:.{digits}g}") for value in raw[np.isfinite(raw)]])
        if len(rounded) >= len(raw) - 1:
            break
    ticks = dict(zip(scale.to_unit(rounded).tolist(), map(amount, rounded), strict=True))
    if high >= 1 and np.isinf(raw[-1]):
        ticks = {at: text for at, text in ticks.items() if at < 0.95} | {1.0: "∞"}
    marks = {"tickvals": list(ticks), "ticktext": list(ticks.values())}
    return axis(title, range=padded([low, high], share=0.03), **marks)


def threshold_chart(line: Timeline, **placement: Any) -> Chart:
    scale = line.result.setup.log.pipeline.scale
    played = line.result.runs
    scores = line.outcome(next(iter(played))).scores
    bands = []
    lines = []
    top = scores.max()
    for name in reversed(played):
        thresholds = line.outcome(name).thresholds.clip(0, 1)
        low, high = line.extremes(thresholds)
        mean = line.mean(thresholds)
        top = np.fmax.reduce(high, initial=top)
        bands.append(
            between(line.x, low, high, method_style(name).color, opacity=0.1, legendgroup=name)
        )
        hover = {"customdata": compact(scale.to_raw(mean)), "hovertemplate": "%{customdata:.4~g}"}
        lines.append(line.trace(name, mean, **hover))
    stream = line.result.setup.stream
    in_units = line.result.setup.thresholds_are_in_units
    if in_units and (ideal := line.ideal_thresholds) is not None:
        mean = line.mean(ideal)
        hover = {"customdata": compact(mean), "hovertemplate": "%{customdata:.4~g}"}
        bands.append(style.labelled(style.ideal_line(line.x, compact(scale.to_unit(mean))) | hover))
    note = f"Grey: scores; those under a threshold are covered. {line.binning}"
    if top >= 1:
        note += "The top is the unbounded set."
    return line.chart(
        "thresholds",
        f"Thresholds over the errors ({stream.unit})" if in_units else "Thresholds over the scores",
        [_score_cloud(line, scores), *bands, *lines],
        score_axis(scale, 0, top, "Score and threshold"),
        note=note,
        **placement,
    )


def _score_cloud(line: Timeline, scores: Floats) -> Spec:
    some = slice(None, None, math.ceil(len(scores) / _MOST_DOTS))
    dots = {"x": compact(line.numbers[some]), "y": compact(scores[some]), "mode": "markers"}
    marker = {"color": style.faded(GREY, 0.5), "size": 3.5}
    return {**dots, "marker": marker, "hoverinfo": "skip", "showlegend": False}


def coverage_chart(line: Timeline, window: int | None = None, **placement: Any) -> Chart:
    """Over the last `window` rounds, or over all so far."""
    result = line.result
    count = len(line.members)
    worth = result.effective_sizes[line.group] / count  # less than 1 where rounds share luck
    sizes = worth * np.minimum(line.lasts + 1, window or count)
    margin = chance_margin(sizes, result.settings.delta)
    low = result.target - margin
    high = np.minimum(result.target + margin, 1)
    data = [between(line.x, low, high, GREY, opacity=0.22, name="Chance")]
    data.append(style.target_line(result.target, line.span))
    settled = slice(len(line.starts) // 25, None)  # the first few rounds would set the range
    extent = [low[settled], high[settled]]
    for name in result.runs:
        coverage = line.rolling_coverage(name, window or count)
        data.append(line.trace(name, coverage, hovertemplate="%{y:.1%}"))
        extent.append(coverage[settled])
    y = axis("Coverage", range=padded(*extent), **PERCENT)
    if window:
        return line.chart(
            "rolling",
            f"Coverage of the last {window:,} {result.setup.stream.noun}",
            data,
            y,
            **placement,
        )
    return line.chart("cumulative", "Coverage so far", data, y, **placement)


def width_chart(line: Timeline, **placement: Any) -> Chart:
    """Over the line's window. It breaks off where no set is bounded, and names their share."""
    data = []
    means = []
    if (ideal := line.ideal_thresholds) is not None:
        means.append(2 * line.recent_sum(ideal) / line.recent_sum(np.ones(len(ideal))))
        data.append(style.labelled(style.ideal_line(line.x, compact(means[0]))))
    for name in line.result.runs:
        outcome = line.outcome(name)
        finite = np.isfinite(outcome.widths)
        unbounded = line.result.summaries[name].group_unbounded[line.group]
        with np.errstate(invalid="ignore"):
            means.append(
                line.recent_sum(np.where(finite, outcome.widths, 0)) / line.recent_sum(finite)
            )
        trace = line.trace(name, means[-1], hovertemplate="%{y:.4~g}")
        aside = unbounded_aside(float(unbounded))
        data.append(style.labelled(trace, trace["name"] + aside))
    seen = np.concatenate(means)
    seen = seen[seen > 0]
    scale: Spec = {"range": padded(seen, [0])}
    if len(seen) and seen.max() > 20 * np.median(seen):
        scale = {"type": "log", "range": padded(np.log10(seen))}
    stream = line.result.setup.stream
    title = f"Mean width ({stream.unit}) of the last {line.window:,} {stream.noun}"
    return line.chart("widths", title, data, axis(**scale), **placement)


def on_page(chart: Chart) -> Chart:
    """A chart over time as Explore shows it: as SVG, with its lines named and no small print."""
    chart.data = [
        style.labelled(trace)
        if trace["showlegend"] and "fill" not in trace
        else trace | {"showlegend": False}
        for trace in chart.data
    ]
    x = chart.layout["xaxis"]
    y = chart.layout["yaxis"]
    x["title"]["text"] = y["title"]["text"] = ""
    x["showgrid"] = False
    y["nticks"] = 7
    chart.layout["margin"] |= {"l": 44, "b": 22, "r": 104}
    chart.renderer = "svg"
    chart.note = ""
    return chart
