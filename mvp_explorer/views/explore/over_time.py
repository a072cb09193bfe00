"""The view of a run round by round, with a replay."""

from typing import Any

from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    replay,
    threshold_chart,
    width_chart,
)
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text, does, unbounded_sentences
from mvp_explorer.views.explore.overview import LINE_BINS, group_chart


def draw(focus: Focus) -> Grid:
    line = _timeline(focus)
    place: dict[str, Any] = {"columns": 6, "height": 185}
    rolling = on_page(coverage_chart(line, line.window, **place))
    so_far = on_page(coverage_chart(line, **place))
    thresholds = on_page(threshold_chart(line, **place))
    widths = on_page(width_chart(line, **place))
    player = replay(focus.result, rolling, so_far, thresholds, widths)
    if len(focus.filled) == 1:
        return Grid([rolling, thresholds, so_far, widths], player, fill=(1, 1))
    groups = group_chart(focus, focus.view.replay, columns=6, rows=2)
    return Grid([rolling, groups, thresholds, so_far, widths], player, fill=(1, 1, 1))


def headline(focus: Focus) -> list[str]:
    """About the lines of the first chart, from where their windows are full."""
    result = focus.result
    line = _timeline(focus)
    noun = result.setup.stream.noun
    whose = f" of “{focus.name(focus.followed, 60)}”" if focus.followed else ""
    is_full = line.lasts + 1 >= line.window
    if is_full.sum() < 2:
        return [f"{len(line.members):,} {noun}{whose} are too few to show a change over time."]
    lines = {name: line.rolling_coverage(name, line.window)[is_full] for name in result.runs}

    def swing(name: str) -> str:
        low, high = (coverage_text(end(lines[name]), result.target) for end in (min, max))
        return low if low == high else f"between {low} and {high}"

    lowest = min(lines, key=lambda name: lines[name].min())
    highest = max(lines, key=lambda name: lines[name].min())
    sentences = [
        f"Over {line.window:,} {noun}{whose} in a row, {does(lowest, 'get')} {swing(lowest)}."
    ]
    others = [name for name in dict.fromkeys([result.lead_method, highest]) if name != lowest]
    sentences += [f"{does(name, 'get')} {swing(name)}." for name in others]
    return [*sentences, *unbounded_sentences(result)]


def _timeline(focus: Focus) -> Timeline:
    return Timeline(focus.result, focus.followed or 0, LINE_BINS)
