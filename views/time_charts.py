"""Thresholds, coverage and widths round by round, binned so that the payload stays small."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from experiments.formats import amount
from experiments.run import Result
from mvp_core.arrays import Floats, Ints
from mvp_core.metrics import Outcome, chance_margin, rolling_coverage
from mvp_core.scales import Scale
from views import style
from views.board import Chart, Player, Spec
from views.style import GREY, PERCENT, axis, between, compact, look, padded, series

BINS = 300
FRAMES = 100
_MOST_DOTS = 600
_CLOUD_SHAPE = (120, 40)


@dataclass(frozen=True)
class Timeline:
    """The scored rounds of one group, in at most `BINS` runs of neighbours."""

    result: Result
    group: int = 0

    @cached_property
    def members(self) -> Ints:
        return np.flatnonzero(self.result.setup.scored_membership[:, self.group])

    @cached_property
    def numbers(self) -> Ints:
        return self.members + self.result.setup.scored.start + 1

    @cached_property
    def starts(self) -> Ints:
        count = len(self.members)
        return np.linspace(0, count, min(count, BINS), endpoint=False).astype(np.int64)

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
        return f"Lines average {size:,.0f} rounds; bands span their extremes. " * (size >= 1.5)

    def outcome(self, method: str) -> Outcome:
        whole = self.result.played[method].scored
        return whole[self.members] if self.group else whole

    def mean(self, values: np.ndarray) -> Floats:
        return np.add.reduceat(values, self.starts, dtype=float) / (self.lasts + 1 - self.starts)

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        return np.minimum.reduceat(values, self.starts), np.maximum.reduceat(values, self.starts)

    def chart(self, name: str, title: str, data: list[Spec], y: Spec, **more: Any) -> Chart:
        whose = f", in “{self.result.setup.groups[self.group].name}”" if self.group else ""
        layout = style.layout(self._x_axis(), y, left=64)
        subject = repr(self.result.settings.data)
        return Chart(
            id=name, title=title + whose, data=data, layout=layout, subject=subject, **more
        )

    def _x_axis(self) -> Spec:
        dates = self.result.setup.stream.identity.get("date")
        if dates is not None and dates.is_monotonic_increasing:
            years = pd.DatetimeIndex(dates).year.to_numpy()
            firsts = np.flatnonzero(np.diff(years)) + 1
            if len(firsts) >= 4:
                firsts = firsts[:: -(-len(firsts) // 7)]
                ticks = {"tickvals": (firsts + 1).tolist(), "ticktext": years[firsts].tolist()}
                return axis("Year", range=self.span, **ticks)
        return axis("Round", range=self.span)


def replay_stops(result: Result) -> Ints:
    rounds = result.setup.rounds
    return np.linspace(0, rounds, min(rounds, FRAMES) + 1)[1:].round().astype(np.int64)


def replay(result: Result, *veiled: Chart) -> Player:
    """The player for `replay_stops`, which also draws a curtain over the given charts."""
    numbers = (replay_stops(result) + result.setup.scored.start).tolist()
    for chart in veiled:
        chart.curtain = numbers
    return Player("Replay", [f"to round {n:,}" for n in numbers], len(numbers) - 1, seconds=10)


def score_axis(scale: Scale, low: float, high: float, title: str) -> Spec:
    """Positions are on the methods' unit scale, where unbounded has a place; labels are raw."""
    raw = scale.to_raw(np.linspace(max(low, 0), min(high, 1), 6))
    rounded = np.unique([float(f"{value:.2g}") for value in raw[np.isfinite(raw)]])
    ticks = dict(zip(scale.to_unit(rounded).tolist(), map(amount, rounded), strict=True))
    if high >= 1 and np.isinf(raw[-1]):
        ticks = {at: text for at, text in ticks.items() if at < 0.95} | {1.0: "∞"}
    marks = {"tickvals": list(ticks), "ticktext": list(ticks.values())}
    return axis(title, range=padded([low, high], share=0.03), **marks)


def threshold_chart(line: Timeline, full_height: bool = False, **placement: Any) -> Chart:
    scale, played = line.result.setup.problem.scale, line.result.played
    scores = line.outcome(next(iter(played))).scores
    bands, lines, top = [], [], 1.0 if full_height else scores.max()
    for name in reversed(played):
        thresholds = line.outcome(name).thresholds.clip(0, 1)
        (low, high), mean = line.extremes(thresholds), line.mean(thresholds)
        top = max(top, high.max())
        bands.append(between(line.x, low, high, look(name).color, legendgroup=name))
        hover = {"customdata": compact(scale.to_raw(mean)), "hovertemplate": "%{customdata:.4~g}"}
        lines.append(series(name, "lines", line.x, compact(mean), **hover))
    return line.chart(
        "thresholds",
        "Thresholds over the scores",
        [_score_cloud(line, scores), *bands, *lines],
        score_axis(scale, 0, top, "Score and threshold"),
        note=f"Grey: scores; those under a threshold are covered. {line.binning}"
        + "The top is the unbounded set." * bool(top >= 1),
        **placement,
    )


