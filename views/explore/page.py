"""Explore's views of one run."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from experiments.formats import exact_percent
from experiments.learned import learned_line
from experiments.run import Result
from mvp_core.sets import LabelSets
from views.common import markup
from views.common.blocks import Block, Chart, Grid, Panel
from views.common.markup import tag
from views.explore import weak_spots
from views.explore.charts.calibration import bucket_chart, cell_map, proof_chart
from views.explore.charts.coverage_dots import coverage_dots
from views.explore.charts.coverage_panes import coverage_panes
from views.explore.charts.example_sets import (
    forecast_panel,
    forecasts_dwarf_errors,
    interval_charts,
    label_set_panel,
)
from views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    replay,
    replay_stops,
    threshold_chart,
    width_chart,
)
from views.explore.charts.returns import return_charts, return_panes
from views.explore.charts.threshold_panes import threshold_panes
from views.explore.charts.width_bars import width_bars
from views.explore.focus import MOST_PANES, Focus, View
from views.explore.notes import caveats, circumstances
from views.explore.scoreboard import scoreboard
from views.explore.search_notes import NOT_YET, scope_line, search_line, warnings
from views.export import tables

WEAK_SPOTS = "Weak spots"
SHOWN_SETS = 80
SHOWN_LABEL_SETS = 10
SHOWN_DAYS = 250
_LINE_BINS = 120
_STEADY_WINDOW = 100  # over fewer rounds, coverage is mostly noise
_WHAT_EACH_GETS = {"flights": "a range for its arrival time", "days": "a band for its return"}


def page(result: Result, name: str, view: View) -> dict[str, Grid]:
    """All that a knob can change, by the place where it is shown."""
    focus = Focus(result, view)
    of_the_view = weak_spots.headline(focus) if name == WEAK_SPOTS else None
    first, *rest = of_the_view or focus.finding.sentences
    headline: list[object] = [tag("span", first)]
    if rest:
        headline += [" ", tag("small", " ".join(rest))]
    if not view.searched:
        searched = NOT_YET
    elif of_the_view:
        searched = scope_line(result)
    else:
        searched = search_line(result, focus.finding)
    learned = learned_line(result.setup)
    heading = markup.joined(
        [
            *(tag("p", warning, kind="notice", role="alert") for warning in warnings(result)),
            tag("p", tag("b", "MVP Explorer. "), introduction(result), kind="introduction"),
            markup.page_headline(*headline),
            tag("p", searched, kind="quiet-line", title=searched),
            tag("p", learned, kind="quiet-line", title=learned) if learned else "",
        ]
    )
    stream = result.setup.stream
    notes = markup.bullets([*caveats(result), *stream.plain_notes, *circumstances(result)])
    below: list[Block] = [forecast_panel(result)] if stream.pending else []
    below.append(Panel(id="notes", html=notes))
    return {
        "heading": Grid([Panel(id="heading", html=heading)]),
        "pictures": _DRAWINGS[name](focus),
        "below": Grid(below),
    }


def introduction(result: Result) -> str:
    stream = result.setup.stream
    target = exact_percent(result.target)
    usual = "a set of labels" if isinstance(stream.sets, LabelSets) else "a range"
    gets = _WHAT_EACH_GETS.get(stream.noun, usual)
    question = "in every group" if np.count_nonzero(result.group_sizes) > 1 else "at all times"
    return (
        f"{stream.title}: each of {result.setup.rounds:,} {stream.noun} gets {gets}, "
        f"promised to be right {target} of the time. Is it, {question}?"
    )


def _overview(focus: Focus) -> Grid:
    result = focus.result
    scores = scoreboard(result, focus.view.pinned, columns=4)
    # A short scoreboard leaves the room under it to the widths.
    short = len(result.played) <= MOST_PANES
    left: dict[str, Any] = {"columns": 8, "rows": 2 if short else 1}
    right: dict[str, Any] = {"columns": 4, "rows": 2 if short else 1}
    if len(focus.filled) > 1:
        coverage = _groups(focus, **left)
        widths = width_bars(focus, **right)
    else:
        line = Timeline(result, bins=_LINE_BINS)
        coverage = _rolling(line, **left)
        widths = on_page(width_chart(line, **right))
    if not _shows_returns(focus):
        thresholds = _thresholds(focus, columns=8)
    else:
        widths.rows = 1
        thresholds = return_panes(focus, columns=12 if short else 8)
    if short:
        # The scoreboard's lines raise the upper row, so the lower gets more of the rest.
        lower = (0.42 if _shows_returns(focus) else 0.6) * max(len(result.played), 3)
        return Grid([coverage, scores, widths, thresholds], fill=(0, 1, lower))
    return Grid([coverage, scores, thresholds, widths], fill=(1.25, 1))


def _shows_returns(focus: Focus) -> bool:
    """Not where groups are the point: when one is followed, or has noise added."""
    noisy = getattr(focus.result.settings.data, "group_noise", False)
    return focus.result.setup.stream.returns is not None and not (noisy or focus.followed)


def _groups(focus: Focus, moving: bool = False, **placement: Any) -> Chart:
    draw = coverage_panes if len(focus.result.played) <= MOST_PANES else coverage_dots
    return draw(focus, replay_stops(focus.result) if moving else None, **placement)


def _thresholds(focus: Focus, **placement: Any) -> Chart:
    if len(focus.filled) > 1:
        return threshold_panes(focus, **placement)
    return on_page(threshold_chart(Timeline(focus.result, bins=_LINE_BINS), **placement))


def _rolling(line: Timeline, **placement: Any) -> Chart:
    rounds = len(line.members)
    a_twentieth = max(10, int(float(f"{rounds / 20:.1g}")))  # as a round number
    window = max(a_twentieth, min(_STEADY_WINDOW, rounds // 40 * 10))
    return on_page(coverage_chart(line, window, **placement))


def _over_time(focus: Focus) -> Grid:
    line = Timeline(focus.result, focus.followed or 0, _LINE_BINS)
    place: dict[str, Any] = {"columns": 6, "height": 185}
    rolling = _rolling(line, **place)
    so_far = on_page(coverage_chart(line, **place))
    thresholds = on_page(threshold_chart(line, **place))
    widths = on_page(width_chart(line, **place))
    player = replay(focus.result, rolling, so_far, thresholds, widths)
    if len(focus.filled) == 1:
        return Grid([rolling, thresholds, so_far, widths], player, fill=(1, 1))
    groups = _groups(focus, focus.view.replay, columns=6, rows=2)
    return Grid([groups, rolling, thresholds, so_far, widths], player, fill=(1, 1, 1))


def _example_sets(focus: Focus) -> Grid:
    result = focus.result
    stream = focus.result.setup.stream
    members = Timeline(result, focus.followed or 0).members

    def some(count: int) -> np.ndarray:
        first = round(focus.view.position * max(len(members) - count, 0))
        return members[first : first + count]

    if isinstance(stream.sets, LabelSets):
        return Grid([label_set_panel(result, members, focus.view.position, SHOWN_LABEL_SETS)])
    across = math.ceil(len(result.played) / MOST_PANES)
    place: dict[str, Any] = {"columns": 12 // across, "height": 150}
    if stream.returns is not None:
        charts = return_charts(result, some(SHOWN_DAYS), **place)
    else:
        rounds = some(SHOWN_SETS // across)
        charts = interval_charts(result, rounds, forecasts_dwarf_errors(result, rounds), **place)
        for chart in charts:
            chart.renderer = "svg"
            chart.layout["margin"]["b"] = 22
            chart.layout["xaxis"]["title"]["text"] = ""
            for trace in chart.data:
                trace["showlegend"] &= chart is charts[0] and across == 1
    if focus.followed:
        charts[0].title += f", in “{focus.name(focus.followed)}”"
    return Grid([*charts], fill=(1,) * math.ceil(len(charts) / across))


def _calibration(focus: Focus) -> Grid:
    result = focus.result
    method = focus.view.method
    outcomes = {name: played.scored for name, played in result.played.items()}
    proved = "adaptive" in result.played
    place: dict[str, Any] = {"columns": 4 if proved else 6, "height": 400}
    mapped = method if method and method in outcomes else next(iter(outcomes))
    buckets = bucket_chart(outcomes, result.settings.delta, **place)
    proof = [proof_chart(result, **place)] if proved else []
    return Grid([*proof, buckets, cell_map(result, mapped, **place)], fill=(1,))


def _figures(focus: Focus) -> Grid:
    unit = f"Widths ({focus.result.setup.stream.unit}) are means over the bounded sets."
    scores = markup.frame_table(tables.scoreboard(focus.result))
    groups = markup.frame_table(tables.readable_groups(focus.result))
    blocks: list[Block] = [
        Panel(id="scores", title="Methods", html=scores),
        Panel(id="group-table", title="Coverage and width by group", html=groups, note=unit),
    ]
    if focus.view.searched and len(spots := tables.readable_spots(focus.result)):
        note = "Coverage is measured on the rounds that did not choose the group."
        html = markup.frame_table(spots)
        blocks.append(Panel(id="spot-table", title="Weak spots", html=html, note=note))
    return Grid(blocks)


_DRAWINGS: dict[str, Callable[[Focus], Grid]] = {
    "Overview": _overview,
    WEAK_SPOTS: weak_spots.weak_spots,
    "Over time": _over_time,
    "Sets": _example_sets,
    "Calibration": _calibration,
    "Table": _figures,
}


def _of_a_run(draw: Callable[[Focus], Grid]) -> Callable[[Result, View], Grid]:
    return lambda result, view: draw(Focus(result, view))


VIEWS = {name: _of_a_run(draw) for name, draw in _DRAWINGS.items()}
overview = VIEWS["Overview"]
