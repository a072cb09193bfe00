"""The promise over time, with each method's worst spell marked."""

import numpy as np
import pandas as pd

from lessons.talk.runs import Story
from lessons.talk.standing import Standing
from lessons.talk.words import heading
from mvp_core.arrays import Floats, Ints
from views.common.markup import Html, tag
from views.common.sheet import box
from views.common.style import look

_POINTS = 200
_MOST_TICKS = 12
_PERIODS = (("Y", "%Y", 3), ("M", "%b", 4), ("D", "%d %b", 2), ("h", "%H:%M", 0))


def over_time(story: Story, *drawn: Standing) -> Html:
    """One pane per method, all on one scale."""
    target = story.result.target
    words = story.words
    values = np.append([one.spells for one in drawn], target)
    reach = max(np.ptp(values), 0.02)
    floor = values.min() - 0.16 * reach
    top = values.max() + 0.03 * reach
    last = len(drawn[0].spells) - 1
    alone = len(drawn) == 1

    def up(coverage: float) -> float:
        return float((coverage - floor) / (top - floor))

    def pane(one: Standing) -> Html:
        kept = _turning_points(one.spells)
        worst = int(one.spells.argmin())
        points = (f"{1000 * i / last:.1f},{1000 * (1 - up(one.spells[i])):.0f}" for i in kept)
        line = tag("polyline", points=" ".join(points))
        side = "leftward" if worst > last / 2 else "rightward"
        about = f"· {words.when(worst, story.spell_length)}" if alone else "at worst"
        label = tag("span", tag("b", words.share(one.worst_spell)), f" {about}")
        ticks = _ticks(story, last, _MOST_TICKS // len(drawn))
        return box(
            "pane",
            "" if alone else box("floor", height=up(one.worst_spell)),
            tag("svg", line, viewBox="0 0 1000 1000", preserveAspectRatio="none"),
            tag("h3", heading(one.method)),
            box(
                f"worst {side}" + " short" * (alone and one.bad_spell),
                label,
                left=worst / last,
                bottom=up(one.worst_spell),
            ),
            *(box("date", text, left=at / last) for at, text in ticks),
            _ink=look(one.method).color,
        )

    promise = box("level", box("before", "Promise", tag("b", words.target)), bottom=up(target))
    return box("spells", *map(pane, drawn), promise)


def _turning_points(spells: Floats) -> Ints:
    """Few enough to draw, with the lowest among them."""
    even = np.linspace(0, len(spells) - 1, _POINTS).astype(np.int64)
    return np.unique(np.append(even, spells.argmin()))


def _ticks(story: Story, last: int, most: int) -> list[tuple[int, str]]:
    """A spell stands at its middle round."""
    middle = story.spell_length // 2
    if story.words.dates is None:
        step = max(int(float(f"{2 * last / most:.1g}")), 1)
        counts = (count for count in range(step, last + middle, step) if count >= middle)
        return [(count - middle, f"{count:,}") for count in counts]
    shown = story.words.dates[middle : last + middle].tz_localize(None)
    dates = pd.DatetimeIndex(np.maximum.accumulate(shown.to_numpy()))
    for period, pattern, fewest in _PERIODS:
        starts = 1 + np.flatnonzero(np.diff(dates.to_period(period).astype("int64")))
        if len(starts) >= fewest:
            pattern += " %Y" * (period == "M" and dates[0].year != dates[-1].year)
            break
    room = last / most * (0.8 if pattern in ("%b", "%Y") else 1.5)
    ticks: list[tuple[int, str]] = []
    for start in starts.tolist():
        if start <= last - room / 2 and (not ticks or start - ticks[-1][0] >= room):
            ticks.append((start, dates[start].strftime(pattern)))
    return ticks
