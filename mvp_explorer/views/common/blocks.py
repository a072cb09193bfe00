"""What the browser is sent: blocks on a 12-column grid, and a player that steps their frames.

Figures are plain dictionaries, because building plotly's objects costs more than a whole run.
A click on a block sends an action to the page, written as a verb, a colon and an argument.
"""

import base64
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from mvp_explorer.data.options import Option

Spec = dict[str, Any]


@dataclass(kw_only=True)
class Block:
    id: str
    title: str = ""  # plain text, like `note`
    note: str = ""
    columns: int = 12
    rows: int = 1


@dataclass(kw_only=True)
class Chart(Block):
    kind: Literal["chart"] = "chart"
    data: list[Spec]
    layout: Spec
    # "svg" keeps up with a dragged slider, but draws only what browser/charts/figure.js states.
    renderer: Literal["plotly", "svg"] = "plotly"
    height: int = 260
    least_width: int = 0  # in less room, as on a phone, the whole chart shrinks
    zoom_key: str = ""  # the zoom is kept for as long as this stays the same
    revealed_up_to: list[int] | None = None  # per frame, the x beyond which the chart is covered
    row_actions: list[str] | None = None  # with "svg": what a click on each row sends
    frames: list[list[Spec]] | None = None  # after the last of these comes `data`
    point_action: str = ""  # with "plotly": the verb that goes with a point's customdata, or "x,y"


@dataclass(kw_only=True)
class Panel(Block):
    kind: Literal["panel"] = "panel"
    html: str  # from `markup`, which escapes
    frames: list[str] | None = None  # after the last of these comes `html`


@dataclass(kw_only=True)
class Knob:
    name: str
    title: str
    about: str
    value: float | None
    stops: Sequence[float | None]  # None stands among the others where its automatic value does
    stop: int = field(init=False)  # the position of the one that is nearest to the value
    label: str = ""  # where there is no room for the title
    blank: str = ""  # what an empty field means
    has_curve: bool = False
    curve_key: str | None = None  # changes when the curve does; None while it is not to be had
    curve: list[tuple[int, float]] | None = None  # in a saved file, which has no one to ask

    def __post_init__(self) -> None:
        self.label = self.label or self.title
        if self.value is None:
            self.stop = self.stops.index(None)
        else:
            distances = np.abs(np.array(self.stops, dtype=float) - self.value)
            self.stop = int(np.nanargmin(distances))

    @classmethod
    def of(cls, name: str, option: Option, label: str = "") -> Self:
        """With the stops of the option's range."""
        assert option.range
        return cls(
            name=name,
            title=option.title,
            label=label,
            about=option.about,
            value=option.value,
            stops=option.range.stops,
        )


@dataclass(kw_only=True)
class Sliders(Block):
    kind: Literal["sliders"] = "sliders"
    knobs: list[Knob]
    live: bool  # whether the page redraws while a slider is dragged
    slow: bool = False
    about_curves: str = ""
    paired: bool = False  # two in a row, each under its label
    docked: bool = False  # one knob at a time, for a phone, where the side panel hides the charts


@dataclass
class Player:
    title: str
    labels: list[str]  # one for each frame
    seconds: float  # to play through
    autoplay: bool = False  # it plays once as it arrives, and shows no controls


@dataclass
class Grid:
    blocks: list[Block] = field(default_factory=list)
    player: Player | None = None
    # To fill the rest of the window: each grid row's share of it, or 0 for just what it needs.
    fill: tuple[float, ...] = ()
    outdated: bool = False  # it is for earlier settings, and is shown faded
    style: str = "plain"  # CSS classes, each with its file in browser/css
    next_action: str = ""  # sent a moment after the grid appears


def drawing(page: str, html: str, frames: list[str] | None = None) -> Grid:
    """A page that is one drawing in HTML, with its own buttons, and fills the window.

    Marks are placed by their share of a box, so the same markup serves a projector and a phone.
    """
    return Grid([Panel(id=page, html=html, frames=frames)], fill=(1,), style=f"drawing {page}")


def to_json(content: Any) -> str:
    return json.dumps(content, default=_plain, allow_nan=False, separators=(",", ":"))


def _plain(value: Any) -> Any:
    """Arrays are packed as Plotly packs them."""
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return vars(value)
    if not value.size:
        return []
    dtype = {"B": "u1", "d": "f8"}.get(value.dtype.char, "f4")
    raw = value.astype(f"<{dtype}", copy=False).tobytes()
    packed = {"dtype": dtype, "bdata": base64.b64encode(raw).decode()}
    if value.ndim > 1:
        packed["shape"] = ",".join(map(str, value.shape))
    return packed
