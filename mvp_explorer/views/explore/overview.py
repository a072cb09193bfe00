"""The first view: coverage in each group, its price in width, and the thresholds behind both."""

from typing import Any

from mvp_explorer.views.common.blocks import Chart, Grid
from mvp_explorer.views.explore.charts.coverage_dots import coverage_dots
from mvp_explorer.views.explore.charts.coverage_panes import coverage_panes
from mvp_explorer.views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    threshold_chart,
    width_chart,
)
from mvp_explorer.views.explore.charts.returns import return_panes
from mvp_explorer.views.explore.charts.threshold_panes import threshold_panes
from mvp_explorer.views.explore.charts.width_bars import width_bars
from mvp_explorer.views.explore.focus import MOST_PANES, Focus
from mvp_explorer.views.explore.scoreboard import scoreboard

LINE_BINS = 120


def headline(focus: Focus) -> list[str]:
    return focus.finding.sentences


def draw(focus: Focus) -> Grid:
    result = focus.result
    has_groups = len(focus.filled) > 1
    narrow = 4 if has_groups else 5  # lines with names at their ends need more room than bars
    wide = 12 - narrow
    scores = scoreboard(result, focus.view.pinned, columns=narrow)
    # A short scoreboard leaves the room under it to the widths.
    short = len(result.runs) <= MOST_PANES
    left: dict[str, Any] = {"columns": wide, "rows": 2 if short else 1}
    right: dict[str, Any] = {"columns": narrow, "rows": 2 if short else 1}
    if has_groups:
        coverage = (coverage_panes if short else coverage_dots)(focus, **left)
        widths = width_bars(focus, **right)
    else:
        line = Timeline(result, bins=LINE_BINS)
        coverage = on_page(coverage_chart(line, line.window, **left))
        widths = on_page(width_chart(line, **right))
    if not _shows_returns(focus):
        thresholds = thresholds_chart(focus, columns=wide)
    else:
        widths.rows = 1
        thresholds = return_panes(focus, columns=12 if short else wide)
    if short:
        # The scoreboard's lines raise the upper row, so the lower gets more of the rest.
        lower = (0.42 if _shows_returns(focus) else 0.6) * max(len(result.runs), 3)
        return Grid([coverage, scores, widths, thresholds], fill=(0, 1, lower))
    return Grid([coverage, scores, thresholds, widths], fill=(1.25, 1))


def _shows_returns(focus: Focus) -> bool:
    """Not where groups are the point: when one is followed, or has noise added."""
    if focus.result.setup.stream.returns is None or focus.hides_rows:
        return False
    noisy = getattr(focus.result.settings.data, "group_noise", False)
    return not (noisy or focus.followed)


def thresholds_chart(focus: Focus, **placement: Any) -> Chart:
    if len(focus.filled) > 1:
        return threshold_panes(focus, **placement)
    return on_page(threshold_chart(Timeline(focus.result, bins=LINE_BINS), **placement))
