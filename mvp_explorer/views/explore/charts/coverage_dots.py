"""Coverage in each group as one dot per method, for more methods than fit side by side."""

from typing import Any

import numpy as np

from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.style import PERCENT, axis, compact, padded
from mvp_explorer.views.explore.charts.coverage_panes import (
    pinned_figures,
    pinned_marks,
)
from mvp_explorer.views.explore.charts.group_rows import (
    chance_band,
    follow_actions,
    followed_row,
    row_axis,
)
from mvp_explorer.views.explore.focus import Focus

_SPREAD = 0.6  # of a row's height, so that methods with equal coverage all show


def coverage_dots(focus: Focus, **placement: Any) -> Chart:
    result = focus.result
    rows = focus.rows
    labels = [focus.name(group) for group in rows]
    shifts = _SPREAD * np.linspace(-0.5, 0.5, len(result.runs))
    heights = {m: np.arange(len(rows)) + at for m, at in zip(result.runs, shifts, strict=True)}
    pins = {
        m: pinned_figures(focus.view.pinned, result, m, "group_coverage")[rows] for m in heights
    }
    margins = np.median([result.verdicts[m].chance_margins[rows] for m in heights], axis=0)
    final = {method: verdict.coverage[rows] for method, verdict in result.verdicts.items()}
    hover: Spec = {"text": list(map(style.plain, labels)), "hovertemplate": "%{x:.1%} of %{text}"}
    data = [
        chance_band(margins, result.target),
        style.target_line(result.target, [-1, len(rows)], upright=True),
    ]
    for method, y in heights.items():
        name = style.chart_name(method, result)
        dots = style.series(method, "markers", compact(final[method]), compact(y), name=name)
        data.append(dots | hover)
    if focus.view.pinned:
        data += [pinned_marks(pins[method], y) for method, y in heights.items()]
    x = axis(range=padded(*final.values(), *pins.values(), result.target), **PERCENT)
    layout = style.layout(x, *row_axis(labels))
    layout["margin"]["b"] = 22
    layout["shapes"] = [followed_row(rows.index(focus.followed))] if focus.followed else []
    return Chart(
        id="groups",
        title="Coverage in each group",
        note=f"The {len(rows)} most telling groups." if len(rows) < len(focus.filled) else "",
        data=data,
        layout=layout,
        height=40 + 36 * len(rows),
        renderer="svg",
        row_actions=follow_actions(result, rows),
        **placement,
    )
