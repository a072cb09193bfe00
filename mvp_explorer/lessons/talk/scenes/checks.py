"""Two further checks of the promise: over time, and for narrow and wide ranges."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import listed
from mvp_core.evaluation.metrics import STRETCH
from mvp_explorer.experiments.by_width import WidthBins
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.talk.options import Option, improves_worst_stretch
from mvp_explorer.lessons.talk.pictures import Bar, Columns, Line, Lines, Pane, Scene
from mvp_explorer.lessons.talk.scenes.remedies import in_a_sentence, introduction
from mvp_explorer.lessons.talk.scenes.stage import Stage, tone_of
from mvp_explorer.lessons.talk.vocabulary import number

_POINTS = 200
_MOST_TICKS = 6
_PERIODS = (("Y", "%Y", 3), ("M", "%b", 4), ("D", "%d %b", 2), ("h", "%H:%M", 0))


def stretch(stage: Stage) -> Scene | None:
    """In the main talk only if the decision rests on it."""
    story = stage.story
    if not story.has_stretches:
        return None
    before = story.unsteady_rival or story.today
    after = story.recommendation if story.unsteady_rival else story.remedy
    words = stage.words
    caption = f"The share inside their {words.range}, of {STRETCH} {words.cases} in a row."
    notes = (
        "A promise is for the long run, and some wobble is luck. No method can see a shock before "
        "its first outcomes come back. MVP starts from nothing and never forgets, so it is slow at "
        "first, and slow when the world changes at once."
    )
    if after not in (story.remedy, story.today):
        _, more = introduction(stage, after)
        caption = f"{in_a_sentence(stage, after)} {caption}"
        notes = f"{more} {notes}"
    return Scene(
        "stretch",
        after.name,
        about_stretches(stage, before, after),
        caption,
        _lines(stage, before, after),
        notes,
        in_appendix=not story.unsteady_rival,
    )


def about_stretches(stage: Stage, before: Option, after: Option) -> str:
    earlier, later = (stage.words.share(each.verdict.lowest_stretch) for each in (before, after))
    if not (before.verdict.stretch_is_short or after.verdict.stretch_is_short):
        return f"Luck alone could explain the worst spells: {earlier} and {later}."
    if improves_worst_stretch(after.verdict, before.verdict):
        verb = "softens" if after.verdict.stretch_is_short else "mends"
        return f"{stage.subject(after)} {verb} the worst spell: {later}, up from {earlier}."
    if before.verdict.stretch_is_short and after.verdict.stretch_is_short:
        return f"Both can fail for a while: {earlier} and {later} in their worst spells."
    failing, share = (after, later) if after.verdict.stretch_is_short else (before, earlier)
    return f"{stage.subject(failing)} can fail for a while: {share} in its worst spell."


def _lines(stage: Stage, *options: Option) -> Lines:
    rounds = stage.story.result.setup.rounds

    def place(positions: Floats) -> Floats:
        """A stretch stands at its middle round."""
        return (positions - STRETCH // 2) / (rounds - STRETCH)

    lines = []
    for option in options:
        middles, coverage = stage.story.stretches(option)
        points = np.c_[place(middles.astype(np.float64)), coverage]
        worst = int(coverage.argmin())
        even = np.linspace(0, len(coverage) - 1, _POINTS).astype(np.int64)
        first, last = option.run.worst_stretch[[0, -1]] - option.run.setup.warm_up
        line = Line(
            stage.words.heading(option.name),
            option.name,
            [(x, y) for x, y in points[np.unique(np.append(even, worst))].tolist()],
            (float(points[worst, 0]), float(coverage[worst])),
            stage.words.share(option.verdict.lowest_stretch),
            stage.words.when(int(first), int(last)),
            option.verdict.stretch_is_short,
        )
        lines.append(line)
    shares = [stage.target, *(y for line in lines for _, y in line.points)]
    reach = max(max(shares) - min(shares), 0.02)
    ticks = [(at / (rounds - STRETCH), text) for at, text in _ticks(stage, rounds - STRETCH)]
    low, high = min(shares) - 0.18 * reach, max(shares) + 0.03 * reach
    return Lines(lines, low, high, stage.target, stage.words.target, ticks)


def _ticks(stage: Stage, last: int) -> list[tuple[int, str]]:
    """Counted from the middle of the first stretch."""
    middle = STRETCH // 2
    if stage.words.dates is None:
        step = max(int(float(f"{2 * last / _MOST_TICKS:.1g}")), 1)
        counts = (count for count in range(step, middle + int(0.9 * last), step) if count >= middle)
        return [(count - middle, f"{count:,}") for count in counts]
    shown = stage.words.dates[middle : last + middle].tz_localize(None)
    dates = pd.DatetimeIndex(np.maximum.accumulate(shown.to_numpy()))
    for period, pattern, fewest in _PERIODS:
        starts = 1 + np.flatnonzero(np.diff(dates.to_period(period).astype("int64")))
        if len(starts) >= fewest:
            if period == "M" and dates[0].year != dates[-1].year:
                pattern += " %Y"
            break
    room = last / _MOST_TICKS * (0.8 if pattern in ("%b", "%Y") else 1.5)
    ticks: list[tuple[int, str]] = []
    for start in starts.tolist():
        if start <= last - room / 2 and (not ticks or start - ticks[-1][0] >= room):
            ticks.append((start, dates[start].strftime(pattern)))
    return ticks


def by_width(stage: Stage) -> Scene | None:
    if not (both := stage.story.by_width):
        return None
    words = stage.words
    reach = min(stage.target, 1 - stage.target) / 4
    shares = [stage.target - reach, stage.target + reach, *both[0].coverage, *both[1].coverage]
    panes = [
        Pane(
            words.heading(bins.method) + (" (ACI)" if bins.method == "aci" else ""),
            [_bin(stage, bins, index) for index in range(len(bins))],
            float(min(shares)),
            float(max(shares)),
            stage.target,
            stage.promise_text,
            (f"← {words.narrower}", f"{words.wider} →"),
        )
        for bins in both
    ]
    about_aci = (
        " The popular rival is adaptive conformal inference (ACI). It widens after a miss and "
        "narrows after a hit, which keeps its average right."
    )
    return Scene(
        "by-width",
        "mvp",
        _about_widths(stage, *both),
        f"The share of {words.cases} inside their {words.range}, by its size in {words.unit}. "
        "Red is too few, and grey is waste.",
        Columns(panes),
        f"People act on a tight {words.range}, so it must be as safe as a loose one. A method can "
        "keep its promise on average by missing often with the one and seldom with the other. MVP "
        "also keeps score for each size of margin that it has used."
        + (about_aci if both[0].method == "aci" else ""),
        in_appendix=True,
    )


def _bin(stage: Stage, bins: WidthBins, index: int) -> Bar:
    coverage = float(bins.coverage[index])
    is_empty = bins.empty_shares[index] == 1
    return Bar(
        "empty" if is_empty else number(bins.widths[index]),
        coverage,
        stage.words.share(coverage),
        bins.method,
        tone_of(bins.short[index], bins.over_covered[index]),
        stressed=index == bins.worst_failing_bin,
    )


def _about_widths(stage: Stage, rival: WidthBins, mvp: WidthBins) -> str:
    words = stage.words
    ranges = f"{words.range}s"
    failing = [bins for bins in (rival, mvp) if bins.short.any()]
    worst = [(bins, bins.worst_failing_bin or 0) for bins in failing]
    if all(bins.empty_shares[index] == 1 for bins, index in worst):
        shares = (f"{percent(b.sizes[i] / b.rounds)} with {words.name(b.method)}" for b, i in worst)
        return f"Some {ranges} are empty, and always miss: {listed(shares)}."
    which = f"The {words.narrowest}" if not any(index for _, index in worst) else "Some"
    shares = (f"{words.share(b.coverage[i])} with {words.name(b.method)}" for b, i in worst)
    return f"{which} {ranges} get only {listed(shares)}."
