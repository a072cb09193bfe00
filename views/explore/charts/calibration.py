"""Coverage given the threshold that was played."""

from typing import Any

import numpy as np

from experiments.run import Result
from experiments.verdicts import off_target
from mvp_core import metrics
from mvp_core.metrics import CALIBRATION_BUCKETS, COVERED, ROUNDS, cell_tallies, rate
from views.common import style
from views.common.blocks import Chart, Spec
from views.common.colors import GREY, OVER, UNDER
from views.common.style import PERCENT, axis, compact, faded, series
from views.explore.charts.group_rows import group_labels, row_axis, shown_groups
from views.explore.guarantees import mvp_promise, points, proved_margins

_CENTRES = (np.arange(CALIBRATION_BUCKETS) + 0.5) / CALIBRATION_BUCKETS


def _bucket_axis() -> Spec:
    return axis("Threshold (1 is unbounded)", range=[-0.02, 1.02])


def bucket_dots(method: str, outcome: metrics.Outcome, delta: float, shift: float = 0) -> Spec:
    """Coverage in each threshold bucket that was played, sized by its share of the rounds."""
    cells = metrics.bucket_tallies(outcome)
    used = cells[:, ROUNDS] > 0
    sizes = cells[used, ROUNDS]
    dots = series(
        method,
        "markers",
        compact(_CENTRES[used] + shift),
        compact(rate(cells[used], COVERED)),
        customdata=np.c_[sizes, metrics.chance_margin(sizes, delta)],
        hovertemplate="%{y:.1%} of %{customdata[0]:,} rounds; chance ±%{customdata[1]:.1%}",
    )
    dots["marker"] |= {"size": compact(4 + 26 * np.sqrt(sizes / sizes.sum())), "opacity": 0.75}
    dots["marker"]["line"] = {"width": 0}
    return dots


def bucket_chart(outcomes: dict[str, metrics.Outcome], delta: float, **placement: Any) -> Chart:
    dots = [
        bucket_dots(name, outcome, delta, 0.012 * ((index + 0.5) / len(outcomes) - 0.5))
        for index, (name, outcome) in enumerate(outcomes.items())
    ]
    return Chart(
        id="buckets",
        title="Coverage by threshold bucket",
        note="A calibrated method has its large marks on the line. Area shows the share of rounds; "
        "small marks stray by chance.",
        data=[style.target_line(1 - delta, [0, 1]), *dots],
        layout=style.layout(_bucket_axis(), axis("Coverage", range=[-0.08, 1.1], **PERCENT)),
        **placement,
    )


def cell_map(result: Result, method: str, **placement: Any) -> Chart:
    groups = shown_groups(result)
    delta = result.settings.delta
    membership = np.ascontiguousarray(result.setup.scored_membership[:, groups])
    cells = cell_tallies(result.played[method].scored, membership, CALIBRATION_BUCKETS)
    coverage = rate(cells, COVERED)
    sizes = cells[..., ROUNDS]
    worth = (result.verdicts[method].effective_sizes[groups] / result.group_sizes[groups])[:, None]
    surprise = off_target(coverage, metrics.chance_margin(worth * sizes, delta), delta)
    neutral = faded(GREY, 0.2)
    heat = {
        "type": "heatmap",
        "x": _CENTRES,
        "z": surprise,
        "zmin": -3,
        "zmax": 3,
        "colorscale": [[0, UNDER], [1 / 3, neutral], [2 / 3, neutral], [1, OVER]],
        "showscale": False,
        "text": [
            [f"{c:.0%} of {n:,.0f} rounds" if n else "" for c, n in zip(*row, strict=True)]
            for row in zip(coverage, sizes, strict=True)
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "hoverongaps": False,
        "ygap": 1,
    }
    rows, left = row_axis(group_labels(result, groups))
    return Chart(
        id="cells",
        title=f"{style.short_name(method)}: each group and bucket",
        note="Red is too few covered, blue more than needed, and grey on target. "
        + mvp_promise(result, method),
        data=[heat],
        layout=style.layout(_bucket_axis(), rows | {"showgrid": False}, left),
        **placement,
    )


def proof_chart(result: Result, **placement: Any) -> Chart:
    """The range that Adaptive MVP's coverage could not have left, and where it ended."""
    groups = shown_groups(result)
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
    names, left = row_axis(group_labels(result, groups))
    span = style.padded(low, high, coverage, [target])
    layout = style.layout(axis("Coverage", range=span, **PERCENT), names, left, annotations=labels)
    layout["margin"]["r"] = 56
    target_line = style.target_line(target, [-0.5, len(groups) - 0.5], upright=True)
    note = (
        "Whatever the outcomes, a group’s coverage must end inside its bar. The star is where it "
        "ended."
    )
    if np.isnan(margins).any():
        note += " Watched and small groups get no bound."
    return Chart(
        id="proved",
        title="Adaptive MVP: proved in advance, in points",
        note=note,
        data=[bars, target_line | {"showlegend": False}, measured],
        layout=layout,
        **placement,
    )
