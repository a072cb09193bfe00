"""Two groups' thresholds over time, with a pane for each method."""

from typing import Any

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.evaluation.metrics import binned_means
from mvp_core.scores.sets import Intervals
from mvp_explorer.experiments.bands import band_widths
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import MethodRun
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.style import axis, compact, method_style
from mvp_explorer.views.explore.charts.over_time import time_axis
from mvp_explorer.views.explore.focus import Focus

_MOST_BINS = 30
_ROUNDS_PER_BIN = 40


def threshold_panes(focus: Focus, **placement: Any) -> Chart:
    result = focus.result
    setup = focus.result.setup
    bins = int(np.clip(result.group_sizes[focus.pair].min() // _ROUNDS_PER_BIN, 4, _MOST_BINS))
    x = setup.scored.start + (np.arange(bins) + 0.5) * setup.rounds / bins
    means = {
        method: _mean_margins(result.runs[method], tuple(focus.pair), bins)
        for method in focus.methods
    }
    span = _span(np.array(list(means.values())))
    ideal_lines: list[Spec] = []
    if result.ideal_thresholds is not None:
        ideal = binned_means(
            result.ideal_thresholds, setup.scored_membership, np.array(focus.pair), bins
        )
        ideal_lines = [style.ideal_line(compact(x), compact(line)) for line in ideal]
        of_ideal = _span(ideal)
        span = [min(span[0], of_ideal[0]), max(span[1], of_ideal[1])]
    data = [
        trace | {"xaxis": style.pane_axis(pane)}
        for pane, (method, lines) in enumerate(means.items())
        for trace in [*ideal_lines, *_lines(focus, method, x, lines)]
    ]
    if ideal_lines:
        data[0]["showlegend"] = True
    y = axis(range=span, nticks=6, fixedrange=True)
    layout = style.side_by_side(
        result, focus.methods, time_axis(result) | {"showgrid": False}, y, left=44
    )
    for pane, lines in enumerate(means.values()):
        layout["annotations"] += _names(focus, pane, x, lines, span)
    sets = setup.stream.sets
    unit = "score"
    if isinstance(sets, Intervals):
        two_sided = sets.side == "both" or setup.stream.widths_of_bands
        unit = f"± {setup.stream.unit}" if two_sided else setup.stream.unit
    note = ""
    if len(means) < len(result.runs):
        note = f"{len(means)} of the {len(result.runs)} methods are shown."
    return Chart(
        id="thresholds",
        title=f"Thresholds over time ({unit})",
        note=note,
        data=data,
        layout=layout,
        height=210,
        zoom_key=repr(result.settings.data),
        renderer="svg",
        least_width=56 + style.PANE_WIDTH * len(means),
        **placement,
    )


@remembered
def _mean_margins(run: MethodRun, groups: tuple[int, ...], bins: int) -> Floats:
    """(groups, bins): how far the bounded sets reach beyond the prediction, in the data's unit."""
    sets = run.sets
    margins = run.raw_thresholds
    if run.setup.stream.widths_of_bands:
        margins = band_widths(sets, margins) / 2
    elif isinstance(sets, Intervals) and sets.ends is not None:
        margins = sets.sizes(margins) / (2 if sets.side == "both" else 1)
    elif isinstance(sets, Intervals):
        margins = margins * sets.spread + (sets.upper - sets.lower) / 2
    setup = run.setup
    return binned_means(margins[setup.scored], setup.scored_membership, np.array(groups), bins)


def _span(means: Floats) -> list[float]:
    """Holds all but the wildest swings, and leaves room for a name above and below."""
    finite = means[np.isfinite(means)]
    if not len(finite):
        return [0, 1]
    low, usual = np.quantile(finite, [0, 0.9])
    top = min(finite.max(), usual + max(abs(usual), usual - low))
    room = 0.2 * max(top - low, abs(top) / 4) or 1
    return [float(low - room), float(top + room)]


def _names(focus: Focus, pane: int, x: Floats, lines: Floats, span: list[float]) -> list[Spec]:
    """The first pane names its lines; another says so where its two lie on each other."""
    middle = lines[:, len(x) // 5 :]
    height = span[1] - span[0]
    both = middle[:, np.isfinite(middle).all(axis=0)]
    if not both.size:
        return []
    color = method_style(focus.methods[pane]).color
    place: Spec = {"x": float(x[len(x) // 5] + x[-1]) / 2, "color": color, "size": 14}
    place["xref"] = style.pane_axis(pane)
    above = float(min(both.max(), span[1] - height / 7))
    below = float(both.min())
    if np.abs(both[0] - both[-1]).mean() < height / 16 and pane:
        return [style.annotation("both alike", y=below, yanchor="top", weight=400, **place)]
    if pane:
        return []
    names = [f"{key} {focus.name(g, 20)}" for g, key in zip(focus.pair, "━┅", strict=False)]
    names = names if both[0].mean() >= both[-1].mean() else names[::-1]
    return [
        style.annotation(name, y=y, yanchor=side, **place)
        for name, y, side in zip(names, (above, below), ("bottom", "top"), strict=False)
    ]


def _lines(focus: Focus, method: str, x: Floats, lines: Floats) -> list[Spec]:
    color = method_style(method).color
    both = np.isfinite(lines).all(axis=0)
    traces = [style.between(x[both], lines[0, both], lines[-1, both], color, opacity=0.16)]
    for group, line, dash in zip(focus.pair, lines, ("solid", "dot"), strict=False):
        seen = np.isfinite(line)
        trace = {
            "x": compact(x[seen]),
            "y": compact(line[seen]),
            "mode": "lines",
            "line": {
                "color": color,
                "dash": dash,
                "width": 3.5 if group == focus.followed else 2.5,
            },
            "name": focus.name(group),
            "hovertemplate": "%{y:.3~g}",
        }
        traces.append(trace)
    return traces
