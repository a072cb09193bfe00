"""A slide for each scene, with a real title, the picture as native charts, and speaker notes."""

import io
from collections.abc import Callable
from copy import deepcopy
from datetime import UTC, datetime
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Pt

from mvp_explorer.lessons.talk import pictures
from mvp_explorer.lessons.talk.pictures import Scene, Talk
from mvp_explorer.views.present.slides import bars, cases
from mvp_explorer.views.present.slides.template import CAPTION, empty_deck

_DRAWERS: dict[type, Callable[[Any, Any, str], None]] = {
    pictures.Bars: bars.bars,
    pictures.Columns: bars.columns,
    pictures.Stops: bars.stops,
    pictures.Decision: bars.decision,
    pictures.Ranges: cases.ranges,
    pictures.Shortlists: cases.shortlists,
    pictures.Hundred: cases.hundred,
    pictures.Lines: cases.lines,
}
_TWO_LINES = 220  # letters of a caption


def powerpoint(talk: Talk) -> bytes:
    deck = empty_deck()
    for scene in talk.scenes:
        _add_slide(deck, talk, scene)
    about = deck.core_properties
    about.title = talk.title
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _add_slide(deck: Any, talk: Talk, scene: Scene) -> None:
    layout = deck.slide_layouts[1 if scene.picture else 0]
    slide = deck.slides.add_slide(layout)
    title, caption = slide.placeholders
    title.text = scene.title
    caption.text = scene.caption
    if scene.picture:
        # Its own place, since the text of another theme's layout would lie over the picture.
        caption.left, caption.top, caption.width, caption.height = CAPTION.in_emu
        if len(scene.caption) > _TWO_LINES:
            caption.text_frame.paragraphs[0].runs[0].font.size = Pt(14)
        part = "Appendix · " if scene.in_appendix else ""
        _add_footer(slide, layout, part + talk.source)
        _DRAWERS[type(scene.picture)](slide, scene.picture, scene.color)
    slide.notes_slide.notes_text_frame.text = scene.notes


def _add_footer(slide: Any, layout: Any, text: str) -> None:
    """A new slide gets its layout's title and text, but not its footer and its number."""
    for shape in layout.placeholders:
        if shape.placeholder_format.type in (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
            copy = deepcopy(shape.element)
            copy.nvSpPr.cNvPr.id = max(each.shape_id for each in slide.shapes) + 1
            copy.spPr.clear()
            slide.shapes.element.append(copy)
    for shape in slide.placeholders:
        if shape.placeholder_format.type == PP_PLACEHOLDER.FOOTER:
            shape.text = text
