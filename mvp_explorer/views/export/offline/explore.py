"""Explore as one file, with a picture for every combination of its knobs' stops."""

import time
from dataclasses import dataclass, replace
from itertools import product

from mvp_core._support.wording import listed
from mvp_explorer.data.source import Progress, ignore_progress
from mvp_explorer.experiments.run import Result, after_move
from mvp_explorer.views.common.blocks import Grid, Knob, Panel, Sliders
from mvp_explorer.views.common.controls import without_flags
from mvp_explorer.views.common.markup import Html, bullets, joined, tag
from mvp_explorer.views.common.tabs import tabs_grid
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import CALIBRATION, OVERVIEW, WEAK_SPOTS, page
from mvp_explorer.views.explore.sliders import MethodKnob, about_curves, curve_method
from mvp_explorer.views.export.offline.stops import Stops, coarser, combinations
from mvp_explorer.views.export.offline.table import OfflineFile, Part, PictureTable

Point = tuple[float | None, ...]  # a value for each knob

SAVED_VIEWS = (OVERVIEW, WEAK_SPOTS, CALIBRATION)
SECONDS = 22  # of the processor, for all the pictures
_VIEW = View(naming_flags=without_flags, saved=True)
_TRIALS = 3
_LONGEST_TRIALS = 0.5  # seconds
_MOST_NAMED = 6
# For a reader who was sent the file, and has no manual.
_METHODS = {
    "mvp": "MVP (multivalid prediction) counts its misses in each group that it is told of.",
    "adaptive": "Adaptive MVP is MVP Explorer’s own extension of MVP, which learns more quickly.",
    "aci": "ACI (adaptive conformal inference) widens its sets after a miss, and ignores groups.",
    "split": "Split conformal, the standard method, takes one threshold from all past errors.",
}
_WORDS = (
    "Coverage is the share of outcomes that lie in their set. A method’s threshold says how far "
    "its set reaches, and so decides its width.",
    "The curve behind a knob shows how far the worst group is from the target, in percentage "
    "points, at each of the knob’s stops.",
)


@dataclass(frozen=True)
class _Drawn:
    views: dict[str, dict[str, Part]]
    sliders: Sliders
    worst_group_error: float | None  # None where the curves' method has failed


def explore_file(result: Result, full: Stops, progress: Progress = ignore_progress) -> OfflineFile:
    """A trial of each knob tells for how many of the `full` stops there is time."""
    progress(0, "Choosing the knobs’ stops")
    stops = coarser(full, {name: _seconds_to_move(result, name, full) for name in full}, SECONDS)
    table = PictureTable()
    count = combinations(stops)
    drawn: dict[Point, _Drawn] = {}
    there = result
    # The first knob changes least often, and a method is played again only if its own have moved.
    for point in product(*stops.values()):
        there = _moved(there, dict(zip(stops, point, strict=True)))
        drawn[point] = _draw(there, stops, curve_method(result), table)
        progress(len(drawn) / count, f"{len(drawn):,} of {count:,} settings")
    about = _about(result, stops, is_coarser=stops != full)
    footer = table.hold(Grid([Panel(id="about", html=_footer(result, stops, about))]))
    titles = {name: name for name in SAVED_VIEWS}
    tabs = {name: table.hold(tabs_grid("view", titles, name)) for name in SAVED_VIEWS}
    for point, at_point in drawn.items():
        sliders = table.hold(Grid([_with_curves(point, drawn)]))
        for name, boards in at_point.views.items():
            top = {"sliders": sliders, "heading": boards["heading"], "tabs": tabs[name]}
            values = {"view": name, **dict(zip(stops, point, strict=True))}
            table.add(values, {**top, **boards, "about": footer})
    return OfflineFile(table.as_html(f"MVP Explorer: {result.setup.stream.title}"), about)


def _moved(earlier: Result, values: dict[str, float | None]) -> Result:
    return after_move(earlier, earlier.settings.with_options(values))


def _draw(result: Result, stops: Stops, lead: str, table: PictureTable) -> _Drawn:
    views = {
        name: {place: table.hold(grid) for place, grid in page(result, name, _VIEW).items()}
        for name in SAVED_VIEWS
    }
    knobs = [_knob(result, name, values) for name, values in stops.items()]
    sliders = Sliders(id="sliders", knobs=knobs, live=True, about_curves=about_curves(result))
    summary = result.summaries.get(lead)
    return _Drawn(views, sliders, summary.worst_group_error if summary else None)


def _knob(result: Result, name: str, values: list[float | None]) -> Knob:
    if name not in result.settings.numbers_of_methods():
        of_data = Knob.of(name, result.settings.knobs()[name])
        return replace(of_data, stops=sorted(values, key=lambda value: value or 0), has_curve=True)
    knob = MethodKnob(name, result.settings, result)
    in_order = sorted(values, key=lambda value: knob.automatic if value is None else value)
    return replace(knob.shown(with_curve=False), stops=in_order)


def _with_curves(point: Point, drawn: dict[Point, _Drawn]) -> Sliders:
    """A curve goes through the knob's stops, so the file's own runs give it."""
    sliders = drawn[point].sliders
    knobs = []
    for place, knob in enumerate(sliders.knobs):
        along = [(*point[:place], value, *point[place + 1 :]) for value in knob.stops]
        errors = [drawn[there].worst_group_error for there in along]
        curve = [(stop, error) for stop, error in enumerate(errors) if error is not None]
        knobs.append(replace(knob, curve=curve if knob.has_curve and curve else None))
    return replace(sliders, knobs=knobs)


def _seconds_to_move(result: Result, name: str, stops: Stops) -> float:
    """The quickest of a few trials, since the first may have to compile or to fill a cache."""
    taken: list[float] = []
    while len(taken) < _TRIALS and sum(taken[1:]) < _LONGEST_TRIALS:
        began = time.thread_time()
        _draw(_moved(result, {name: stops[name][-1]}), stops, "", PictureTable())
        taken.append(time.thread_time() - began)
    return min(taken)


def _footer(result: Result, stops: Stops, about: str) -> Html:
    knobs = [result.settings.knobs()[name] for name in stops]
    words = [
        *(_METHODS[name] for name in result.runs if name in _METHODS),
        *_WORDS,
        *(f"{knob.title}: {knob.about}" for knob in knobs if knob.about),
    ]
    return joined([tag("b", "What the words mean"), bullets(words), tag("p", about, kind="note")])


def _about(result: Result, stops: Stops, is_coarser: bool) -> str:
    sentences = [
        f"This file holds {combinations(stops):,} settings of the knobs, which were computed "
        "beforehand. A typed value goes to the nearest."
    ]
    if is_coarser:
        sentences.append("This run is slow, so its knobs have fewer stops than usual.")
    fixed = [
        f"{option.title} ({'automatic' if option.value is None else f'{option.value:g}'})"
        for name, option in result.settings.knobs().items()
        if name not in stops
    ]
    if fixed:
        sentences.append(f"It has no knob for {listed(fixed, most=_MOST_NAMED)}.")
    return " ".join(sentences)
