"""One bar per group: how far it is from the promise, and how wide its ranges are."""

import math
from functools import partial

import numpy as np

from lessons.talk.claims import dearest_group
from lessons.talk.runs import Story
from lessons.talk.standing import Standing, slack
from lessons.talk.words import heading, like
from views.common.markup import Html, tag
from views.common.sheet import box

_MOST_GROUPS = 7
_ONE_LINE = 28  # letters


def shown_groups(story: Story) -> list[int]:
    """The same in every scene: those that a title can name, and then the furthest off."""
    today = story.today
    mvp = story.standings["mvp"]
    named = [one.let_down for one in (today, mvp, story.standings["conservative"])]
    named.append(dearest_group(story))
    if story.groups:
        for end, one in ((min, today), (min, mvp), (max, mvp)):
            named.append(end(story.groups, key=one.coverage.__getitem__))
    rest = sorted(story.groups, key=lambda group: -abs(today.coverage[group] - today.target))
    chosen = [group for group in dict.fromkeys([*named, *rest]) if group in story.groups]
    return sorted(filter(None, chosen[:_MOST_GROUPS]), key=today.coverage.__getitem__)


def coverage_bars(story: Story, one: Standing) -> Html:
    """Bars leave the promise to either side, on one scale for the whole talk."""
    groups = shown_groups(story)
    target = one.target
    today = story.today
    drawn = [today, *(story.standings[name] for name in ("conservative", "mvp"))]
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
        gap = one.coverage[group] - target
        label = story.words.share(one.coverage[group])
        verdict = "short" if one.broken[group] else "waste" if gap > slack(target) else "kept"
        excuse = tag("small", "may be luck " * bool(verdict == "kept" and gap < -slack(target)))
        marks = [bar("bar", one.coverage[group], tag("b", excuse, label))]
        if one is not today and group == today.let_down and not one.broken[group]:
            was = tag("small", f"was {story.words.share(today.coverage[group])}")
            marks.insert(0, bar("ghost", today.coverage[group], was))
        recedes = one.let_down in groups and one.let_down != group
        rows.append(_row(story, group, verdict + " recedes" * recedes, *marks))
    sides = box(
        "promise",
        tag("span", f"Promise: {story.words.target}"),
        tag("i", "← too few: broken", kind="short"),
        tag("i", "too many: waste →", kind="waste"),
        left=place(target),
    )
    return _table(story, "sided", rows, box("over", sides))


def width_bars(story: Story) -> Html:
    """MVP's widths, with today's as a tick on each bar."""
    own = story.standings["mvp"]
    today = story.today
    groups = [0, *shown_groups(story)]
    dearest = dearest_group(story)
    widest = np.nan_to_num([own.widths[groups], today.widths[groups]]).max() or 1.0

    fine = partial(like, today.width)

    def length(width: float) -> float:
        return float(0.84 * width / widest) if math.isfinite(width) else 0.84

    rows = []
    for group in groups:
        now = own.widths[group]
        before = today.widths[group]
        first = not group
        text = f"MVP: {fine(now)}" if first else fine(now)
        name = tag("span", f"{heading(today.method)}: {fine(before)}") if first else ""
        change = fine(abs(now - before))
        if change != fine(0):
            change = f"{'+' if now > before else '−'}{change}"
        marks = (
            box("bar", tag("em", text, kind="outside" * (length(now) < 0.3)), width=length(now)),
            box("tick", name, left=length(before), _at=length(before)),
            box("change", change * math.isfinite(now - before), left=0.86),
        )
        rows.append(_row(story, group, "kept" + " recedes" * (group not in (0, dearest)), *marks))
    return _table(story, "widths", rows)


def _table(story: Story, kind: str, rows: list[Html], *over: Html) -> Html:
    letters = max(len(story.words.group(group)) for group in (0, *shown_groups(story)))
    return box(f"rows {kind}", *rows, *over, _letters=str(letters), _rows=str(len(rows)))


def _row(story: Story, group: int, kind: str, *marks: Html) -> Html:
    watched = "" if story.result.setup.groups[group].protected or not group else "only watched"
    text = story.words.group(group)
    name = box("name" + " long" * (len(text) > _ONE_LINE), text, tag("small", watched))
    return box(f"row {kind}", name, box("track", *marks))
