"""What the browser is sent: blocks on a 12-column grid, and a player that steps their frames.

Figures are plain dictionaries, because building plotly's objects costs more than a whole run.
"""

import base64
import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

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
    data: list[Spec]
    layout: Spec
    height: int = 260
    subject: str = ""  # the zoom is kept for as long as this stays the same
    frames: list[Spec] | None = None  # each: "data" patches by trace, and axis "ranges"
    curtain: list[int] | None = None  # per frame, the x beyond which the chart is veiled
    quick: bool = False  # drawn by quick.js, which keeps up with a knob but knows less than Plotly
    least_width: int = 0  # in less room, as on a phone, the whole chart shrinks
    picks: list[str | None] | None = None  # if quick: what a click on each row reports
    pickable: bool = False  # a click on a point reports that point


@dataclass(kw_only=True)
class Panel(Block):
    html: str  # from `markup`, which escapes
    frames: list[str] | None = None


@dataclass
class Player:
    title: str
    labels: list[str]
    start: int
    seconds: float = 0  # to play through; 0 for a plain slider


@dataclass
class Board:
    blocks: list[Block] = field(default_factory=list)
    player: Player | None = None
    # To fill the rest of the window: each grid row's share of it, or 0 for just what it needs.
    fill: tuple[float, ...] = ()
    outdated: bool = False  # it is for earlier settings, and is shown faded


def to_json(content: Any) -> str:
    """Safe inside a <script> element."""
    return json.dumps(content, default=_plain, allow_nan=False).replace("<", "\\u003c")


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return vars(value)
    kind = {"B": "u1", "d": "f8"}.get(value.dtype.char, "f4")
    packed = base64.b64encode(value.astype(f"<{kind}", copy=False).tobytes()).decode()
    shape = {"shape": ",".join(map(str, value.shape))} if value.ndim > 1 else {}
    return {"dtype": kind, "bdata": packed, **shape} if value.size else []
