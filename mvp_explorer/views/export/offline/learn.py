"""Learn as one file, with every picture that its knobs and buttons can reach."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mvp_explorer.data.source import Progress, ignore_progress
from mvp_explorer.lessons.learn.calibration import DRAWS, MOST_PAST
from mvp_explorer.lessons.learn.combinations import MOST_TRAITS
from mvp_explorer.lessons.learn.shift import CALM, DELIVERIES
from mvp_explorer.views.common.blocks import Grid, Panel, Sliders
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.export.offline.table import OfflineFile, PictureTable
from mvp_explorer.views.learn.chapter import Chapter
from mvp_explorer.views.learn.page import CHAPTERS, contents_grid

Values = dict[str, Sequence[float]]

_STEPS = 25
_ROUNDS = 200
# By chapter. They hold the values that the lesson's exercises need.
_STOPS: dict[str, Values] = {
    "split": {
        "delta": (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5),
        "n": (1, 3, 5, 8, 9, 12, 18, 19, 30, 50, 100, 200, MOST_PAST),
    },
    "luck": {"delta": (0.05, 0.1, 0.2), "n": (10, 20, 50, 100, MOST_PAST)},
    "groups": {"rain": (1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0), "traits": range(1, MOST_TRAITS + 1)},
    "shift": {
        "gamma": (0.0005, 0.002, 0.01, 0.05, 0.2),
        "delivery": (1, *range(50, DELIVERIES + 1, 50)),
    },
}
# Where only buttons lead.
_BETWEEN_STOPS: dict[str, Values] = {
    "luck": {"draws": (*range(1, 41), 100, 300, DRAWS), "filling_from": (1, 30)},
    "shift": {"delivery": (*range(1, _STEPS + 1), *range(CALM, CALM + _STEPS + 1))},
    "mvp": {"round": range(1, _ROUNDS + 1)},
}
_ABOUT = (
    "This file’s pictures were computed beforehand, so a knob or a button stops only where there "
    f"is one. It has the first {_ROUNDS} rounds of the last chapter."
)
_ACTION = re.compile(r'data-action="([^"]*)"')


class _Picture(NamedTuple):
    grid: Grid
    links: dict[str, Chapter]  # by action


def learn_file(progress: Progress = ignore_progress) -> OfflineFile:
    table = PictureTable()
    footer = table.hold(Grid([Panel(id="about", html=tag("p", _ABOUT, kind="note"))]))
    for number, name in enumerate(CHAPTERS):
        progress(number / len(CHAPTERS), f"Chapter {number + 1} of {len(CHAPTERS)}")
        pictures = _reachable(name)
        opening, *others = pictures
        # Alike pictures must lie side by side, since gzip looks back only 32 kB.
        in_order = [opening, *sorted(others, key=_rank)]
        numbers = {chapter: len(table) + place for place, chapter in enumerate(in_order)}
        tabs = table.hold(contents_grid(name))
        for chapter in in_order:
            grid, links = pictures[chapter]
            table.add(
                {"chapter": name} | {key: each.value for key, each in chapter.options().items()},
                {"tabs": tabs, "chapter": table.hold(grid), "about": footer},
                {action: numbers[target] for action, target in links.items()},
                passing=chapter != chapter.moved({}),
            )
    return OfflineFile(table.as_html("MVP Explorer: Learn"), _ABOUT)


def _rank(chapter: Chapter) -> list[Any]:
    return [value or 0 for _, value in reversed(list(chapter))]


def _reachable(name: str) -> dict[Chapter, _Picture]:
    """The opening comes first."""
    stops = _STOPS.get(name, {})
    between = _BETWEEN_STOPS.get(name, {})
    held: Values = {key: [*stops.get(key, ()), *between.get(key, ())] for key in stops | between}
    pictures: dict[Chapter, _Picture] = {}
    waiting = [CHAPTERS[name]()]
    while waiting:
        chapter = waiting.pop()
        if chapter not in pictures:
            pictures[chapter] = _picture(chapter, stops, held)
            waiting += pictures[chapter].links.values()
            waiting += (chapter.moved({key: value}) for key in stops for value in stops[key])
    return pictures


def _picture(chapter: Chapter, stops: Values, held: Values) -> _Picture:
    """A button that would leave the file's pictures is switched off, as at the end of its way."""
    grid = chapter.grid()
    links = {}
    for action in _actions(grid):
        verb, _, argument = action.partition(":")
        wanted = chapter.after(verb, argument)
        target = _snapped(chapter, wanted, held)
        if target != chapter or wanted == chapter:
            links[action] = target

    def switched(found: re.Match[str]) -> str:
        return found[0] if html.unescape(found[1]) in links else f"{found[0]} disabled"

    for block in grid.blocks:
        if isinstance(block, Panel):
            block.html = _ACTION.sub(switched, block.html)
        elif isinstance(block, Sliders):
            block.knobs = [replace(knob, stops=list(stops[knob.name])) for knob in block.knobs]
    if grid.next_action and grid.next_action not in links:
        return _picture(chapter.moved({}), stops, held)
    return _Picture(grid, links)


def _actions(grid: Grid) -> Iterator[str]:
    for block in grid.blocks:
        if isinstance(block, Panel):
            yield from map(html.unescape, _ACTION.findall(block.html))


def _snapped(chapter: Chapter, wanted: Chapter, held: Values) -> Chapter:
    """Each value that a button has moved goes to the nearest one that is held in that direction."""
    changes = {}
    for name, values in held.items():
        now, goal = getattr(chapter, name) or 0, getattr(wanted, name)
        if goal is not None and goal not in values:
            ahead = [value for value in values if (value - now) * (goal - now) > 0]
            changes[name] = min(ahead, key=lambda value: abs(value - goal), default=now)
    return wanted.changed(**changes)
