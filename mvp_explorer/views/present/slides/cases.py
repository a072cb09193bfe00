"""The pictures of single cases and of time, as native charts and shapes."""

from math import nan
from typing import Any

from pptx.enum.chart import XL_LABEL_POSITION
from pptx.enum.dml import MSO_LINE

from mvp_explorer.lessons.talk.pictures import Hundred, Lines, Ranges, Shortlists
from mvp_explorer.views.present.slides.shapes import (
    Point,
    Text,
    add_text,
    add_xy_chart,
    draw_line,
    draw_markers,
    write,
)
from mvp_explorer.views.present.slides.template import PICTURE, QUIET, Box

_LINE = 0.4
_DOT_ROWS = 5
_CARDS_ACROSS = 5


def ranges(slide: Any, picture: Ranges, color: str) -> None:
    """Each range is a thick line between its two ends."""
    plot = Box(PICTURE.left + 1.4, PICTURE.top, PICTURE.width - 3.4, PICTURE.height)
    span = (0.4, len(picture.cases) + 0.6)
    numbered = list(enumerate(picture.cases, 1))
    ends: list[Point] = [
        (number, end) for number, case in numbered for part in case.spans for end in (*part, nan)
    ]
    parts: dict[str, list[Point]] = {
        "Ranges": ends,
        "Zero": [(end, 0) for end in span],
        "Inside": [(number, case.outcome) for number, case in numbered if case.hit],
        "Missed": [(number, case.outcome) for number, case in numbered if not case.hit],
    }
    about = "Ranges and their outcomes"
    heights = (picture.low, picture.high)
    series = add_xy_chart(slide, plot, plot, about, parts, span, heights)
    draw_line(series["Ranges"].format.line, color, 20, pale=True)
    series["Ranges"].format.line._ln.set("cap", "flat")
    draw_line(series["Zero"].format.line, QUIET, 1)
    series["Zero"].format.line.dash_style = MSO_LINE.DASH
    if "Inside" in series:
        draw_markers(series["Inside"], "", 11)
    if "Missed" in series:
        draw_markers(series["Missed"], "short", 16)
    zero = plot.top + plot.height * picture.high / (picture.high - picture.low)
    above, name, below = picture.zero
    scale = [Text(above, 14, QUIET)], [Text(name)], [Text(below or " ", 14, QUIET)]
    add_text(slide, Box(PICTURE.left - 0.2, zero - 0.5, 1.5, 1), *scale, align="right")
    add_text(
        slide,
        Box(plot.x_at(1) + 0.1, plot.top, 1.9, plot.height),
        [Text("▮ Our range", color=color, bold=True)],
        [Text(picture.range_aside, 14, color)],
        [Text(f"● {picture.outcome_name}", bold=True)],
        [Text("● Missed", color="short", bold=True)],
    )


