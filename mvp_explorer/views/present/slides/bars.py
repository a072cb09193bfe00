"""The pictures that are made of bars, as native charts."""

import math
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

from pptx.enum.chart import XL_LABEL_POSITION, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_LINE, MSO_THEME_COLOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches

from mvp_explorer.lessons.talk.pictures import (
    ROOM_OF_COLUMNS,
    Bar,
    Bars,
    Columns,
    Decision,
    Pane,
    Stops,
)
from mvp_explorer.views.present.slides.shapes import (
    Text,
    add_bar_chart,
    add_text,
    draw_line,
    set_font,
    write,
)
from mvp_explorer.views.present.slides.template import PICTURE, QUIET, Box, paint

_LINE = 0.4  # the height of a line of text above or below a chart
_TALLEST_ROW = 0.85
_GAP = 0.25
_PLAIN_NUMBER = re.compile(r"[\d,]+(\.(?P<decimals>\d+))?(?P<percent>%)?")


def bars(slide: Any, picture: Bars, color: str) -> None:
    first = picture.panes[0]
    letters = max(len(bar.label) for bar in first.bars)
    names = min(max(0.125 * letters + 0.3, 1.8), 3.8)
    height = min(PICTURE.height - 2.5 * _LINE, _TALLEST_ROW * len(first.bars))
    top = PICTURE.top + (PICTURE.height - height) / 2 + 0.1
    width = (PICTURE.width - names) / len(picture.panes)
    row = height / len(first.bars)
    for index, bar in enumerate(first.bars):
        if bar.stressed and first.heading:
            _shade(add_text(slide, Box(PICTURE.left, top + index * row, PICTURE.width, row)))
    for index, pane in enumerate(picture.panes):
        plot = Box(PICTURE.left + names + index * width + _GAP, top, width - _GAP, height)
        left = plot.left if index else PICTURE.left
        frame = Box(left, top, plot.x_at(1) - left, height)
        room = pane.room_among(len(picture.panes))
        chart = _chart(slide, pane, frame, plot, room, lying=True)
        chart.category_axis.tick_label_position = (
            XL_TICK_LABEL_POSITION.NONE if index else XL_TICK_LABEL_POSITION.LOW
        )
        set_font(chart.category_axis.tick_labels.font, Text("", 18 if letters <= 28 else 14))
        # Rules between the rows lead the eye from a name to a bar that starts far from it.
        if not pane.heading:
            draw_line(chart.category_axis.major_gridlines.format.line, QUIET, 0.25, pale=True)
        _name_the_origin(slide, pane, plot, plot.x_at(pane.place_of(pane.origin, room)))


def _shade(band: Any) -> None:
    band.fill.solid()
    band.fill.fore_color.theme_color = MSO_THEME_COLOR.BACKGROUND_1
    band.fill.fore_color.brightness = -0.07


def _name_the_origin(slide: Any, pane: Pane, plot: Box, origin: float) -> None:
    above = plot.top - _LINE
    below = plot.top + plot.height
    if pane.heading:
        box = Box(plot.left, plot.top - 1.5 * _LINE, plot.width, 1.5 * _LINE)
        add_text(slide, box, [Text(pane.heading, 16, bold=True)])
    if pane.origin_label and pane.heading:
        box = Box(origin - 0.9, below, 1.8, _LINE)
        add_text(slide, box, [Text(pane.origin_label, 14)], align="centre")
    elif pane.origin_label:
        box = Box(origin - 2, above, 4, _LINE)
        add_text(slide, box, [Text(pane.origin_label, bold=True)], align="centre")
    before, after = pane.sides
    if before:
        add_text(
            slide, Box(origin - 2.5, below, 2.35, _LINE), [Text(before, 16, QUIET)], align="right"
        )
        add_text(slide, Box(origin + 0.15, below, 2.35, _LINE), [Text(after, 16, QUIET)])


def columns(slide: Any, picture: Columns, color: str) -> None:
    between = 1.5
    width = (PICTURE.width - between) / 2
    for index, pane in enumerate(picture.panes):
        left = PICTURE.left + index * (width + between)
        plot = Box(left, PICTURE.top + _LINE, width, PICTURE.height - 3 * _LINE)
        frame = plot._replace(height=plot.height + _LINE)
        chart = _chart(slide, pane, frame, plot, ROOM_OF_COLUMNS, lying=False)
        chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
        heading = [Text(pane.heading, 20, pane.bars[0].color, bold=True)]
        add_text(slide, Box(left, PICTURE.top, width, _LINE), heading, align="centre")
        for place, (side, align) in enumerate(zip(pane.sides, ("left", "right"), strict=True)):
            box = Box(left + place * width / 2, frame.top + frame.height, width / 2, _LINE)
            add_text(slide, box, [Text(side, 16, QUIET)], align=align)
    level = plot.top + (1 - pane.place_of(pane.origin, ROOM_OF_COLUMNS)) * plot.height
    box = Box(PICTURE.left + width + 0.1, level - _LINE, between - 0.2, 2 * _LINE)
    add_text(slide, box, [Text(pane.origin_label, 16)], align="centre")


def stops(slide: Any, picture: Stops, color: str) -> None:
    marks = []
    for stop in picture.stops:
        is_chosen = stop.promise == picture.chosen
        has_room = abs(stop.promise - picture.chosen) > 1
        is_marked = is_chosen or (has_room and picture.is_marked(stop))
        text = stop.text if is_marked else ""
        tone: Any = "plain" if is_chosen else "pale"
        marks.append(Bar(f"{stop.promise}%", stop.value, text, color, tone, is_chosen))
    add_text(slide, PICTURE._replace(height=_LINE), [Text(picture.about, color=QUIET)])
    frame = PICTURE._replace(top=PICTURE.top + _LINE, height=PICTURE.height - _LINE)
    plot = Box(frame.left + 0.3, frame.top, frame.width - 0.6, frame.height - _LINE)
    pane = Pane(picture.about, marks, 0, picture.highest)
    chart = _chart(slide, pane, frame, plot, (0, 0.12), lying=False)
    chart.plots[0].gap_width = 20
    set_font(chart.category_axis.tick_labels.font, Text("", 14))


