"""Coverage per group, with its price beside it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from experiments import judging
from experiments.run import Result
from mvp_core import metrics
from mvp_core.arrays import Floats, Ints
from mvp_core.metrics import chance_margin, rate
from views import style
from views.board import Chart, Spec
from views.style import PERCENT, axis, compact, padded, series

MOST_GROUPS = 24
UNBOUNDED_PANEL_SHARE = 0.005  # from here, unbounded sets get a panel of their own


def shown_groups(result: Result, most: int = MOST_GROUPS) -> Ints:
    """The groups that have rounds; of too many, Everyone and those furthest from the target."""
    filled = np.flatnonzero(result.group_sizes)
    errors = np.max([np.abs(judging.gaps(result, name)) for name in result.played], axis=0)
    errors[0] = np.inf
    return np.sort(filled[np.argsort(-errors[filled], kind="stable")[:most]])


def group_labels(result: Result, groups: Ints, sizes: bool = True) -> list[str]:
    return [
        style.shortened(result.setup.groups[index].name, 30)
        + " (watched)" * (not result.setup.groups[index].protected)
        + f" · {result.group_sizes[index]:,}" * sizes
        for index in groups
    ]


def row_axis(labels: Sequence[str]) -> tuple[Spec, int]:
    """An axis with one row per label from the top down, and the margin that it needs."""
    ticks: Spec = {"tickvals": list(range(len(labels))), "ticktext": list(map(style.plain, labels))}
    rows = axis(range=[len(labels) - 0.5, -0.5], fixedrange=True, automargin=True, **ticks)
    return rows, 14 + round(5.6 * max(map(len, labels)))


def dodged(rows: int, position: int, among: int) -> Floats:
    """Row positions, shifted a little so that methods with equal values all show."""
    return np.arange(rows, dtype=np.float64) + min(0.16, 0.6 / among) * (position - (among - 1) / 2)


def chance_outline(sizes: Floats | Ints, delta: float) -> Floats:
    """The x of an outline that steps down the rows' lower margins and back up the upper ones."""
    margin = np.nan_to_num(chance_margin(sizes, delta)).repeat(2, axis=-1)
    return (1 - delta + np.concatenate([-margin, margin[..., ::-1]], axis=-1)).clip(0, 1)


