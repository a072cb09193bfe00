"""Coverage in each group as a bar from the target, with a pane for each method."""

from typing import Any

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_explorer.experiments.formats import exact_percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import OVER, TEXT, UNDER
from mvp_explorer.views.common.style import axis, compact, method_style
from mvp_explorer.views.explore.charts.group_rows import (
    chance_band,
    follow_actions,
    followed_row,
    row_axis,
)
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text

_LABEL_ROOM = 0.087  # for the figure beside the longest bar: of a pane's width, times the panes
_MOST_LABEL_ROOM = 0.35


def coverage_panes(focus: Focus, **placement: Any) -> Chart:
    result = focus.result
    rows = focus.rows
    folded = [group for group in focus.filled if group not in rows]
    labels = [focus.name(group) for group in rows]
    if folded:
        labels.append(f"{len(folded)} other groups")
    panes = [_Pane(focus, method, pane, folded) for pane, method in enumerate(focus.methods)]
    data = [trace for pane in panes for trace in pane.traces()]
    span = _span(np.concatenate([pane.extent() for pane in panes]), result.target, len(panes))
    y, left = row_axis(labels)
    y["showgrid"] = False
    if focus.followed is not None:
        row = rows.index(focus.followed)
        y["ticktext"][row] = f"<b>{y['ticktext'][row]}</b>"
    x = axis(range=span, fixedrange=True, showgrid=False)
    middle = float(np.clip((result.target - span[0]) / (span[1] - span[0]), 0.4, 0.6))
    layout = style.side_by_side(
        result, focus.methods, x, y | {"tickfont": {"size": 14}}, left, middle
    )
    for index, pane in enumerate(panes):
        target = pane.verdict.target
        ticks = {"tickvals": [target], "ticktext": [f"target {exact_percent(target)}"]}
        layout[style.pane_axis(index).replace("x", "xaxis")] |= ticks
    layout["shapes"] = [followed_row(rows.index(focus.followed))] if focus.followed else []
    return Chart(
        id="groups",
        title="Coverage in each group",
        data=data,
        layout=layout,
        height=50 + 27 * len(labels),
        renderer="svg",
        least_width=left + 30 + style.PANE_WIDTH * len(panes),
        row_actions=follow_actions(result, rows),
        **placement,
    )


def pinned_figures(pinned: Result | None, result: Result, method: str, figure: str) -> Floats:
    """One of the pinned run's figures by group, for this run's groups of the same name.

    A figure that has not changed is left out.
    """
    if not pinned or method not in pinned.runs:
        return np.full(len(result.setup.groups), np.nan)
    names = (group.name for group in pinned.setup.groups)
    there = dict(zip(names, getattr(pinned.summaries[method], figure), strict=True))
    then = np.array([there.get(group.name, np.nan) for group in result.setup.groups])
    return np.where(then == getattr(result.summaries[method], figure), np.nan, then)


def pinned_marks(x: Floats, y: Any, **more: Any) -> Spec:
    marker = {"symbol": "circle-open", "color": TEXT, "size": 9}
    shown = {"mode": "markers", "name": "Pinned", "hoverinfo": "skip"}
    return {"x": compact(x), "y": compact(y), "marker": marker, **shown, **more}


