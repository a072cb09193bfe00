"""An empty 16:9 deck. Its colours and layouts are its theme's, so another can replace them."""

import re
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches

from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.lessons.talk.options import MODEL
from mvp_explorer.views.common.colors import OVER, UNDER
from mvp_explorer.views.present.palette import color_of


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def in_emu(self) -> list[int]:
        return [Inches(length) for length in self]

    def x_at(self, share: float) -> float:
        return self.left + share * self.width


WIDTH = 13.333
HEIGHT = 7.5
TITLE = Box(0.6, 0.3, 12.13, 1.0)
CAPTION = Box(0.6, 1.3, 12.13, 0.75)
PICTURE = Box(0.6, 2.1, 12.13, 4.8)
_FOOTER = Box(0.6, 7.0, 10.5, 0.35)
_NUMBER = Box(11.2, 7.0, 1.53, 0.35)
_OPENING_TITLE = Box(0.9, 1.7, 11.5, 2.2)
_OPENING_CAPTION = Box(0.9, 4.0, 11.5, 1.0)
_DATE, _FOOTER_TEXT, _SLIDE_NUMBER = "dt", "ftr", "sldNum"

_ACCENTS = [color_of(name) for name in ("mvp", "split", MODEL, "adaptive", "conservative", GIVEN)]
_GREY = "#555d68"
QUIET = "quiet"
_TONES = {"short": UNDER, "waste": OVER}


def paint(color: Any, name: str, pale: bool = False) -> None:
    """`name` is an option's, a tone's, `QUIET` or empty for text. Red stays red in any theme."""
    code = _TONES.get(name) or color_of(name)
    if name in ("", QUIET):
        color.theme_color = MSO_THEME_COLOR.TEXT_2 if name else MSO_THEME_COLOR.TEXT_1
    elif code in _ACCENTS:
        color.theme_color = getattr(MSO_THEME_COLOR, f"ACCENT_{_ACCENTS.index(code) + 1}")
    else:
        color.rgb = RGBColor.from_string(code[1:])
    if pale:  # a lighter shade of a strong colour would be a glaring one
        color._color._xClr.append(parse_xml(f'<a:alpha {nsdecls("a")} val="42000"/>'))


def empty_deck() -> Any:
    """Its first layout opens the talk, and its second has a title and a caption."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    for layout in list(deck.slide_layouts)[2:]:
        deck.slide_layouts.remove(layout)
    opening, usual = deck.slide_layouts
    for holder, title, caption, size in (
        (deck.slide_master, TITLE, CAPTION, 30),
        (usual, TITLE, CAPTION, 30),
        (opening, _OPENING_TITLE, _OPENING_CAPTION, 44),
    ):
        heading, text, *others = holder.placeholders
        _style(heading, title, size, anchor="b", bold=True)
        _style(text, caption, 18 if caption is CAPTION else 22, anchor="t")
        for shape in others:
            kind = shape.element.ph.get("type")
            if kind == _DATE:
                shape.element.getparent().remove(shape.element)
            else:
                is_number = kind == _SLIDE_NUMBER
                _style(shape, _NUMBER if is_number else _FOOTER, 11, "ctr", to_right=is_number)
    _recolor(deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME))
    _drop_leftovers(deck)
    return deck


def _style(
    shape: Any, box: Box, size: int, anchor: str, bold: bool = False, to_right: bool = False
) -> None:
    shape.left, shape.top, shape.width, shape.height = box.in_emu
    body = shape.text_frame._txBody
    body.bodyPr.attrib.update({"anchor": anchor, "lIns": "0", "rIns": "0"})
    style = parse_xml(
        f'<a:lstStyle {nsdecls("a")}><a:lvl1pPr marL="0" indent="0" '
        f'algn="{"r" if to_right else "l"}"><a:spcBef><a:spcPts val="0"/></a:spcBef><a:buNone/>'
        f'<a:defRPr sz="{100 * size}" b="{int(bold)}">'
        f'<a:solidFill><a:schemeClr val="tx{1 if bold else 2}"/></a:solidFill>'
        "</a:defRPr></a:lvl1pPr></a:lstStyle>"
    )
    body.replace(body.find(qn("a:lstStyle")), style)


def _recolor(theme: Any) -> None:
    """python-pptx has no objects for a theme, only its XML."""
    text = theme.blob.decode()
    slots = {f"accent{number}": code for number, code in enumerate(_ACCENTS, 1)} | {"dk2": _GREY}
    for slot, code in slots.items():
        color = f'<a:{slot}><a:srgbClr val="{code[1:].upper()}"/></a:{slot}>'
        text = re.sub(f"<a:{slot}>.*?</a:{slot}>", color, text, flags=re.DOTALL)
    theme._blob = text.encode()


def _drop_leftovers(deck: Any) -> None:
    """The library's template has a picture of itself, and its author's printer."""
    for holder, kind in (
        (deck.part.package, RELATIONSHIP_TYPE.THUMBNAIL),
        (deck.part, RELATIONSHIP_TYPE.PRINTER_SETTINGS),
    ):
        for key in [key for key, link in holder._rels.items() if link.reltype == kind]:
            holder.drop_rel(key)
