"""Coverage from the narrowest sets to the widest, with a pane for each method."""

import math
from typing import Any

import numpy as np

from mvp_core._support.arrays import Bools
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.by_width import WidthBins, width_bins
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY, OVER, TEXT, UNDER
from mvp_explorer.views.common.style import PERCENT, axis, compact, method_style
from mvp_explorer.views.explore.headline import Finding, coverage_text

_PANE_WIDTH = 150  # the least in which five figures fit side by side
_ROOM_FOR_FIGURES = 0.16  # of the span of the coverages, above and below it


def width_panes(result: Result, methods: list[str], finding: Finding, **placement: Any) -> Chart:
    """The bin that `finding` names has the largest figure."""
    all_bins = [width_bins(result.runs[method]) for method in methods]
    y = axis(range=_span(all_bins, result), nticks=5, fixedrange=True, **PERCENT)
    layout = style.side_by_side(result, methods, {}, y | {"showgrid": False}, left=44)
    layout["margin"]["b"] = 40
    data = []
    for pane, bins in enumerate(all_bins):
        name = style.pane_axis(pane)
        layout[name.replace("x", "xaxis")] |= _width_axis(result, bins)
        stressed = finding.width_bin if finding.method == bins.method else None
        target = result.verdicts[bins.method].target
        layout["annotations"] += _figures(bins, target, name, stressed)
        layout["annotations"] += _widths(bins, name)
        for trace in _traces(bins, target):
            data.append(trace | {"xaxis": name, "showlegend": "name" in trace and not pane})
    note = ""
    if len(methods) < len(result.runs):
        note = f"{len(methods)} of the {len(result.runs)} methods are shown."
    return Chart(
        id="by-width",
        title=f"Coverage by width ({result.setup.stream.unit})",
        note=note,
        data=data,
        layout=layout,
        height=240,
        renderer="svg",
        least_width=62 + _PANE_WIDTH * len(methods),
        **placement,
    )


def _span(all_bins: list[WidthBins], result: Result) -> list[float]:
    """In whole steps about the target, so that a moving knob does not shake the axis."""
    target = result.target
    step = min(0.025, (1 - target) / 2)
    other = (result.other_level or target) - target
    gaps = np.concatenate([[-step, step, other], *(bins.coverage - target for bins in all_bins)])
    below = step * math.ceil(-gaps.min() / step)
    above = step * math.ceil(gaps.max() / step)
    room = _ROOM_FOR_FIGURES * (below + above)
    return [target - below - room, target + above + room]


def _width_axis(result: Result, bins: WidthBins) -> Spec:
    """Bins stand at equal distances, or those of a steady method would lie on each other."""
    title = "narrowest → widest"
    if unbounded_worth_showing(share := result.verdicts[bins.method].unbounded_share):
        title = f"{percent(share)} more are unbounded"
    return axis(title, range=[-0.5, max(len(bins), 1) - 0.5], tickvals=[], fixedrange=True)


def _widths(bins: WidthBins, pane_axis: str) -> list[Spec]:
    """Not as ticks, of which a narrow pane would drop the last."""
    below: Spec = {"xref": pane_axis, "yref": "paper", "yanchor": "top", "yshift": -3}
    texts = [
        "empty" if empty_share == 1 else amount(float(f"{width:.3g}"))
        for width, empty_share in zip(bins.widths, bins.empty_shares, strict=True)
    ]
    return [
        style.annotation(text, index, 0, weight=400, **below) for index, text in enumerate(texts)
    ]


def _traces(bins: WidthBins, target: float) -> list[Spec]:
    places = np.arange(len(bins))
    edges = (places[:, None] + [-0.5, 0.5]).ravel()
    margins = bins.chance_margins.repeat(2)
    highest = np.minimum(target + margins, 1)
    line = {
        "x": compact(places),
        "y": compact(bins.coverage),
        "mode": "lines",
        "line": {"color": method_style(bins.method).color, "width": 2.5},
    }
    dots = style.series(bins.method, "markers", line["x"], line["y"])
    del dots["name"], dots["legendgroup"]
    dots["marker"]["size"] = 11
    dots["hovertext"] = [f"{size:,} rounds" for size in bins.sizes]
    dots["hovertemplate"] = "%{y:.1%} of %{hovertext}"
    target_line = style.target_line(target, [-0.5, max(len(bins), 1) - 0.5])
    return [
        style.between(edges, target - margins, highest, GREY, opacity=0.22, name="Within chance"),
        _bars(bins, bins.short, target, UNDER, "Too few covered"),
        _bars(bins, bins.over_covered, target, OVER, "More than needed"),
        target_line,
        line,
        dots,
    ]


def _bars(bins: WidthBins, chosen: Bools, target: float, color: str, name: str) -> Spec:
    return {
        "type": "bar",
        "x": compact(np.flatnonzero(chosen)),
        "y": compact(bins.coverage[chosen] - target),
        "base": target,
        "width": 0.5,
        "name": name,
        "marker": {"color": color},
        "hoverinfo": "skip",
    }


def _figures(bins: WidthBins, target: float, pane_axis: str, stressed: int | None) -> list[Spec]:
    if not len(bins):
        place: Spec = {"xref": pane_axis, "yanchor": "bottom", "weight": 400}
        return [style.annotation("no width to show", 0, target, **place)]
    return [
        style.annotation(
            coverage_text(coverage, target),
            index,
            coverage,
            color=UNDER if bins.short[index] else TEXT,
            size=20 if index == stressed else 14,
            weight=700 if bins.short[index] else 400,
            xref=pane_axis,
            yanchor="top" if coverage < target else "bottom",
            yshift=-5 if coverage < target else 5,
        )
        for index, coverage in enumerate(bins.coverage.tolist())
    ]
