"""Explore's views of one run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from experiments import judging
from experiments.formats import amount, percent
from experiments.run import Result
from mvp_core.sets import LabelSets
from views import findings, markup, tables
from views.board import Block, Board, Panel
from views.calibration_charts import bucket_chart, cell_map
from views.group_charts import group_chart
from views.set_charts import forecast_panel, interval_charts, label_set_panel
from views.time_charts import (
    Timeline,
    coverage_chart,
    replay,
    replay_stops,
    threshold_chart,
    width_chart,
)

SHOWN_SETS, SHOWN_LABEL_SETS = 80, 10
_SCORE_COLUMNS = ("Coverage", "Worst group", "Calibr. error", "Median width", "Unbounded")


@dataclass(frozen=True)
class View:
    group: int = 0
    position: float = 1.0  # how far through the stream the example sets lie
    method: str | None = None
    pinned: Result | None = None


def scoreboard(result: Result, pinned: Result | None = None, **placement: Any) -> Panel:
    rows = []
    for suffix, run in (("", result), (", pinned", pinned)):
        for name, summary in run.summaries.items() if run else ():
            assert run
            worst = judging.worst_group(run, name)
            figure: object = percent(summary.group_coverage[worst], 1)
            if judging.beyond_chance(run, name)[worst]:
                figure = markup.marked(figure, good=False)
            rows.append(
                [
                    markup.method_name(name, suffix),
                    percent(summary.coverage, 1),
                    figure,
                    f"{summary.calibration_error:.3f}",
                    amount(summary.median_width),
                    percent(summary.unbounded_share, 1),
                ]
            )
    note = "The whole run. A shaded worst group is further off than chance explains."
    if pinned:
        note += f" Pinned: {findings.differences(pinned.settings, result.settings)}."
    html = markup.table(["", *_SCORE_COLUMNS], rows)
    return Panel(id="scoreboard", html=html, note=note, **placement)


def overview(result: Result, view: View) -> Board:
    groups = group_chart(result, replay_stops(result), view.pinned, columns=6, rows=2)
    thresholds = threshold_chart(Timeline(result, view.group), columns=6, height=240)
    blocks: list[Block] = [groups, thresholds, scoreboard(result, view.pinned, columns=6)]
    if result.setup.stream.pending:
        blocks.append(forecast_panel(result))
    return Board(blocks, replay(result, thresholds))


def over_time(result: Result, view: View) -> Board:
    line = Timeline(result, view.group)
    place: dict[str, Any] = {"columns": 6, "height": 185}
    charts = [
        coverage_chart(line, **place),
        coverage_chart(line, judging.rolling_window(len(line.members)), **place),
        threshold_chart(line, **place),
        width_chart(line, **place),
    ]
    return Board([*charts], replay(result, *charts))


def example_sets(result: Result, view: View) -> Board:
    members = Timeline(result, view.group).members
    has_labels = isinstance(result.setup.stream.sets, LabelSets)
    count = SHOWN_LABEL_SETS if has_labels else SHOWN_SETS
    first = round(view.position * max(len(members) - count, 0))
    rounds = members[first : first + count]
    if has_labels:
        return Board([label_set_panel(result, rounds)])
    return Board([*interval_charts(result, rounds, height=170)])


def calibration(result: Result, view: View) -> Board:
    outcomes = {name: played.scored for name, played in result.played.items()}
    place: dict[str, Any] = {"columns": 6, "height": 400}
    method = view.method if view.method in outcomes else next(iter(outcomes))
    assert method
    buckets = bucket_chart(outcomes, result.settings.delta, **place)
    return Board([buckets, cell_map(result, method, **place)])


def figures(result: Result, view: View) -> Board:
    unit = f"Widths ({result.setup.stream.unit}) are means over the bounded sets."
    scores = markup.frame_table(tables.scoreboard(result))
    groups = markup.frame_table(tables.readable_groups(result))
    return Board(
        [
            Panel(id="scores", title="Methods", html=scores),
            Panel(id="group-table", title="Coverage and width by group", html=groups, note=unit),
        ]
    )


VIEWS: dict[str, Callable[[Result, View], Board]] = {
    "Overview": overview,
    "Over time": over_time,
    "Sets": example_sets,
    "Calibration": calibration,
    "Table": figures,
}
