"""The view of some of the sets themselves."""

import math
from typing import Any

from mvp_core._support.arrays import Ints
from mvp_core._support.wording import listed
from mvp_core.scores.sets import ClassSets
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.common.style import short_name
from mvp_explorer.views.explore.charts.example_sets import (
    forecasts_dwarf_errors,
    interval_charts,
    label_set_panel,
    telling_rounds,
)
from mvp_explorer.views.explore.charts.over_time import Timeline
from mvp_explorer.views.explore.charts.returns import return_charts
from mvp_explorer.views.explore.focus import MOST_PANES, Focus
from mvp_explorer.views.explore.headline import covers, unbounded_sentences

SHOWN_SETS = 80
SHOWN_LABEL_SETS = 10
SHOWN_DAYS = 250
_MOST_NAMED = 3


def draw(focus: Focus) -> Grid:
    result = focus.result
    stream = result.setup.stream
    rounds = _shown_rounds(focus)
    if isinstance(stream.sets, ClassSets):
        return Grid([label_set_panel(result, rounds)])
    across = _charts_across(focus)
    place: dict[str, Any] = {"columns": 12 // across, "height": 150}
    if stream.returns is not None:
        charts = return_charts(result, rounds, **place)
    else:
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


def headline(focus: Focus) -> list[str]:
    result = focus.result
    stream = result.setup.stream
    rounds = _shown_rounds(focus)
    hits = {name: run.scored[rounds].covered.sum() for name, run in result.runs.items()}
    lead = result.lead_method
    others = [name for name in focus.methods if name != lead][: _MOST_NAMED - 1]
    counts = [f"{covers(lead)} {hits[lead]} of these {len(rounds)} {stream.noun}"]
    counts += [f"{short_name(name)} {hits[name]}" for name in others]
    if isinstance(stream.sets, ClassSets):
        caution = "They were chosen to be telling, so they are no fair sample."
    else:
        promised = round(result.target * len(rounds))
        caution = f"About {promised} are promised. It takes far more to rank the methods."
    return [f"{listed(counts)}.", caution, *unbounded_sentences(result)]


def _charts_across(focus: Focus) -> int:
    return math.ceil(len(focus.result.runs) / MOST_PANES)


def _shown_rounds(focus: Focus) -> Ints:
    """Positions among the scored rounds."""
    stream = focus.result.setup.stream
    members = Timeline(focus.result, focus.followed or 0).members
    own = focus.result.runs.get(GIVEN)
    if own and own.has_set[members].any():
        members = members[own.has_set[members]]
    if isinstance(stream.sets, ClassSets):
        return telling_rounds(focus.result, members, focus.view.position, SHOWN_LABEL_SETS)
    count = SHOWN_DAYS if stream.returns is not None else SHOWN_SETS // _charts_across(focus)
    first = round(focus.view.position * max(len(members) - count, 0))
    return members[first : first + count]
