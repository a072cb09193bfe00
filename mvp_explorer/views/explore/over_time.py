"""The view of a run round by round, with a replay."""

from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    replay,
    width_chart,
)
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text, does, unbounded_sentences
from mvp_explorer.views.explore.overview import LINE_BINS, group_chart


def draw(focus: Focus) -> Grid:
    line = _timeline(focus)
    grouped = len(focus.filled) > 1
    rolling = on_page(coverage_chart(line, line.window, columns=12, height=240))
    widths = on_page(width_chart(line, columns=4 if grouped else 12, height=185))
    player = replay(focus.result, rolling, widths)
    if not grouped:
        return Grid([rolling, widths], player, fill=(1.4, 1))
    groups = group_chart(focus, focus.view.replay, columns=8)
    return Grid([rolling, groups, widths], player, fill=(1, 1))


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
