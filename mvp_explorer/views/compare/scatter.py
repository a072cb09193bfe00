"""One data set: how far each method falls short in its lowest group or stretch, and its width."""

from typing import Any

import numpy as np
import pandas as pd

from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.compare import TARGET
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY, UNDER
from mvp_explorer.views.common.style import PERCENT, axis, method_style, padded, short_name

_WIDEST = 1.7  # the axis ends at this many times the narrowest width
_LOWEST = 0.4  # and the other at this coverage
_EDGE = 0.015  # of an axis: what lies off it is pinned this far inside its end
_ZONE_CLEARANCE = 0.06  # of the axis
_SUBJECTS = {"lowest_group": "lowest group", "lowest_stretch": f"lowest {STRETCH} rounds in a row"}
_ZONE_NAMES = {"lowest_group": "Promise broken", "lowest_stretch": "Worse than luck"}


def scatter(data_set: str, table: pd.DataFrame, promise: str, **placement: Any) -> Chart:
    typical = compare.medians(table)
    widths = typical["mean_width"]
    lows = typical[promise]
    short = compare.falling_short(table, promise)
    best = compare.methods_that_hold(table, promise)[:1]
    x_range = padded(widths[widths <= _WIDEST * widths.min()], share=0.12)
    y_range = padded(lows[lows >= _LOWEST], [TARGET, TARGET - 0.02], share=0.12)
    zone_top = _top_of_zone(lows, short, y_range)

    # The first get the best places for their labels.
    stressed = list(
        dict.fromkeys([*best, *widths.index.intersection(list(OWN_METHODS)), "mvp", "split"])
    )
    by_result: dict[tuple[float, float], list[str]] = {}
    for name in dict.fromkeys([*stressed, *widths.sort_values().index]):
        by_result.setdefault((widths[name], lows[name]), []).append(name)

    data = [style.target_line(TARGET, x_range)]
    data[0] |= {"showlegend": False, "line": {"color": GREY, "width": 1}}
    for (width, low), names in by_result.items():
        name = names[0]
        remarks = _remarks(typical.loc[name], promise, x_range[1], y_range[0])
        if name in short and (zone_top is None or low > zone_top):
            remarks.append("falls short")
        dot = _dot(name, _pinned(width, x_range), _pinned(low, y_range), name in stressed)
        dot["hovertext"] = [_hover_text(names, typical.loc[name], promise)]
        dot["customdata"] = [f"{name}:{data_set}"]
        if name in best:
            data.insert(1, _halo(dot))
        data.append(style.labelled(dot, ", ".join([_named(names), *remarks]), name in stressed))

    above = {"xref": "paper", "yanchor": "bottom", "weight": 400}
    notes = [style.annotation("Target", 0, TARGET, GREY, 16, xanchor="left", xshift=4, **above)]
    shapes = []
    if zone_top is not None:
        shapes.append(style.level_band(y_range[0], zone_top, UNDER, 0.08))
        corner = {**above, "yref": "paper", "xanchor": "right", "xshift": -6}
        notes.append(style.annotation(_ZONE_NAMES[promise], 1, 0, UNDER, 16, **corner))
    axis_line: Spec = {
        "showgrid": False,
        "showline": True,
        "linecolor": style.faded(GREY, 0.3),
        "tickfont": {"size": 15},
    }
    across = f"Mean width ({table['unit'].iloc[0]}): narrower is better"
    layout = style.layout(
        axis(across, range=x_range, nticks=7, **axis_line),
        axis(range=y_range, nticks=7, **axis_line, **PERCENT),
        left=48,
        annotations=notes,
        shapes=shapes,
    )
    layout["font"]["size"] = 16
    layout["xaxis"]["title"]["font"] = {"size": 15}
    layout["margin"] |= {"r": 4, "t": 2, "b": 46}
    return Chart(
        id="scatter",
        title=f"{data_set}: coverage of the {_SUBJECTS[promise]}",
        data=data,
        layout=layout,
        height=440,
        least_width=450,
        point_action="open",
        zoom_key=f"{data_set} {promise}",
        **placement,
    )


def _top_of_zone(lows: pd.Series, short: list[str], y_range: list[float]) -> float | None:
    """The red zone holds only methods that fall short, and ends just under the lowest other one.

    No one level divides them on all data, since chance explains more of a gap in a smaller group.
    """
    lowest_holding = min([TARGET, *lows.drop(short)])
    below = lows[short][lows[short] < lowest_holding]
    if below.empty:
        return None
    halfway = (_pinned(below.max(), y_range) + lowest_holding) / 2
    return max(halfway, lowest_holding - _ZONE_CLEARANCE * (y_range[1] - y_range[0]))


def _pinned(value: float, axis_range: list[float]) -> float:
    low, high = axis_range
    inset = _EDGE * (high - low)
    return float(np.clip(value, low + inset, high - inset))


def _dot(method: str, x: float, y: float, stressed: bool) -> Spec:
    dot = style.series(method, "markers", [x], [y], hoverinfo="text", cliponaxis=False)
    dot["marker"]["size"] = 14 if stressed else 11
    return dot


def _halo(dot: Spec) -> Spec:
    color = style.faded(method_style(dot["legendgroup"]).color, 0.28)
    marker = {"color": color, "size": 28}
    return dot | {"marker": marker, "hoverinfo": "skip", "showlegend": False}


def _named(methods: list[str]) -> str:
    """Methods with the very same result share a dot."""
    first = short_name(methods[0])
    if len(methods) == 1:
        return first
    if len(methods) == 2:
        second = short_name(methods[1])
        return f"{first} = {second if OWN_METHODS.keys() & methods else second.lower()}"
    if own := [name for name in methods[1:] if name in OWN_METHODS]:
        return f"{first} = {' = '.join(own)}"
    return f"{first} and its variants"


def _remarks(figures: pd.Series, promise: str, widest: float, lowest: float) -> list[str]:
    remarks = []
    if unbounded_worth_showing(figures["unbounded_share"]):
        remarks.append(f"{percent(figures['unbounded_share'])} unbounded")
    if figures["mean_width"] > widest:
        remarks.append(f"{amount(figures['mean_width'])} wide, off scale →")
    if figures[promise] < lowest:
        remarks.append(f"{percent(figures[promise])} ↓")
    return remarks


def _hover_text(methods: list[str], figures: pd.Series, promise: str) -> str:
    lines = [
        f"<b>{', '.join(map(short_name, methods))}</b>",
        f"{compare.FIGURES[promise]}: {percent(figures[promise], 1)}",
        f"Overall: {percent(figures['coverage'], 1)}",
        f"Mean width: {amount(figures['mean_width'])}",
        f"Unbounded: {percent(figures['unbounded_share'], 1)}",
    ]
    return "<br>".join(lines)