def hundred(slide: Any, picture: Hundred, color: str) -> None:
    """Markers cannot be partly filled, so the share is rounded to whole dots."""
    plot = Box(PICTURE.left, PICTURE.top + 0.7, PICTURE.width, 3.1)
    dots: list[Point] = [(dot // _DOT_ROWS + 0.5, -(dot % _DOT_ROWS)) for dot in range(100)]
    inside = round(100 * picture.inside)
    across = 100 / _DOT_ROWS
    heights = (0.5 - _DOT_ROWS, 0.5)
    parts: dict[str, list[Point]] = {
        "Inside": dots[:inside],
        "Missed": dots[inside:],
        "Promise": [(across * picture.promise, end) for end in heights],
    }
    series = add_xy_chart(slide, plot, plot, "A hundred dots", parts, (0, across), heights)
    for name, dot_color in (("Inside", color), ("Missed", "short")):
        if name in series:
            draw_markers(series[name], dot_color, 32)
    draw_line(series["Promise"].format.line, "", 2)
    box = Box(min(plot.x_at(picture.promise) - 1.1, plot.x_at(1) - 2), plot.top - _LINE, 2.2, _LINE)
    add_text(slide, box, [Text(picture.promise_text, bold=True)], align="centre")
    tally = Box(plot.left, plot.top + plot.height + 0.1, 0.65 * plot.width, 0.7)
    for box, (figure, words), text_color, align in (
        (tally, picture.inside_text, color, "left"),
        (
            Box(tally.x_at(1), tally.top, 0.35 * plot.width, 0.7),
            picture.missed_text,
            "short",
            "right",
        ),
    ):
        line = [Text(figure, 36, text_color, bold=True), Text(f" {words}", 20, text_color)]
        add_text(slide, box, line, align=align)


def shortlists(slide: Any, picture: Shortlists, color: str) -> None:
    width = PICTURE.width / _CARDS_ACROSS
    height = PICTURE.height / 2
    for index, case in enumerate(picture.lists):
        row, column = divmod(index, _CARDS_ACROSS)
        box = Box(
            PICTURE.left + column * width, PICTURE.top + row * height, width - 0.15, height - 0.15
        )
        size = 32 if sum(map(len, case.labels)) < 5 else 18
        labels = []
        for name in case.labels:
            is_right = name == case.truth
            labels += [Text(name, size, color if is_right else "", is_right), Text(", ", size)]
        labels = labels[:-1] or [Text("empty", color=QUIET)]
        labels.append(Text(f" +{case.more:,}" if case.more else "", 14, QUIET))
        tone = "" if case.hit else "short"
        outcome = Text(f"{'✓' if case.hit else '✕'} it was {case.truth}", 16, tone, bold=True)
        card = add_text(slide, box, labels, [Text(" ")], [outcome], align="centre")
        draw_line(card.line, tone or QUIET, 0.75 if case.hit else 2.5)


def lines(slide: Any, picture: Lines, color: str) -> None:
    margin = 1.2
    width = (PICTURE.width - margin) / len(picture.lines)
    heights = (picture.low, picture.high)
    for index, line in enumerate(picture.lines):
        left = PICTURE.left + margin + index * width
        plot = Box(left + 0.1, PICTURE.top + _LINE, width - 0.3, PICTURE.height - 2 * _LINE)
        frame = Box(left - 0.1, plot.top, width, plot.height + _LINE)
        parts: dict[str, list[Point]] = {
            "Share inside": line.points,
            "Promise": [(0, picture.promise), (1, picture.promise)],
            "Worst": [line.worst],
            "Time": [(place, picture.low) for place, _ in picture.ticks],
        }
        series = add_xy_chart(slide, frame, plot, line.heading, parts, (0, 1), heights)
        draw_line(series["Share inside"].format.line, line.color, 1.75)
        draw_line(series["Promise"].format.line, "", 1.75)
        tone = "short" if line.is_short else line.color
        draw_markers(series["Worst"], tone, 14)
        for place, (_, text) in enumerate(picture.ticks):
            label = series["Time"].points[place].data_label
            write(label.text_frame, [[Text(text, 14, QUIET)]])
            label.position = XL_LABEL_POSITION.BELOW
        heading = [Text(line.heading, 20, line.color, bold=True)]
        add_text(slide, plot._replace(top=PICTURE.top, height=_LINE), heading)
        at, lowest = line.worst
        worst = [Text(line.worst_text, 26, tone, bold=True), Text(f" {line.worst_aside}", 14, tone)]
        box = plot._replace(top=_height_of(lowest, picture, plot) + 0.1, height=0.45)
        add_text(slide, box, worst, align=("left", "centre", "right")[min(int(3 * at), 2)])
    box = Box(PICTURE.left, _height_of(picture.promise, picture, plot) - _LINE, margin, 2 * _LINE)
    add_text(slide, box, [Text("Promise")], [Text(picture.promise_text, bold=True)], align="right")


def _height_of(coverage: float, picture: Lines, plot: Box) -> float:
    return plot.top + plot.height * (picture.high - coverage) / (picture.high - picture.low)
