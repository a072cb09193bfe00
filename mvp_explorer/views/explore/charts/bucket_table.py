"""The table that MVP keeps: coverage in each group and threshold bucket."""

from typing import Any

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.metrics import COVERED, ROUNDS, cell_tallies, chance_margin, rate
from mvp_core.evaluation.verdicts import off_target, too_few_rounds
from mvp_core.scores.sets import Intervals
from mvp_explorer.experiments.formats import amount
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY, OVER, UNDER
from mvp_explorer.views.common.style import axis, compact, faded
from mvp_explorer.views.explore.charts.group_rows import follow_actions, row_axis
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text

_CROPPED_SHARE = 0.01  # of the rounds, at either end
_MOST_ROUNDS = 0.95
_MOST_TICKS = 12
_MOST_COLUMNS_WITH_FIGURES = 16
_DEVIATIONS = 3  # a table has many cells, of which two deviations would colour one in twenty


def bucket_table(focus: Focus, method: str, **placement: Any) -> Chart:
    result = focus.result
    delta = result.settings.delta
    groups = focus.rows
    membership = np.ascontiguousarray(result.setup.scored_membership[:, groups])
    cells = cell_tallies(result.runs[method].scored, membership, result.settings.m)
    first, last = _buckets_shown(cells[0, :, ROUNDS])
    busiest = _count_of_busiest(cells[0, :, ROUNDS])
    cells = cells[:, first : last + 1]
    sizes = cells[..., ROUNDS]
    coverage = rate(cells, COVERED)
    worth = result.verdicts[method].effective_sizes[groups] / result.group_sizes[groups]
    effective_sizes = worth[:, None] * sizes
    sides = off_target(coverage, chance_margin(effective_sizes, delta, _DEVIATIONS), delta)
    judged = ~too_few_rounds(effective_sizes, delta)
    data = [
        _cells((sizes > 0) & ~judged, faded(GREY, 0.07), "Too few rounds to judge"),
        _cells(judged & (np.abs(sides) <= 1), faded(GREY, 0.2), "Within chance"),
        _cells(judged & (sides < -1), faded(UNDER, 0.55), "Too few covered"),
        _cells(judged & (sides > 1), faded(OVER, 0.7), "More than needed"),
    ]
    has_room = sizes.shape[1] <= _MOST_COLUMNS_WITH_FIGURES * placement.get("columns", 12) / 12
    measure = f"width ({result.setup.stream.unit})" if _shows_widths(result) else "threshold"
    y, left = row_axis([focus.name(group) for group in groups])
    layout = style.layout(_threshold_axis(result, first, last), y | {"showgrid": False}, left)
    layout["margin"] |= {"t": 2, "b": 22}
    return Chart(
        id="cells",
        title=f"{style.short_name(method)} by group and {measure}: {busiest:,} of its "
        f"{result.settings.m:,} buckets {'holds' if busiest == 1 else 'hold'} "
        f"{_MOST_ROUNDS:.0%} of the rounds",
        data=[*data, _figures(coverage, sizes, judged, result.target, has_room)],
        layout=layout,
        height=26 + 18 * len(groups),
        renderer="svg",
        least_width=left + 30 * min(sizes.shape[1], _MOST_COLUMNS_WITH_FIGURES),
        row_actions=follow_actions(result, groups),
        **placement,
    )


def _buckets_shown(rounds: Floats) -> tuple[int, int]:
    """The first and the last, without the few rounds in which the method was finding its way."""
    shares = np.cumsum(rounds) / rounds.sum()
    first, last = np.searchsorted(shares, [_CROPPED_SHARE, 1 - _CROPPED_SHARE])
    return int(first), int(last)


def _count_of_busiest(rounds: Floats) -> int:
    shares = np.cumsum(np.sort(rounds)[::-1]) / rounds.sum()
    return int(np.searchsorted(shares, _MOST_ROUNDS)) + 1


def _cells(chosen: Bools, color: str, name: str) -> Spec:
    rows, columns = np.nonzero(chosen)
    gap = 0.02 if chosen.shape[1] <= _MOST_COLUMNS_WITH_FIGURES else 0
    return {
        "type": "bar",
        "orientation": "h",
        "base": (columns - 0.5 + gap).tolist(),
        "x": compact(np.full(len(rows), 1 - 2 * gap)),
        "y": compact(rows),
        "width": 0.9,
        "marker": {"color": color},
        "name": name,
        "showlegend": bool(len(rows)),
        "hoverinfo": "skip",
    }


def _figures(coverage: Floats, sizes: Floats, judged: Bools, target: float, written: bool) -> Spec:
    """Where they are not `written`, for lack of room, the pointer still shows them."""
    rows, columns = np.nonzero(judged)
    shares = coverage[judged].tolist()
    return {
        "x": compact(columns - 0.5),
        "y": compact(rows),
        "mode": "text",
        "text": [f"\u2002{coverage_text(share, target)}" if written else "" for share in shares],
        "textposition": "middle right",
        "hovertext": [
            f"{share:.1%} of {size:,.0f} rounds"
            for share, size in zip(shares, sizes[judged], strict=True)
        ],
        "hovertemplate": "%{hovertext}",
        "showlegend": False,
    }


def _threshold_axis(result: Result, first: int, last: int) -> Spec:
    """Each tick stands at the edge of a bucket."""
    count = last + 1 - first
    edges = np.arange(0, count + 1, max(count // _MOST_TICKS, 1))
    raw = result.setup.log.pipeline.scale.to_raw((first + edges) / result.settings.m)
    if _shows_widths(result):
        raw = 2 * raw
    return axis(
        range=[-0.5, count - 0.5],
        tickvals=(edges - 0.5).tolist(),
        ticktext=[amount(value) if np.isfinite(value) else "∞" for value in raw],
        showgrid=False,
        fixedrange=True,
    )


def _shows_widths(result: Result) -> bool:
    """Whether each set reaches as far as its threshold to either side of the prediction."""
    sets = result.setup.stream.sets
    return isinstance(sets, Intervals) and not sets.signed and result.setup.thresholds_are_in_units