def chance_band(outline: Floats) -> Spec:
    edges = (np.arange(len(outline) // 4)[:, None] + [-0.5, 0.5]).ravel()
    return style.band(outline, np.r_[edges, edges[::-1]], style.GREY, 0.22, name="Chance")


def group_chart(
    result: Result,
    stops: Ints | None = None,
    pinned: Result | None = None,
    groups: Ints | None = None,
    panels: Sequence[str] | None = None,
    **placement: Any,
) -> Chart:
    """With `stops`, one frame for the rounds before each."""
    groups = shown_groups(result) if groups is None else groups
    tallies = _tallies(result, groups, stops)
    values = {name: _panel_values(tally) for name, tally in tallies.items()}
    if panels is None:
        unbounded = max(summary.unbounded_share for summary in result.summaries.values())
        panels = ["coverage", "width", *["unbounded"] * (unbounded >= UNBOUNDED_PANEL_SHARE)]
    sizes = next(iter(tallies.values()))[..., metrics.ROUNDS]
    outline = chance_outline(sizes, result.settings.delta)
    labels = group_labels(result, groups)
    data = [chance_band(outline[-1]), style.target_line(result.target, [-1, len(groups)], True)]
    moving = {0: compact(outline)}
    extents = {panel: [v[panel] for v in values.values()] for panel in panels}
    for pin, run in ((True, _pinned_values(pinned, result, groups)), (False, values)):
        for position, (name, own) in enumerate(run.items()):
            for panel in panels:
                rows = dodged(len(groups), position, len(run))
                data.append(_dots(name, panel, panels.index(panel), own[panel][-1], rows, labels))
                if pin:
                    _hollow(data[-1])
                    extents[panel].append(own[panel].repeat(len(sizes), axis=0))
                else:
                    moving[len(data) - 1] = own[panel]
    extents[panels[0]].append(outline)
    ranges = {f"xaxis{i + 1 if i else ''}": _ranges(extents[p], p) for i, p in enumerate(panels)}
    rows_axis, left = row_axis(labels)
    layout = style.layout({}, rows_axis, left)
    for (name, spans), panel, domain in zip(ranges.items(), panels, _domains(panels), strict=True):
        title = {"coverage": "Coverage", "width": "Mean width", "unbounded": "Unbounded"}[panel]
        ticks = {} if panel == "width" else PERCENT
        layout[name] = axis(title, range=spans[-1], domain=domain, nticks=6, tickangle=0, **ticks)
    frames = [
        {
            "data": {trace: {"x": xs[frame]} for trace, xs in moving.items()},
            "ranges": {name: spans[frame] for name, spans in ranges.items()},
        }
        for frame in range(len(sizes))
    ]
    return Chart(
        id="groups",
        title="Coverage and width in each group" if "width" in panels else "Coverage in each group",
        note=_note(result, len(groups), "width" in panels),
        data=data,
        layout=layout,
        height=int(np.clip(70 + 40 * len(groups), 150, 410)),
        subject=repr((result.settings.data, panels)),
        frames=frames if stops is not None else None,
        **placement,
    )


def _tallies(result: Result, groups: Ints, stops: Ints | None) -> dict[str, Floats]:
    if stops is None:
        return {name: s.group_tallies[None, groups] for name, s in result.summaries.items()}
    membership = result.setup.scored_membership
    if len(groups) < membership.shape[1]:
        membership = np.ascontiguousarray(membership[:, groups])
    played = result.played.items()
    return {name: metrics.running_tallies(own.scored, membership, stops) for name, own in played}


def _panel_values(tallies: Floats) -> dict[str, np.ndarray]:
    return {
        "coverage": compact(rate(tallies, metrics.COVERED)),
        "width": compact(rate(tallies, metrics.WIDTH_SUM, metrics.FINITE)),
        "unbounded": compact(rate(tallies, metrics.UNBOUNDED)),
    }


def _pinned_values(pinned: Result | None, result: Result, groups: Ints) -> dict[str, Spec]:
    """The pinned run's figures for the groups of the same name."""
    if pinned is None:
        return {}
    there = {group.name: index for index, group in enumerate(pinned.setup.groups)}
    rows = np.array([there.get(result.setup.groups[index].name, -1) for index in groups])
    return {
        name: _panel_values(summary.group_tallies[None, rows] * (rows >= 0)[:, None])
        for name, summary in pinned.summaries.items()
    }


def _dots(name: str, panel: str, place: int, x: Floats, rows: Floats, labels: list[str]) -> Spec:
    value = "%{x:.4~g}" if panel == "width" else "%{x:.1%}"
    return series(
        name,
        "markers",
        x,
        compact(rows),
        xaxis=f"x{place + 1 if place else ''}",
        showlegend=not place,
        text=list(map(style.plain, labels)),
        hovertemplate=f"%{{text}} rounds<br>{panel} {value}",
    )


def _hollow(trace: Spec) -> None:
    trace["marker"] |= {"symbol": trace["marker"]["symbol"] + "-open", "size": 12}
    trace |= {"name": f"{trace['name']}, pinned", "legendgroup": f"{trace['legendgroup']} pinned"}


def _ranges(values: list[Floats], panel: str) -> list[list[float]]:
    """Per frame, a range that holds it and all later ones, so that a replay closes in calmly."""
    joined = np.concatenate(values, axis=1)[::-1]
    lows = np.fmin.accumulate(np.fmin.reduce(joined, axis=1))[::-1]
    highs = np.fmax.accumulate(np.fmax.reduce(joined, axis=1))[::-1]
    ends = np.nan_to_num([lows * (panel == "coverage"), highs]).T
    pads = np.outer(0.07 * np.ptp(ends, axis=1), [-1, 1])
    return (ends + pads).tolist() if pads[-1, 1] else [padded(ends[-1])] * len(ends)


def _domains(panels: Sequence[str]) -> list[list[float]]:
    splits = {1: [[0, 1]], 2: [[0, 0.6], [0.67, 1]], 3: [[0, 0.46], [0.52, 0.74], [0.8, 1]]}
    return splits[len(panels)]  # type: ignore[return-value]


def _note(result: Result, shown: int, widths: bool) -> str:
    filled = int(np.count_nonzero(result.group_sizes))
    chosen = f"The {shown} of {filled} groups furthest from the target. " * (shown < filled)
    unit = f" Widths ({result.setup.stream.unit}) are of bounded sets." * widths
    return f"{chosen}Beside each name, its rounds. Chance: where luck puts 95 runs in 100.{unit}"
