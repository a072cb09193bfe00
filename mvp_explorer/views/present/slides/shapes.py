"""Text boxes and native charts, each at a known place on its slide."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_MARKER_STYLE, XL_TICK_MARK
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt
from xlsxwriter import Workbook

from mvp_explorer.views.present.slides.template import Box, paint

Point = tuple[float, float]
_ALIGNMENTS = {"left": PP_ALIGN.LEFT, "centre": PP_ALIGN.CENTER, "right": PP_ALIGN.RIGHT}


class Text(NamedTuple):
    words: str
    size: int = 18
    color: str = ""
    bold: bool = False


def set_font(font: Any, text: Text) -> None:
    font.size = Pt(text.size)
    font.bold = text.bold
    paint(font.color, text.color)


def write(frame: Any, lines: Sequence[Sequence[Text]], align: str | None = None) -> None:
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        if align:
            paragraph.alignment = _ALIGNMENTS[align]
        for text in line:
            if text.words:
                run = paragraph.add_run()
                run.text = text.words
                set_font(run.font, text)


def add_text(
    slide: Any, box: Box, *lines: Sequence[Text], align: str = "left", from_top: bool = False
) -> Any:
    shape = slide.shapes.add_textbox(*box.in_emu)
    frame = shape.text_frame
    frame.word_wrap = True
    frame.auto_size = MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.vertical_anchor = MSO_ANCHOR.TOP if from_top else MSO_ANCHOR.MIDDLE
    write(frame, lines, align)
    return shape


class _LabelledValues(CategoryChartData):
    """python-pptx writes a label such as =A1 into the workbook as a formula. Here it stays text."""

    @property
    def xlsx_blob(self) -> bytes:
        file = io.BytesIO()
        with Workbook(file, {"in_memory": True}) as workbook:
            sheet = workbook.add_worksheet()
            sheet.set_column(0, len(self), 30)
            style = workbook.add_format({"num_format": self.number_format})
            for row, category in enumerate(self.categories, 1):
                sheet.write_string(row, 0, category.label)
            for column, series in enumerate(self, 1):
                sheet.write_string(0, column, series.name)
                sheet.write_column(1, column, series.values, style)
        return file.getvalue()


def add_bar_chart(
    slide: Any,
    frame: Box,
    plot: Box,
    labels: Sequence[str],
    series: Sequence[tuple[str, Sequence[float]]],
    number_format: str,
    lying: bool,
) -> Any:
    """Each of the named `series` lies over those before it, and the last one names the chart."""
    data = _LabelledValues(number_format)
    data.categories = labels
    for name, values in series:
        data.add_series(name, [value if math.isfinite(value) else None for value in values])
    kind = XL_CHART_TYPE.BAR_CLUSTERED if lying else XL_CHART_TYPE.COLUMN_CLUSTERED
    chart = _add_chart(slide, kind, data, frame, plot, series[-1][0])
    chart.plots[0].gap_width = 40
    chart.plots[0].overlap = 100
    chart.plots[0].vary_by_categories = False
    for each in chart.series:
        each.invert_if_negative = False
    chart.category_axis.reverse_order = lying
    chart.category_axis.major_tick_mark = XL_TICK_MARK.NONE
    return chart


def add_xy_chart(
    slide: Any, frame: Box, plot: Box, about: str, series: dict[str, list[Point]], *spans: Point
) -> dict[str, Any]:
    """Its series, with neither lines nor markers yet. Their names must be ours and no user's.

    A y of NaN breaks a line. LibreOffice needs the longest series to be the first.
    """
    data = XyChartData()
    filled = {name: points for name, points in series.items() if points}
    filled = dict(sorted(filled.items(), key=lambda item: -len(item[1])))
    for name, points in filled.items():
        added = data.add_series(name)
        for x, y in points:
            added.add_data_point(float(f"{x:.4g}"), None if math.isnan(y) else float(f"{y:.4g}"))
    chart = _add_chart(slide, XL_CHART_TYPE.XY_SCATTER_LINES, data, frame, plot, about)
    for axis, (low, high) in zip((chart.category_axis, chart.value_axis), spans, strict=True):
        axis.minimum_scale, axis.maximum_scale = low, high
        axis.visible = axis.has_major_gridlines = False
    for each in chart.series:
        each.format.line.fill.background()
        each.marker.style = XL_MARKER_STYLE.NONE
    return dict(zip(filled, chart.series, strict=True))


def draw_line(line: Any, color: str, width: float, pale: bool = False) -> None:
    line.fill.solid()
    paint(line.color, color, pale)
    line.width = Pt(width)


def draw_markers(series: Any, color: str, size: int) -> None:
    marker = series.marker
    marker.style = XL_MARKER_STYLE.CIRCLE
    marker.size = size
    marker.format.fill.solid()
    paint(marker.format.fill.fore_color, color)
    draw_line(marker.format.line, color, 0.5)


def _add_chart(slide: Any, kind: Any, data: Any, frame: Box, plot: Box, about: str) -> Any:
    shape = slide.shapes.add_chart(kind, *frame.in_emu, data)
    shape.element.nvGraphicFramePr.cNvPr.set("descr", about)
    chart = shape.chart
    chart.has_legend = chart.has_title = False
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    set_font(chart.font, Text("", 16))
    # The plot's place is fixed, so that the texts beside the chart line up with it.
    shares = {
        "x": (plot.left - frame.left) / frame.width,
        "y": (plot.top - frame.top) / frame.height,
        "w": plot.width / frame.width,
        "h": plot.height / frame.height,
    }
    place = "".join(f'<c:{name} val="{share:.4f}"/>' for name, share in shares.items())
    area = chart.element.chart.plotArea
    for automatic in area.findall(qn("c:layout")):
        area.remove(automatic)
    layout = (
        f'<c:layout {nsdecls("c")}><c:manualLayout><c:layoutTarget val="inner"/>'
        f'<c:xMode val="edge"/><c:yMode val="edge"/>{place}</c:manualLayout></c:layout>'
    )
    area.insert(0, parse_xml(layout))
    return chart
