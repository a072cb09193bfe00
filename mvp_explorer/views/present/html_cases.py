"""The pictures of single cases and of time, as HTML."""

from mvp_explorer.lessons.talk.pictures import Hundred, Line, Lines, Ranges, Shortlist, Shortlists
from mvp_explorer.views.common.markup import Html, box, classes, label_column, tag
from mvp_explorer.views.present.palette import color_of

_LABEL_ROOM = 3  # cases
_MANY_MISSES = 4


def hundred(picture: Hundred) -> Html:
    """The dots are filled column by column, so that the promise is a line between two."""
    inside = round(100 * picture.inside, 1)
    dots = (box("dot", _filled=min(max(inside - dot, 0), 1)) for dot in range(100))
    at = picture.promise
    promise = box("promise", tag("span", picture.promise_text), left=at, _at=at)
    tally = (
        box(kind, tag("b", figure), f" {words}")
        for kind, (figure, words) in (
            ("inside", picture.inside_text),
            ("short", picture.missed_text),
        )
    )
    return box("hundred", box("dots", *dots, promise), box("tally", *tally))


def ranges(picture: Ranges) -> Html:
    def height(value: float) -> float:
        return (value - picture.low) / (picture.high - picture.low)

    columns: list[Html] = []
    labelled = {"above": -_LABEL_ROOM, "below": -_LABEL_ROOM}
    last = picture.cases[-1]
    # The last case has its label beside it, which is enough where many miss.
    labels_end = len(picture.cases) - (0 if last.hit else _LABEL_ROOM)
    if not last.hit and sum(not case.hit for case in picture.cases) > _MANY_MISSES:
        labels_end = 0
    for case in picture.cases:
        side = "above" if case.outcome > case.spans[-1][1] else "below"
        label = ""
        if not case.hit and labelled[side] + _LABEL_ROOM <= len(columns) < labels_end:
            label = "missed"
            labelled[side] = len(columns)
        mark = box("hit" if case.hit else f"miss {side}", tag("span", label))
        spans = (
            box("span", bottom=height(low), height=height(high) - height(low))
            for low, high in case.spans
        )
        columns.append(box("case", *spans, box("at", mark, bottom=height(case.outcome))))
    outcome = tag("b", f"● {picture.outcome_name}")
    our_range = box("inside", tag("b", "Our range"), tag("small", picture.range_aside))
    labels = [
        (height(last.spans[-1][1]) - 0.04, our_range),
        (height(last.outcome), outcome if last.hit else tag("b", "missed", kind="short")),
    ]
    beside = label_column("beside", [(0.06 + 0.88 * at, text) for at, text in labels], gap=0.2)
    above, name, below = picture.zero
    scale = box("before", tag("small", above), name, tag("small", below or "\xa0"))
    return box("ranges", box("zero", scale, bottom=height(0)), *columns, beside)


def shortlists(picture: Shortlists) -> Html:
    def card(case: Shortlist) -> Html:
        chips = [box(classes("chip", right=name == case.truth), name) for name in case.labels]
        if case.more:
            chips.append(tag("small", f"+{case.more:,}"))
        has_room = not case.more and sum(map(len, case.labels)) < 5
        listed = box(classes("chips", large=has_room), *(chips or [tag("small", "empty")]))
        outcome = f"{'✓' if case.hit else '✕'} it was {case.truth}"
        return box(classes("card", short=not case.hit), listed, tag("b", outcome))

    return box("shortlists", *map(card, picture.lists))


def lines(picture: Lines) -> Html:
    def height(coverage: float) -> float:
        return (coverage - picture.low) / (picture.high - picture.low)

    def pane(line: Line) -> Html:
        points = (f"{1000 * x:.1f},{1000 * (1 - height(y)):.0f}" for x, y in line.points)
        drawn = tag("polyline", points=" ".join(points))
        at, lowest = line.worst
        label = tag("span", tag("b", line.worst_text), tag("small", f" {line.worst_aside}"))
        worst = classes("worst", short=line.is_short)
        return box(
            "pane",
            box("floor", height=height(lowest)),
            tag("svg", drawn, viewBox="0 0 1000 1000", preserveAspectRatio="none"),
            tag("h3", line.heading),
            box(worst, label, left=at, bottom=height(lowest), _at=at),
            *(box("date", text, left=place) for place, text in picture.ticks),
            _color=color_of(line.color),
        )

    named = box("before", "Promise", tag("b", picture.promise_text))
    promise = box("level", named, bottom=height(picture.promise))
    return box("stretches", *map(pane, picture.lines), promise)
