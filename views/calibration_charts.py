"""Coverage given the threshold that was played."""

from typing import Any

import numpy as np

from experiments import formats
from experiments.run import Result
from mvp_core import MVP, metrics, theory
from mvp_core.metrics import CALIBRATION_BUCKETS, COVERED, ROUNDS, cell_tallies, rate
from views import style
from views.board import Chart, Spec
from views.group_charts import group_labels, row_axis, shown_groups
from views.style import GREY, OVER, PERCENT, UNDER, axis, compact, faded, series

_CENTRES = (np.arange(CALIBRATION_BUCKETS) + 0.5) / CALIBRATION_BUCKETS
_MOST_CELLS = 1_000_000


def _bucket_axis() -> Spec:
    return axis("Threshold on the unit scale (1 is unbounded)", range=[-0.02, 1.02])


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
    groups, delta = shown_groups(result), result.settings.delta
    membership = np.ascontiguousarray(result.setup.scored_membership[:, groups])
    cells = cell_tallies(result.played[method].scored, membership, CALIBRATION_BUCKETS)
    coverage, sizes = rate(cells, COVERED), cells[..., ROUNDS]
    surprise = (coverage - result.target) / metrics.chance_margin(sizes, delta)
    ticks = {"tickvals": [-2.6, 0, 2.6], "ticktext": ["under", "on target", "over"]}
    neutral = faded(GREY, 0.2)
    heat = {
        **{"type": "heatmap", "x": _CENTRES, "z": surprise, "zmin": -3, "zmax": 3},
        "colorscale": [[0, UNDER], [1 / 3, neutral], [2 / 3, neutral], [1, OVER]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, **ticks},
        "text": [
            [f"{c:.0%} of {n:,.0f} rounds" if n else "" for c, n in zip(*row, strict=True)]
            for row in zip(coverage, sizes, strict=True)
        ],
        **{"hovertemplate": "%{text}<extra></extra>", "hoverongaps": False, "xgap": 1, "ygap": 1},
    }
    rows, left = row_axis(group_labels(result, groups, sizes=False))
    return Chart(
        id="cells",
        title=f"{formats.label(method)}: each group in each bucket",
        note=f"Grey cells are within chance; blank ones were not played. {_bound(result, method)}",
        data=[heat],
        layout=style.layout(_bucket_axis(), rows | {"showgrid": False}, left),
        **placement,
    )


def _bound(result: Result, name: str) -> str:
    settings, problem = result.settings, result.setup.problem
    cells = problem.membership.shape[1] * settings.m
    if cells > _MOST_CELLS:
        return ""
    given = problem.membership[result.setup.scored]
    tallies = cell_tallies(result.played[name].scored, given, settings.m)
    worst = metrics.multivalidity(tallies, settings.delta)
    text = f"The largest |V|/f(n) over protected groups and m buckets is {worst:.2f}"
    method = result.setup.method(name, settings)
    if type(method) is MVP and settings.normalize and method.eta < theory.ETA_LIMIT:
        bound = theory.multivalidity_bound(cells, cells, method.eta)
        return f"{text}; Theorem 3.1’s proof bounds its expectation by {bound:,.0f}, loosely."
    return f"{text}."
