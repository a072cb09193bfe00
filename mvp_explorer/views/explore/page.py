"""Explore's views of one run, each under its own headline."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mvp_core.scores.sets import ClassSets
from mvp_explorer.data.spans import LEAVE_STUCK_OUT, STUCK
from mvp_explorer.experiments.formats import exact_percent
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Block, Chart, Grid, Panel
from mvp_explorer.views.common.markup import Html, tag
from mvp_explorer.views.explore import (
    calibration,
    examples,
    figures,
    many_draws,
    over_time,
    overview,
    weak_spots,
)
from mvp_explorer.views.explore.charts.example_sets import forecast_panel
from mvp_explorer.views.explore.focus import Focus, View
from mvp_explorer.views.explore.notes import caveats, circumstances
from mvp_explorer.views.explore.search_notes import NOT_YET, scope_line, search_line, warnings

OVERVIEW = "Overview"
WEAK_SPOTS = "Weak spots"
CALIBRATION = "Calibration"
MANY_DRAWS = "Many draws"
_WHAT_EACH_GETS = {"flights": "a range for its arrival time", "days": "a band for its return"}


@dataclass(frozen=True)
class Tab:
    draw: Callable[[Focus], Grid]
    headline: Callable[[Focus], list[str]]  # sentences that the pictures support

    def __call__(self, result: Result, view: View) -> Grid:
        return self.draw(Focus(result, view))


VIEWS = {
    OVERVIEW: Tab(overview.draw, overview.headline),
    WEAK_SPOTS: Tab(weak_spots.draw, weak_spots.headline),
    CALIBRATION: Tab(calibration.draw, calibration.headline),
    "Over time": Tab(over_time.draw, over_time.headline),
    "Sets": Tab(examples.draw, examples.headline),
    "Table": Tab(figures.draw, figures.headline),
    MANY_DRAWS: Tab(many_draws.draw, many_draws.headline),
}


def views_of(result: Result) -> list[str]:
    """Only simulated data can be drawn afresh."""
    return [name for name in VIEWS if name != MANY_DRAWS or result.settings.data.is_simulated]


def page(result: Result, name: str, view: View) -> dict[str, Grid]:
    """All that a knob can change, by the place where it is shown."""
    focus = Focus(result, view)
    stream = result.setup.stream
    # Above a user's own file stand its panel and its warnings, so all else goes to the notes.
    is_crowded = bool(stream.columns) and not view.saved
    searched = _about_the_search(focus, name)
    first_notes = [searched if is_crowded else "", learned_line(result.setup)]
    on_the_data = [] if focus.hides_rows else stream.plain_notes  # these can quote its cells
    notes = [*first_notes, *caveats(result), *on_the_data, *circumstances(result)]
    listed = markup.bullets(map(view.naming_flags, filter(None, notes)))
    below: list[Block] = [forecast_panel(result)] if stream.pending and not view.saved else []
    below.append(Panel(id="notes", html=listed))
    heading = [_headline(focus, name)]
    if not is_crowded:
        opening = tag(
            "p", tag("b", "MVP Explorer. "), introduction(result, name), kind="introduction"
        )
        heading = [opening, *heading, tag("p", searched, kind="quiet-line", title=searched)]
    alerts = (_alert(warning, view) for warning in warnings(result))
    pictures = VIEWS[name].draw(focus)
    for block in pictures.blocks:
        if view.saved and isinstance(block, Chart):
            block.row_actions = None
    return {
        "heading": Grid([Panel(id="heading", html=markup.joined([*alerts, *heading]))]),
        "pictures": pictures,
        "below": Grid(below),
    }


def _alert(warning: str, view: View) -> Html:
    parts = [view.naming_flags(warning)]
    if warning.endswith(LEAVE_STUCK_OUT) and not view.saved:
        remedy = markup.button(f"leave-out:{STUCK}", "leave those rows out")
        parts = [view.naming_flags(warning.removesuffix(LEAVE_STUCK_OUT)), remedy]
    return tag("p", *parts, kind="notice", role="alert")


def _headline(focus: Focus, name: str) -> Html:
    first, *rest = VIEWS[name].headline(focus)
    supporting = [" ", tag("small", " ".join(rest))] if rest else []
    return markup.page_headline(tag("span", first), *supporting)


def _about_the_search(focus: Focus, name: str) -> str:
    result = focus.result
    if not focus.view.searched:
        return NOT_YET
    if name == WEAK_SPOTS:
        return scope_line(result)
    # Only the Overview's headline names a weak spot.
    return search_line(
        result, focus.finding if name == OVERVIEW else replace(focus.finding, spot=None)
    )


def introduction(result: Result, name: str) -> str:
    stream = result.setup.stream
    target = exact_percent(result.target)
    usual = "a set of labels" if isinstance(stream.sets, ClassSets) else "a range"
    gets = _WHAT_EACH_GETS.get(stream.noun, usual)
    question = "in every group" if np.count_nonzero(result.group_sizes) > 1 else "at all times"
    question = {CALIBRATION: "at every width", "Over time": "at all times"}.get(name, question)
    return (
        f"{stream.title}: each of {result.setup.rounds:,} {stream.noun} gets {gets}, "
        f"promised to be right {target} of the time. Is it, {question}?"
    )
