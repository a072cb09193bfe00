"""Daily returns inside the band that a method's set for the squared return allows."""

import math
from typing import Any

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core.scores.sets import Intervals
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY, TEXT, UNDER
from mvp_explorer.views.common.style import axis, compact, method_style
from mvp_explorer.views.explore.charts.over_time import Timeline, time_axis
from mvp_explorer.views.explore.focus import Focus

_BINS = 260
_MOST_MISSES = 700


def return_panes(focus: Focus, **placement: Any) -> Chart:
    """The whole history, with a pane for each method."""
    result = focus.result
    line = Timeline(focus.result, bins=_BINS)
    returns = _returns(result)
    y = _return_axis(returns)
    data = []
    for pane, method in enumerate(focus.methods):
        reach = line.mean(_reach(result, method, y))
        missed = np.flatnonzero(~line.outcome(method).covered)
        missed = missed[:: math.ceil(len(missed) / _MOST_MISSES) or 1]
        traces = [
            style.between(line.x, *line.extremes(returns), GREY, opacity=0.4, name="Returns"),
            style.between(line.x, -reach, reach, method_style(method).color, opacity=0.6),
            _misses(line.numbers[missed], returns[missed], size=3),
        ]
        for trace in traces:
            trace |= {"xaxis": style.pane_axis(pane), "showlegend": "name" in trace and not pane}
        data += traces
    return Chart(
        id="thresholds",
        title="Thresholds as a band around the daily returns",
        data=data,
        layout=style.side_by_side(
            result, focus.methods, time_axis(result) | {"showgrid": False}, y, 44
        ),
        height=220,
        zoom_key=repr(result.settings.data),
        renderer="svg",
        least_width=56 + style.PANE_WIDTH * len(focus.methods),
        **placement,
    )


def return_charts(result: Result, rounds: Ints, **placement: Any) -> list[Chart]:
    """A chart per method of some days, each drawn. `rounds` are positions among the scored."""
    returns = _returns(result)[rounds]
    x = np.arange(len(rounds), dtype=np.float32)
    y = _return_axis(returns)
    charts: list[Chart] = []
    when = result.setup.stream.identity.iloc[rounds + result.setup.scored.start, 0]
    dated = when.dtype.kind == "M"
    days = (when.dt.strftime("%d %b %Y") if dated else when.astype(str)).tolist()
    some = slice(len(x) // 24, None, max(len(x) // 8, 1))
    ticks: Spec = {"tickvals": x[some].tolist(), "ticktext": days[some], "showgrid": False}
    for method, run in result.runs.items():
        reach = _reach(result, method, y)[rounds]
        hit = run.scored.covered[rounds]
        edges = (x[:, None] + [-0.5, 0.5]).ravel()
        steps = reach.repeat(2)
        inside = {"x": x[hit], "y": compact(returns[hit]), "mode": "markers", "hoverinfo": "skip"}
        missed = _misses(x[~hit], returns[~hit], size=7)
        missed["hovertemplate"] = "%{hovertext}: %{y:.3~g}%"
        missed["hovertext"] = [days[day] for day in np.flatnonzero(~hit)]
        layout = style.layout(axis(range=[-1, len(x)], **ticks), dict(y), left=44)
        layout["margin"]["b"] = 22
        data = [
            style.between(edges, -steps, steps, method_style(method).color, opacity=0.35),
            inside | {"marker": {"color": TEXT, "size": 3}},
            missed | {"showlegend": not charts},
        ]
        title = (
            f"{style.chart_name(method, result)}: {hit.sum()} of {len(hit)} days inside the band"
        )
        zoom_key = repr((result.settings.data, rounds[0]))
        named: Spec = {"id": f"intervals-{method}", "title": title, "zoom_key": zoom_key}
        charts.append(Chart(data=data, layout=layout, renderer="svg", **named, **placement))
    return charts


def _returns(result: Result) -> Floats:
    returns = result.setup.stream.returns
    assert returns is not None
    return returns[result.setup.scored]


def _return_axis(returns: Floats) -> Spec:
    most = 1.1 * float(np.abs(returns).max()) or 1
    return axis(range=[-most, most], ticksuffix="%", nticks=5, fixedrange=True)


def _reach(result: Result, method: str, y: Spec) -> Floats:
    """The largest return in each set. An unbounded set fills the axis."""
    run = result.runs[method]
    assert isinstance(run.sets, Intervals)
    upper = run.sets.bounds(run.raw_thresholds)[1][result.setup.scored]
    return np.sqrt(upper.clip(0, y["range"][1] ** 2))


def _misses(x: Any, y: Floats, size: float) -> Spec:
    dots = {"x": compact(x), "y": compact(y), "mode": "markers", "hovertemplate": "%{y:.3~g}%"}
    return {**dots, "name": "Missed", "marker": {"color": UNDER, "size": size, "symbol": "circle"}}
