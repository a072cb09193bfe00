"""The pages' charts as Plotly figures, for Python.

A page has each chart's title above it, and the browser sets names beside the lines. A figure has
neither, so its axes say what they show and its lines are in a legend.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.numbers import SHARES
from mvp_explorer.views.explore import calibration, overview
from mvp_explorer.views.explore.focus import Focus, View
from mvp_explorer.views.sensitivity.knob_map import KnobMap
from mvp_explorer.views.sensitivity.one_knob import response

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# The ids of the charts that can stand for each kind.
_KINDS = {
    "coverage": ("groups", "rolling"),
    "thresholds": ("thresholds",),
    "widths": ("widths",),
    "calibration": ("by-width",),
}
_AXIS = {
    "gridcolor": "rgba(128, 138, 150, 0.16)",
    "zeroline": False,
    "automargin": True,
    "ticklabelstandoff": 4,
}
_TEMPLATE = {
    "layout": {
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "annotationdefaults": {"showarrow": False},
        "shapedefaults": {
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "line": {"width": 0},
            "layer": "below",
        },
        "legend": {
            "orientation": "h",
            "xref": "container",
            "x": 0.02,
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
        },
        "barmode": "overlay",
    }
}
_HEIGHT = 420
_MOST_DATES = 12
_ROOM_FOR_WIDTHS = 30


def run_figure(result: Result, kind: str, group: str | None) -> "Figure":
    if kind not in _KINDS:
        raise InputError(f"kind must be one of {', '.join(_KINDS)}, not {kind!r}.")
    focus = Focus(result, View(followed=group))
    if group is not None and focus.followed is None:
        raise InputError(f"This run has no group “{group}” with any rounds.")
    if kind == "thresholds":
        chart = overview.thresholds_chart(focus)
    else:
        blocks = (calibration if kind == "calibration" else overview).draw(focus).blocks
        chart = next(b for b in blocks if isinstance(b, Chart) and b.id in _KINDS[kind])
    has_groups = len(focus.filled) > 1
    has_rows = has_groups and kind in ("coverage", "widths")
    for name in (name for name in chart.layout if name.startswith("xaxis")):
        x = chart.layout[name] = {**chart.layout[name]}
        if kind == "calibration":
            x["title"] = x["title"] | {"standoff": _ROOM_FOR_WIDTHS}
        elif not has_rows and "tickvals" in x:  # dates, which the browser would thin out
            stride = math.ceil(len(x["tickvals"]) * max(len(focus.methods), 2) / _MOST_DATES)
            x |= {key: x[key][::stride] for key in ("tickvals", "ticktext")}
        elif not has_rows:
            x["title"] = {"text": "Round"}
    return _figure(chart, "xaxis" if has_rows else "yaxis")


def sweep_figure(sweep: Sweep, table: pd.DataFrame, metric: str, unit: str) -> "Figure":
    title = METRICS[metric] + (f" ({unit})" if metric.endswith("_width") else "")
    if len(sweep.grid) > 2:
        raise InputError("A chart has room for two knobs. Draw this study from its summary.")
    if len(sweep.grid) == 2:
        method = table["method"].iloc[0]
        chart = KnobMap(sweep, table, metric, method).chart(unit)
        heat, outline = chart.data
        heat["showscale"] = True
        heat["colorbar"]["title"] = {
            "text": f"{title} of {style.short_name(method)}",
            "side": "right",
        }
        outline["showlegend"] = True
        return _figure(chart, None)
    chart = response(sweep, table, metric, None) if sweep.grid else _seeds(table, metric)
    chart.title = title
    return _figure(chart, "yaxis")


def _seeds(table: pd.DataFrame, metric: str) -> Chart:
    """A dot for each seed. A sweep of no knob has no chart on any page."""
    data = [
        {
            "type": "box",
            "name": style.short_name(str(method)),
            "y": figures.replace(np.inf, np.nan).to_numpy(),
            "marker": {"color": style.method_style(str(method)).color},
            "boxpoints": "all",
            "pointpos": 0,
        }
        for method, figures in table.groupby("method", sort=False)[metric]
    ]
    y = style.axis(**(style.PERCENT if metric in SHARES else {}))
    return Chart(id=metric, data=data, layout=style.layout(style.axis(), y))


def _figure(chart: Chart, titled: str | None) -> "Figure":
    """The axis that is `titled` takes the chart's title. Of several panes, the middle one does."""
    from plotly.graph_objects import Figure

    layout: dict[str, Any] = {**chart.layout, "template": _TEMPLATE, "height": _HEIGHT}
    if titled:
        names = sorted(name for name in layout if name.startswith(titled))
        name = names[(len(names) - 1) // 2]
        layout[name] = layout[name] | {"title": {"text": style.plain(chart.title)}, "visible": True}
    return Figure(list(map(_for_plotly, chart.data)), layout)


def _for_plotly(trace: Spec) -> Spec:
    plain = {key: value for key, value in trace.items() if key != "meta"}
    if "fill" in trace:
        plain["zorder"] = -1  # or Plotly would draw it over the bars
    if trace.get("showlegend") and not len(trace["y"]):
        plain |= {"x": [None], "y": [None]}  # or it would be missing from the legend
    if label := trace.get("meta", {}).get("label"):
        return plain | {"name": label, "showlegend": True}
    return {"showlegend": False} | plain
