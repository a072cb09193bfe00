"""A chapter is the values that its reader has set, and a function from them to a grid."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, Self

from mvp_core.errors import InputError
from mvp_explorer.data.options import Options, named_by_title
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Block, Chart, Grid, Knob, Panel, Sliders, Spec
from mvp_explorer.views.common.markup import Html, box, joined, page_headline, tag

FONT_SIZE = 16  # for the back of a room


class Chapter(Options):
    """Its fields that have a title stand in the address. The others last until the next act."""

    title: ClassVar[str]
    knobs: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def at(cls, address: Mapping[str, str]) -> Self:
        """Anyone can edit an address, so a value that does not fit is passed over."""
        chapter = cls()
        for name in chapter.options().keys() & address.keys():
            with suppress(InputError):
                chapter = chapter.changed(**{name: address[name]})
        return chapter

    def address(self) -> dict[str, str]:
        return {name: str(option.value) for name, option in self.options().items()}

    def moved(self, moves: Mapping[str, Any]) -> Self:
        options = self.options()
        for name, value in moves.items():
            if name not in options:
                raise InputError(f"This chapter has no knob “{name:.40}”.")
            if options[name].is_number and not isinstance(value, int | float):
                raise InputError(f"{options[name].title} needs a number.")
        with named_by_title():
            return self.checked({name: each.value for name, each in options.items()} | dict(moves))

    def after(self, verb: str, argument: str) -> Self:
        """A knob's release, or a button's click."""
        return self.moved(json.loads(argument))

    def grid(self, live: bool = True) -> Grid:
        """If it is `live`, it redraws while a knob is dragged."""
        raise NotImplementedError

    def _laid_out(
        self,
        live: bool,
        sentences: Sequence[str],
        story: str,
        buttons: Sequence[Html],
        charts: Sequence[Chart],
        chart_rows: tuple[float, ...] = (1,),
    ) -> Grid:
        """The first sentence is the chapter's claim."""
        claim, *rest = sentences
        headline = page_headline(tag("span", claim), " ", tag("small", " ".join(rest)))
        options = self.options()
        knobs = [Knob.of(name, options[name]) for name in self.knobs]
        blocks: list[Block] = [
            Panel(id="claim", html=joined([tag("p", story, kind="story"), headline])),
            Sliders(id="knobs", knobs=knobs, live=live, paired=True, columns=7),
            Panel(id="buttons", html=box("bar", *buttons), columns=5),
            *charts,
        ]
        return Grid(blocks, fill=(0, 0, *chart_rows), style="drawing learn")


def move(**values: Any) -> str:
    """The action that sets these values."""
    return f"move:{json.dumps(values)}"


def chart(name: str, title: str, data: list[Spec], x: Spec, y: Spec, **more: Any) -> Chart:
    """It follows a dragged knob, and has no zoom."""
    fixed = {"fixedrange": True, "showgrid": False}
    layout = style.layout(x | fixed, y | fixed, left=62, annotations=more.pop("annotations", []))
    layout["font"]["size"] = FONT_SIZE
    layout["margin"]["b"] = 44
    more.setdefault("height", 280)
    return Chart(id=name, title=title, data=data, layout=layout, renderer="svg", **more)


def dots(x: Any, y: Any, color: str, size: float = 7, symbol: str = "circle") -> Spec:
    marker = {"color": color, "size": size, "symbol": symbol}
    return {"x": style.compact(x), "y": style.compact(y), "mode": "markers", "marker": marker}


def bars(x: Any, heights: Any, color: str, width: float) -> Spec:
    place = {"x": style.compact(x), "y": style.compact(heights), "width": width}
    return {"type": "bar", **place, "marker": {"color": color}}
