"""The pictures that are made of bars, as HTML. Marks are placed by their share of a box."""

import math

from mvp_explorer.lessons.talk.pictures import (
    ROOM_OF_COLUMNS,
    Bar,
    Bars,
    Columns,
    Decision,
    Pane,
    Stops,
)
from mvp_explorer.views.common.markup import Html, box, classes, tag
from mvp_explorer.views.present.palette import color_of

_ONE_LINE = 28  # letters


def _kind(bar: Bar, pane: Pane) -> str:
    return classes(bar.tone, stressed=bar.stressed, recedes=pane.recedes(bar))


def bars(picture: Bars) -> Html:
    first = picture.panes[0]
    names = [
        box(classes("name", _kind(bar, first), long=len(bar.label) > _ONE_LINE), bar.label)
        for bar in first.bars
    ]
    panes = [_lying(pane, len(picture.panes)) for pane in picture.panes]
    return box(
        classes("rows", headed=first.heading),
        box("names", *names),
        *panes,
        _letters=str(max(len(bar.label) for bar in first.bars)),
        _rows=str(len(first.bars)),
    )


def _lying(pane: Pane, panes: int) -> Html:
    room = pane.room_among(panes)

    def span(kind: str, one: float, other: float, *content: object) -> Html:
        start, end = sorted(pane.place_of(value, room) for value in (one, other))
        side = "leftward" if one < pane.origin else "rightward"
        return box(f"{kind} {side}", *content, left=start, width=end - start)

    tracks = []
    for bar in pane.bars:
        value = bar.value if math.isfinite(bar.value) else pane.origin
        text = tag("b", tag("span", bar.text), tag("small", bar.aside))
        marks = [span("bar", value, pane.origin, "" if bar.margin else text)]
        if bar.margin:
            marks.append(span("margin", value + bar.margin, max(value - bar.margin, 0), text))
        if bar.before is not None:
            marks.insert(0, span("ghost", bar.before, pane.origin, tag("small", bar.was)))
        tracks.append(box(f"track {_kind(bar, pane)}", *marks, _color=color_of(bar.color)))
    origin = ""
    if pane.origin_label:
        sides = (tag("i", text) for text in pane.sides)
        place = pane.place_of(pane.origin, room)
        origin = box("promise", tag("span", pane.origin_label), *sides, left=place, _at=place)
    return box("tracks", tag("h3", pane.heading), *tracks, origin)


def columns(picture: Columns) -> Html:
    def column(pane: Pane, bar: Bar) -> Html:
        origin = pane.place_of(pane.origin, ROOM_OF_COLUMNS)
        low, high = sorted((pane.place_of(bar.value, ROOM_OF_COLUMNS), origin))
        direction = "downward" if bar.value < pane.origin else "upward"
        mark = box(f"bar {direction}", tag("b", bar.text), bottom=low, height=high - low)
        is_in_the_middle = pane is picture.panes[0] and bar is pane.bars[-1]
        promise = tag("span", pane.origin_label) if is_in_the_middle else ""
        shaft = box("shaft", mark, box("level", promise, bottom=origin))
        return box(f"bin {_kind(bar, pane)}", shaft, tag("span", bar.label))

    def side(pane: Pane) -> Html:
        return box(
            "side",
            tag("h3", pane.heading),
            box("bins", *(column(pane, bar) for bar in pane.bars)),
            box("ends", *(tag("span", text) for text in pane.sides)),
            _color=color_of(pane.bars[0].color),
        )

    return box("by-width", *map(side, picture.panes))


def at_stop(picture: Stops, promise: int, *content: object, kind: str = "") -> Html:
    """What the browser marks as `chosen` while the slider stands at this promise."""
    kind = classes(kind, chosen=promise == picture.chosen)
    return tag("div", *content, kind=kind.strip(), **{"data-stop": str(promise)})


def stops(picture: Stops) -> Html:
    first, *_, last = (stop.promise for stop in picture.stops)
    marks = []
    for stop in picture.stops:
        kind = classes("column", unbounded=math.isinf(stop.value))
        column = box(kind, tag("b", stop.text), height=min(stop.value / picture.highest, 1))
        kind = classes("stop", marked=picture.is_marked(stop))
        label = tag("span", f"{stop.promise}%")
        marks.append(at_stop(picture, stop.promise, column, label, kind=kind))
    slider = Html(
        '<input type="range" aria-label="Promise" autocomplete="off" '
        f'min="{first}" max="{last}" value="{picture.chosen}">'
    )
    about = box("about", picture.about, tag("small", "Drag the promise ↓"))
    return box("prices", about, box("stops", *marks), slider)


def decision(picture: Decision) -> Html:
    letters = max(len(pane.bars[0].text) for pane in picture.panes) * len(picture.panes) / 3
    cards = box("numbers", *map(_card, picture.panes), _letters=f"{letters:.1f}")
    return box("decision", cards, tag("ol", *(tag("li", step) for step in picture.steps)))


def _card(pane: Pane) -> Html:
    """Shares are drawn from 0 to 100%."""
    full = 1.0 if pane.origin else pane.high
    pairs = [
        box(
            "pair",
            box("says", tag("span", bar.label), tag("b", bar.text)),
            box("bar", width=bar.value / full if math.isfinite(bar.value) else 1.0),
            _color=color_of(bar.color),
        )
        for bar in pane.bars
    ]
    tick = box("tick", tag("span", "Promise"), left=pane.origin) if pane.origin else ""
    figure = tag("strong", pane.bars[0].text)
    return box("card", figure, tag("p", pane.heading), box("pairs", *pairs, tick))