def decision(slide: Any, picture: Decision, color: str) -> None:
    width = PICTURE.width / len(picture.panes)
    letters = max(len(pane.bars[0].text) for pane in picture.panes)
    size = min(72, int(110 * width / max(letters, 1)))
    for index, pane in enumerate(picture.panes):
        ours, theirs = pane.bars
        box = Box(PICTURE.left + index * width, PICTURE.top + 0.3, width - _GAP, 1.2)
        add_text(slide, box, [Text(ours.text, size, color, bold=True)])
        other = [Text(f"{theirs.label} ", 14, QUIET), Text(theirs.text, 14, QUIET, bold=True)]
        box = box._replace(top=box.top + box.height, height=1.3)
        add_text(slide, box, [Text(pane.heading)], other, from_top=True)
    steps = ([Text(step, 20)] for step in picture.steps)
    shape = add_text(slide, Box(PICTURE.left, PICTURE.top + 3, PICTURE.width, 1.5), *steps)
    _shade(shape)
    shape.text_frame.margin_left = Inches(0.3)
    for paragraph in shape.text_frame.paragraphs:
        properties = paragraph._p.get_or_add_pPr()
        properties.attrib.update({"marL": "400000", "indent": "-400000"})
        properties.append(parse_xml(f'<a:buAutoNum {nsdecls("a")} type="arabicPeriod"/>'))


def _chart(
    slide: Any, pane: Pane, frame: Box, plot: Box, room: tuple[float, float], lying: bool
) -> Any:
    """The bars grow from the axis, which crosses at the pane's origin."""
    number_format = _format_of(pane)
    labels = [bar.label for bar in pane.bars]
    values = [(pane.heading or pane.origin_label, [bar.value for bar in pane.bars])]
    earlier = [math.nan if bar.before is None else bar.before for bar in pane.bars]
    if any(map(math.isfinite, earlier)):
        values.insert(0, ("Before", earlier))
    chart = add_bar_chart(slide, frame, plot, labels, values, number_format, lying)
    span = (pane.high - pane.low) / (1 - sum(room))
    starts_at_origin = pane.low == pane.origin
    axis = chart.value_axis
    axis.minimum_scale = pane.low if starts_at_origin else pane.low - room[0] * span
    axis.maximum_scale = pane.high + room[1] * span
    axis.crosses_at = pane.origin
    draw_line(chart.category_axis.format.line, "" if pane.origin_label else QUIET, 1.75)
    *outlines, series = chart.series
    for outline in outlines:
        _draw_outlines(outline, pane)
    shown = series.data_labels
    shown.show_value = True
    shown.number_format = number_format
    shown.position = XL_LABEL_POSITION.OUTSIDE_END
    set_font(shown.font, Text("", 18, bold=True))
    shown._element.txPr.bodyPr.set("wrap", "none")  # or a chart of one bar breaks “65%” in two
    for index, bar in enumerate(pane.bars):
        _draw_bar(series.points[index], bar, pane, number_format)
    for point in series._element.findall(qn("c:dPt")):  # or PowerPoint leaves a negative bar white
        point.insert(1, parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))
    return chart


def _draw_outlines(series: Any, pane: Pane) -> None:
    series.format.fill.background()
    draw_line(series.format.line, "short", 1.25)
    series.format.line.dash_style = MSO_LINE.DASH
    for index, bar in enumerate(pane.bars):
        if bar.was:
            _label(series.points[index], Text(bar.was, 14, "short"))


def _format_of(pane: Pane) -> str:
    """The format in which a plain number comes out as the talk writes it."""
    found = next(filter(None, (_PLAIN_NUMBER.fullmatch(bar.text) for bar in pane.bars)), None)
    if not found:
        return "General"
    decimals = f".{'0' * len(found['decimals'])}" if found["decimals"] else ""
    return f"0{decimals}%" if found["percent"] else f"#,##0{decimals}"


def _formatted(value: float, number_format: str) -> str:
    """As a spreadsheet writes it, which rounds a half upwards."""
    decimals = number_format.partition(".")[2].count("0")
    with localcontext(rounding=ROUND_HALF_UP):
        kind = "%" if number_format.endswith("%") else "f"
        return format(Decimal(f"{value:.15g}"), f",.{decimals}{kind}")


def _draw_bar(point: Any, bar: Bar, pane: Pane, number_format: str) -> None:
    point.format.fill.solid()
    color = bar.tone if bar.tone in ("short", "waste") else bar.color
    paint(point.format.fill.fore_color, color, pale=pane.recedes(bar) or bar.tone == "pale")
    if not math.isfinite(bar.value):
        return
    # Any other bar keeps the chart's own label, which follows the workbook when that is edited.
    if bar.text != _formatted(bar.value, number_format) or bar.aside:
        aside = Text(bar.aside and f"  {bar.aside}", 14, QUIET)
        _label(point, Text(bar.text or " ", 18, bold=True), aside)


def _label(point: Any, *texts: Text) -> None:
    label = point.data_label
    write(label.text_frame, [texts])
    label.text_frame.word_wrap = False
    label.position = XL_LABEL_POSITION.OUTSIDE_END
