"""The promise over time, with each method's worst stretch marked."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.lessons.talk.vocabulary import heading
from mvp_explorer.views.common.markup import Html, box, classes, tag
from mvp_explorer.views.common.style import method_style

_POINTS = 200
_MOST_TICKS = 12
_PERIODS = (("Y", "%Y", 3), ("M", "%b", 4), ("D", "%d %b", 2), ("h", "%H:%M", 0))


def over_time(story: Story, *drawn: Verdict) -> Html:
    """One pane per method, all on one scale."""
    target = story.result.target
    words = story.words
    stretches = {verdict.method: story.stretches(verdict.method) for verdict in drawn}
    values = np.append(list(stretches.values()), target)
    reach = max(np.ptp(values), 0.02)
    floor = values.min() - 0.16 * reach
    top = values.max() + 0.03 * reach
    alone = len(drawn) == 1

    def height(coverage: float) -> float:
        return float((coverage - floor) / (top - floor))

    def pane(verdict: Verdict) -> Html:
        coverage = stretches[verdict.method]
        last = len(coverage) - 1
        worst = int(coverage.argmin())
        points = (
            f"{1000 * i / last:.1f},{1000 * (1 - height(coverage[i])):.0f}"
            for i in _points_to_draw(coverage)
        )
        line = tag("polyline", points=" ".join(points))
        side = "leftward" if worst > last / 2 else "rightward"
        about = f"· {words.when(worst, STRETCH)}" if alone else "at worst"
        label = tag("span", tag("b", words.share(verdict.lowest_stretch)), f" {about}")
        ticks = _ticks(story, last, _MOST_TICKS // len(drawn))
        return box(
            "pane",
            "" if alone else box("floor", height=height(verdict.lowest_stretch)),
            tag("svg", line, viewBox="0 0 1000 1000", preserveAspectRatio="none"),
            tag("h3", heading(verdict.method)),
            box(
                classes("worst", side, short=alone and verdict.stretch_is_short),
                label,
                left=worst / last,
                bottom=height(verdict.lowest_stretch),
            ),
            *(box("date", text, left=at / last) for at, text in ticks),
            _color=method_style(verdict.method).color,
        )

    promise = box("level", box("before", "Promise", tag("b", words.target)), bottom=height(target))
    return box("stretches", *map(pane, drawn), promise)


def _points_to_draw(coverage: Floats) -> Ints:
    """Few enough to draw, with the lowest among them."""
    even = np.linspace(0, len(coverage) - 1, _POINTS).astype(np.int64)
    return np.unique(np.append(even, coverage.argmin()))


def _ticks(story: Story, last: int, most: int) -> list[tuple[int, str]]:
    """A stretch stands at its middle round."""
    middle = STRETCH // 2
    if story.words.dates is None:
        step = max(int(float(f"{2 * last / most:.1g}")), 1)
        counts = (count for count in range(step, last + middle, step) if count >= middle)
        return [(count - middle, f"{count:,}") for count in counts]
    shown = story.words.dates[middle : last + middle].tz_localize(None)
    dates = pd.DatetimeIndex(np.maximum.accumulate(shown.to_numpy()))
    for period, pattern, fewest in _PERIODS:
        starts = 1 + np.flatnonzero(np.diff(dates.to_period(period).astype("int64")))
        if len(starts) >= fewest:
            if period == "M" and dates[0].year != dates[-1].year:
                pattern += " %Y"
            break
    room = last / most * (0.8 if pattern in ("%b", "%Y") else 1.5)
    ticks: list[tuple[int, str]] = []
    for start in starts.tolist():
        if start <= last - room / 2 and (not ticks or start - ticks[-1][0] >= room):
            ticks.append((start, dates[start].strftime(pattern)))
    return ticks
