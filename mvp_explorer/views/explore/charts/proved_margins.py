"""What Adaptive MVP's theorem allowed in each group, and where its coverage ended."""

from typing import Any

import numpy as np

from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY
from mvp_explorer.views.common.style import PERCENT, axis, compact, faded, series
from mvp_explorer.views.explore.charts.group_rows import row_axis
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.guarantees import points, proved_margins


def proof_chart(focus: Focus, **placement: Any) -> Chart:
    result = focus.result
    groups = focus.rows
    target = result.target
    color = style.method_style("adaptive").color
    margins = proved_margins(result)[groups]
    rows = np.arange(len(groups))
    coverage = result.summaries["adaptive"].group_coverage[groups]
    low = np.maximum(target - margins, 0)
    high = np.minimum(target + margins, 1)
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": list(np.nan_to_num(low, nan=target)),
        "x": compact(np.nan_to_num(high - low)),
        "y": compact(rows),
        "width": 0.7,
        "marker": {"color": faded(color, 0.25)},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    measured = series("adaptive", "markers", compact(coverage), compact(rows), showlegend=False)
    measured["hovertemplate"] = "Covered %{x:.1%}<extra></extra>"
    measured["marker"]["size"] = 11
    beside: Spec = {"xref": "paper", "xanchor": "left", "xshift": 4}
    labels = [
        style.annotation(f"±{points(margin)}", 1, row, color, **beside)
        if margin == margin
        else style.annotation("none", 1, row, GREY, **beside)
        for row, margin in enumerate(margins)
    ]
    names, left = row_axis([focus.name(group) for group in groups])
    span = style.padded(low, high, coverage, [target])
    x = axis(range=span, fixedrange=True, **PERCENT)
    layout = style.layout(x, names | {"showgrid": False}, left, annotations=labels)
    layout["margin"] |= {"t": 2, "b": 22, "r": 56}
    target_line = style.target_line(target, [-0.5, len(groups) - 0.5], upright=True)
    note = "Whatever the outcomes, the coverage (★) must end inside its bar."
    if np.isnan(margins).any():
        note += " Watched and small groups get no bound."
    return Chart(
        id="proved",
        title="Adaptive MVP: proved in advance, in points",
        note=note,
        data=[bars, target_line | {"showlegend": False}, measured],
        layout=layout,
        height=26 + 18 * len(groups),
        renderer="svg",
        **placement,
    )
