"""The view of a run round by round, with a replay."""

import numpy as np

from mvp_explorer.views.common.blocks import Chart, Grid
from mvp_explorer.views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    replay,
    width_chart,
)
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text, covers, unbounded_sentences
from mvp_explorer.views.explore.overview import LINE_BINS
from mvp_explorer.views.explore.worst_stretch import shading, stretch_panel, worst_of

_ROOM_FOR_NAMES = 170


def draw(focus: Focus) -> Grid:
    line = _timeline(focus)
    coverage = on_page(coverage_chart(line, line.window, height=240))
    coverage.title += ", over a grey band of what chance allows"
    widths = on_page(width_chart(line, height=185))
    stretch = worst_of(focus.result)
    coverage.data.insert(0, shading(stretch, *coverage.layout["yaxis"]["range"]))
    for chart in (coverage, widths):
        _enlarge(chart)
        if len(line.members) > 2 * line.window:  # a window that is not yet full swings by chance
            chart.layout["xaxis"]["range"][0] = int(line.numbers[line.window - 1])
    player = replay(focus.result, coverage, widths)
    return Grid([coverage, widths, stretch_panel(stretch)], player, fill=(1.4, 1, 0))


def _enlarge(chart: Chart) -> None:
    """For the back of a room. Equal margins keep one round of both charts in line."""
    chart.layout["font"]["size"] = 16
    chart.layout["yaxis"]["nticks"] = 5
    chart.layout["margin"] |= {"l": 56, "b": 26, "r": _ROOM_FOR_NAMES}
    for trace in chart.data:
        if "legendgroup" in trace:
            trace["line"]["width"] = 3


def headline(focus: Focus) -> list[str]:
    """About the lines of the first chart, from where their windows are full."""
    result = focus.result
    line = _timeline(focus)
    noun = result.setup.stream.noun
    whose = f" in “{focus.name(focus.followed, 60)}”" if focus.followed else ""
    is_full = line.lasts + 1 >= line.window
    if is_full.sum() < 2:
        return [f"{len(line.members):,} {noun}{whose} are too few to show a change over time."]
    lines = {name: line.rolling_coverage(name, line.window)[is_full] for name in result.runs}
    lines = {name: each[~np.isnan(each)] for name, each in lines.items() if (each >= 0).any()}

    def swing(name: str) -> str:
        low, high = (coverage_text(end(lines[name]), result.target) for end in (min, max))
        return low if low == high else f"between {low} and {high}"

    lowest = min(lines, key=lambda name: lines[name].min())
    highest = max(lines, key=lambda name: lines[name].min())
    sentences = [f"Of {line.window:,} {noun}{whose} in a row, {covers(lowest)} {swing(lowest)}."]
    others = [name for name in dict.fromkeys([result.lead_method, highest]) if name != lowest]
    sentences += [f"{covers(name)} {swing(name)}." for name in others]
    return [*sentences, *unbounded_sentences(result)]


def _timeline(focus: Focus) -> Timeline:
    return Timeline(focus.result, focus.followed or 0, LINE_BINS)