class _Pane:
    def __init__(self, focus: Focus, method: str, pane: int, folded: list[int]) -> None:
        self.focus = focus
        self.method = method
        self.folded = folded
        self.verdict = focus.result.verdicts[method]
        self.result = focus.result
        self.place: Spec = {"xaxis": style.pane_axis(pane), "showlegend": False}
        self.has_legend = not pane
        self.pinned = pinned_figures(focus.view.pinned, self.result, method, "group_coverage")

    def extent(self) -> Floats:
        return np.r_[self.verdict.coverage, self.verdict.target, self.pinned[self.focus.rows]]

    def traces(self) -> list[Spec]:
        coverage = self.verdict.coverage
        rows = self.focus.rows
        margins = self.verdict.chance_margins[rows]
        keyed = self.place | {"showlegend": self.has_legend}
        short = self.verdict.short[rows]
        over_covered = self.verdict.over_covered[rows]
        traces = [
            chance_band(margins, self.verdict.target) | keyed,
            self._bars(coverage[rows], short, UNDER, "Too few covered") | keyed,
            self._bars(coverage[rows], over_covered, OVER, "More than needed") | keyed,
            style.target_line(self.verdict.target, [-1, len(rows) + 1], upright=True) | self.place,
        ]
        if self.folded:
            traces.append(self._folded(coverage[self.folded]))
        if self.focus.view.pinned:
            traces.append(pinned_marks(self.pinned[rows], range(len(rows)), **keyed))
        unbarred = np.where(short | over_covered, np.nan, coverage[rows])
        dots = style.series(self.method, "markers", compact(unbarred), list(range(len(rows))))
        dots["marker"]["size"] = 9
        return [*traces, dots | self.place | {"hoverinfo": "skip"}, self._figures(coverage[rows])]

    def _bars(self, coverage: Floats, chosen: np.ndarray, color: str, name: str) -> Spec:
        lengths = compact(coverage[chosen] - self.verdict.target)
        place = {"x": lengths, "y": compact(np.flatnonzero(chosen)), "base": self.verdict.target}
        bars = {"type": "bar", "orientation": "h", "width": 0.6, "hoverinfo": "skip"}
        return {**bars, **place, "name": name, "marker": {"color": color}}

    def _figures(self, coverage: Floats) -> Spec:
        focus = self.focus
        rows = self.focus.rows
        target = self.verdict.target
        finding = focus.finding
        shares = coverage.tolist()
        sizes = self.result.summaries[self.method].group_sizes
        short = self.verdict.short[rows].tolist()
        named = [(self.method, group) == (finding.method, finding.group) for group in rows]
        pinned = self.pinned[rows]
        # Each figure stands beyond its pinned mark, where that is further out.
        places = np.where(coverage < target, np.fmin(coverage, pinned), np.fmax(coverage, pinned))
        return style.series(
            self.method,
            "text",
            compact(places),
            list(range(len(rows))),
            text=[f"\u2002{coverage_text(share, target)}\u2002" for share in shares],
            textposition=[f"middle {'left' if share < target else 'right'}" for share in shares],
            textfont={
                "color": [UNDER if is_short else TEXT for is_short in short],
                "size": [19 if is_named else 14 for is_named in named],
                "weight": [700 if is_short else 400 for is_short in short],
            },
            hovertext=[
                style.plain(f"{focus.name(group)} ({sizes[group]:,} rounds)") for group in rows
            ],
            customdata=compact(coverage),
            hovertemplate="%{customdata:.1%} of %{hovertext}",
            cliponaxis=False,
            **self.place,
        )

    def _folded(self, coverage: Floats) -> Spec:
        """A line from the lowest of the folded groups to the highest."""
        ends = [np.fmin.reduce(coverage), np.fmax.reduce(coverage)]
        target = self.verdict.target
        return {
            "x": compact(ends),
            "y": [len(self.focus.rows)] * 2,
            "mode": "lines+text",
            "line": {"color": method_style(self.method).color, "width": 5},
            "text": [
                f"{coverage_text(ends[0], target)}\xa0",
                f"\xa0{coverage_text(ends[1], target)}",
            ],
            "textposition": ["middle left", "middle right"],
            "hoverinfo": "skip",
            "cliponaxis": False,
            **self.place,
        }


def _span(coverage: Floats, target: float, panes: int) -> list[float]:
    """In whole steps about the target, so that a moving knob does not shake the axis."""
    step = min(0.025, (1 - target) / 2)
    below, above = (
        step * max(np.ceil(np.nanmax(side * (coverage - target)) / step), 1) for side in (-1, 1)
    )
    share = min(_LABEL_ROOM * panes, _MOST_LABEL_ROOM)
    room = (below + above) * share / (1 - 2 * share)
    return [target - below - room, target + above + 0.7 * room]
