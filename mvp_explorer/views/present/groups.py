"""One bar per group: how far it is from the promise, and how wide its ranges are."""

import math
from functools import partial

import numpy as np

from mvp_core.evaluation.verdicts import Verdict, looks_short
from mvp_explorer.lessons.talk.claims import dearest_group
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.lessons.talk.vocabulary import heading, like
from mvp_explorer.views.common.markup import Html, box, classes, tag

_MOST_GROUPS = 7
_ONE_LINE = 28  # letters


def shown_groups(story: Story) -> list[int]:
    """The same in every scene: those that a title can name, and then the furthest off."""
    baseline = story.baseline
    mvp = story.verdicts["mvp"]
    named = [
        verdict.worst_failing_group for verdict in (baseline, mvp, story.verdicts["conservative"])
    ]
    named.append(dearest_group(story))
    if story.groups:
        for end, verdict in ((min, baseline), (min, mvp), (max, mvp)):
            named.append(end(story.groups, key=verdict.coverage.__getitem__))
    rest = sorted(story.groups, key=lambda group: -abs(baseline.coverage[group] - baseline.target))
    chosen = [group for group in dict.fromkeys([*named, *rest]) if group in story.groups]
    return sorted(filter(None, chosen[:_MOST_GROUPS]), key=baseline.coverage.__getitem__)


def coverage_bars(story: Story, verdict: Verdict) -> Html:
    """Bars leave the promise to either side, on one scale for the whole talk."""
    groups = shown_groups(story)
    target = verdict.target
    baseline = story.baseline
    drawn = [baseline, *(story.verdicts[name] for name in ("conservative", "mvp"))]
    gaps = np.array([other.coverage[groups] for other in drawn]) - target
    reach = max(np.ptp(np.append(gaps, 0)), min(target, 1 - target))
    left = max(-gaps.min(), 0.4 * reach)
    right = max(gaps.max(), 0.4 * reach)

    def place(coverage: float) -> float:
        return float(0.1 + 0.8 * (coverage - target + left) / (left + right))

    def bar(kind: str, coverage: float, *label: object) -> Html:
        start, end = sorted((place(coverage), place(target)))
        side = "leftward" if coverage < target else "rightward"
        return box(f"{kind} {side}", *label, left=start, width=end - start)

    rows = []
    for group in groups:
        label = story.words.share(verdict.coverage[group])
        may_be_luck = looks_short(verdict.coverage[group], target) and not verdict.short[group]
        excuse = tag("small", "may be luck " if may_be_luck else "")
        marks = [bar("bar", verdict.coverage[group], tag("b", excuse, label))]
        if (
            verdict is not baseline
            and group == baseline.worst_failing_group
            and not verdict.short[group]
        ):
            was = tag("small", f"was {story.words.share(baseline.coverage[group])}")
            marks.insert(0, bar("ghost", baseline.coverage[group], was))
        recedes = verdict.worst_failing_group in groups and verdict.worst_failing_group != group
        kind = classes(
            short=verdict.short[group],
            waste=verdict.over_covered[group],
            kept=not (verdict.short[group] or verdict.over_covered[group]),
            recedes=recedes,
        )
        rows.append(_row(story, group, kind, *marks))
    sides = box(
        "promise",
        tag("span", f"Promise: {story.words.target}"),
        tag("i", "← too few: broken", kind="short"),
        tag("i", "too many: waste →", kind="waste"),
        left=place(target),
    )
    return _table(story, "sided", rows, box("over", sides))


def width_bars(story: Story) -> Html:
    """MVP's widths, with the baseline's as a tick on each bar."""
    mvp = story.verdicts["mvp"]
    baseline = story.baseline
    groups = [0, *shown_groups(story)]
    dearest = dearest_group(story)
    widest = np.nan_to_num([mvp.widths[groups], baseline.widths[groups]]).max() or 1.0

    fine = partial(like, baseline.width)

    def length(width: float) -> float:
        return float(0.84 * width / widest) if math.isfinite(width) else 0.84

    rows = []
    for group in groups:
        now = mvp.widths[group]
        before = baseline.widths[group]
        first = not group
        text = f"MVP: {fine(now)}" if first else fine(now)
        name = tag("span", f"{heading(baseline.method)}: {fine(before)}") if first else ""
        change = fine(abs(now - before))
        if change != fine(0):
            change = f"{'+' if now > before else '−'}{change}"
        marks = (
            box("bar", tag("em", text, kind=classes(outside=length(now) < 0.3)), width=length(now)),
            box("tick", name, left=length(before), _at=length(before)),
            box("change", change if math.isfinite(now - before) else "", left=0.86),
        )
        rows.append(_row(story, group, classes("kept", recedes=group not in (0, dearest)), *marks))
    return _table(story, "widths", rows)


def _table(story: Story, kind: str, rows: list[Html], *over: Html) -> Html:
    letters = max(len(story.words.group(group)) for group in (0, *shown_groups(story)))
    return box(f"rows {kind}", *rows, *over, _letters=str(letters), _rows=str(len(rows)))


def _row(story: Story, group: int, kind: str, *marks: Html) -> Html:
    watched = "" if story.result.setup.groups[group].protected or not group else "only watched"
    text = story.words.group(group)
    name = box(classes("name", long=len(text) > _ONE_LINE), text, tag("small", watched))
    return box(f"row {kind}", name, box("track", *marks))