def _score_cloud(line: Timeline, scores: Floats) -> Spec:
    quiet = {"hoverinfo": "skip", "showlegend": False}
    if line.result.setup.stream.pending + len(line.result.setup.stream) <= _MOST_DOTS:
        marker = {"color": style.faded(GREY, 0.6), "size": 4}
        dots = {"x": compact(line.numbers), "y": compact(scores), "mode": "markers"}
        return {**dots, "marker": marker, **quiet}
    (across, up), (first, last), top = _CLOUD_SHAPE, line.span, max(scores.max(), 1e-9)
    columns = (line.numbers - first) * across // (last - first)
    rows = np.minimum((scores * (up / top)).astype(np.int64), up - 1)
    counts = np.bincount(rows * across + columns, minlength=across * up).reshape(up, across)
    # The root keeps a lone extreme score visible.
    shade = np.ceil(255 * np.sqrt(counts / counts.max())).astype(np.uint8)
    dx, dy = (last - first) / across, top / up
    shades = [(0.0, 0.0), (0.004, 0.12), (1.0, 0.6)]
    return {
        **{"type": "heatmap", "z": shade, "zmin": 0, "zmax": 255, "showscale": False},
        **{"x0": first + dx / 2, "dx": dx, "y0": dy / 2, "dy": dy},
        "colorscale": [[at, style.faded(GREY, opacity)] for at, opacity in shades],
        **quiet,
    }


def coverage_chart(line: Timeline, window: int | None = None, **placement: Any) -> Chart:
    """Over the last `window` rounds, or over all so far."""
    result, count = line.result, len(line.members)
    margin = chance_margin(np.minimum(line.lasts + 1, window or count), result.settings.delta)
    low, high = result.target - margin, np.minimum(result.target + margin, 1)
    data = [between(line.x, low, high, GREY, opacity=0.22, name="Chance")]
    data.append(style.target_line(result.target, line.span))
    settled = slice(len(line.starts) // 25, None)  # the first few rounds would set the range
    extent = [low[settled], high[settled]]
    for name in result.played:
        coverage = rolling_coverage(line.outcome(name).covered, window or count)[line.lasts]
        data.append(series(name, "lines", line.x, compact(coverage), hovertemplate="%{y:.1%}"))
        extent.append(coverage[settled])
    y = axis("Coverage", range=padded(*extent), **PERCENT)
    if window:
        return line.chart(
            "rolling", f"Coverage of the last {window:,} rounds", data, y, **placement
        )
    return line.chart("cumulative", "Coverage so far", data, y, **placement)


def width_chart(line: Timeline, **placement: Any) -> Chart:
    data, means = [], []
    for name in line.result.played:
        outcome = line.outcome(name)
        finite, unbounded = np.isfinite(outcome.widths), line.mean(outcome.thresholds >= 1)
        with np.errstate(invalid="ignore"):
            means.append(line.mean(np.where(finite, outcome.widths, 0)) / line.mean(finite))
        some = unbounded > 0
        marks = {"yaxis": "y2", "showlegend": False, "hovertemplate": "%{y:.0%} unbounded"}
        data += [
            series(name, "lines", line.x, compact(means[-1]), hovertemplate="%{y:.4~g}"),
            series(name, "markers", line.x[some], compact(unbounded[some]), **marks),
        ]
        data[-1]["marker"]["size"] = 5
    extent = padded(*means, [0])
    typical = np.nanmedian(np.r_[np.concatenate(means), extent[1]])
    scale = {"type": "log"} if extent[1] > 20 * typical > 0 else {"range": extent}
    unit = line.result.setup.stream.unit
    y = axis("Mean width", domain=[0, 0.74], **scale)
    note = f"Widths ({unit}) are of bounded sets. The strip above is the share of unbounded ones."
    chart = line.chart("widths", "Width over time", data, y, note=note, **placement)
    strip = {"domain": [0.8, 1], "range": [-0.1, 1.1], "tickvals": [0, 1], **PERCENT}
    chart.layout["yaxis2"] = axis("∞", **strip)
    return chart
