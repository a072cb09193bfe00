"""A scene as data. The browser and PowerPoint each draw these few kinds of picture.

All text is plain. A `color` is the name of an option or a method.
"""

import math
from dataclasses import dataclass
from typing import Literal

# Too few covered; more than needed; what the title is about; and what stands behind that.
Tone = Literal["short", "waste", "plain", "pale"]
ROOM_OF_COLUMNS = (0.16, 0.16)  # of their height, for the figures below and above them


@dataclass(frozen=True)
class Bar:
    label: str
    value: float  # NaN where there is no bar to draw
    text: str
    color: str
    tone: Tone = "plain"
    stressed: bool = False
    aside: str = ""  # small print beside the text
    margin: float = 0.0  # of an interval around the value
    before: float | None = None  # drawn as an outline, where the value has changed
    was: str = ""  # the outline's text


@dataclass(frozen=True)
class Pane:
    """Its bars start at `origin`, on an axis from `low` to `high`."""

    heading: str
    bars: list[Bar]
    low: float
    high: float
    origin: float = 0.0
    origin_label: str = ""
    sides: tuple[str, str] = ("", "")  # what lies towards the start of the axis, and its end

    def place_of(self, value: float, room: tuple[float, float]) -> float:
        """As a share of the axis, which has this much free room at its two ends."""
        along = (value - self.low) / (self.high - self.low)
        return room[0] + (1 - sum(room)) * along

    def room_among(self, panes: int) -> tuple[float, float]:
        """What the texts beside lying bars need."""
        figures = 0.1 * panes
        asides = 0.014 * max(len(bar.aside) for bar in self.bars)
        if self.low == self.origin:
            return 0.01, min(figures + asides + 0.08, 0.6)
        has_all_asides = all(bar.aside for bar in self.bars)
        return (figures + asides * has_all_asides,) * 2

    def recedes(self, bar: Bar) -> bool:
        """Of several groups that fall short, only the worst stands out."""
        return bar.tone == "short" and not bar.stressed and not self.heading


@dataclass(frozen=True)
class Bars:
    """Lying bars. The panes stand side by side and share the first one's labels."""

    panes: list[Pane]


@dataclass(frozen=True)
class Columns:
    """Standing bars, in panes that share their scale. `sides` is about their order here."""

    panes: list[Pane]


@dataclass(frozen=True)
class Stop:
    promise: int
    title: str
    caption: str
    value: float  # infinite where there is no limit
    text: str


@dataclass(frozen=True)
class Stops:
    """One column for each promise. In the browser, a slider chooses among them."""

    about: str
    stops: list[Stop]
    chosen: int

    @property
    def highest(self) -> float:
        """The top of the scale."""
        finite = [stop.value for stop in self.stops if math.isfinite(stop.value)]
        return max(finite, default=0) or 1.0

    def is_marked(self, stop: Stop) -> bool:
        """Whether it has its figure also while another is chosen."""
        return stop.promise % 5 == 0 or stop is self.stops[-1]


@dataclass(frozen=True)
class Line:
    heading: str
    color: str
    points: list[tuple[float, float]]  # x runs from 0 to 1
    worst: tuple[float, float]
    worst_text: str
    worst_aside: str
    is_short: bool


@dataclass(frozen=True)
class Lines:
    lines: list[Line]
    low: float
    high: float
    promise: float
    promise_text: str
    ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class Case:
    spans: list[tuple[float, float]]  # two where the range has a gap
    outcome: float
    hit: bool


@dataclass(frozen=True)
class Ranges:
    cases: list[Case]
    low: float
    high: float
    zero: tuple[str, str, str]  # what lies above it, its own name, and what lies below
    range_aside: str
    outcome_name: str


@dataclass(frozen=True)
class Shortlist:
    labels: list[str]
    more: int  # labels that are not shown
    truth: str
    hit: bool


@dataclass(frozen=True)
class Shortlists:
    lists: list[Shortlist]


@dataclass(frozen=True)
class Hundred:
    inside: float
    promise: float
    promise_text: str
    inside_text: tuple[str, str]  # a figure and its words
    missed_text: tuple[str, str]


@dataclass(frozen=True)
class Decision:
    """The first bar of each pane is the recommendation's, and gives a large figure."""

    panes: list[Pane]
    steps: list[str]


Picture = Bars | Columns | Stops | Lines | Ranges | Shortlists | Hundred | Decision


@dataclass(frozen=True)
class Scene:
    name: str
    color: str
    title: str
    caption: str
    picture: Picture | None  # the title's scene has none
    notes: str
    in_appendix: bool = False


@dataclass(frozen=True)
class Talk:
    title: str
    source: str  # under every scene
    scenes: list[Scene]

    def place_of(self, scene: Scene) -> str:
        """The appendix is counted by itself, so that the main talk is seen to end."""
        alike = [each.name for each in self.scenes if each.in_appendix == scene.in_appendix]
        part = "Appendix " if scene.in_appendix else ""
        return f"{part}{alike.index(scene.name) + 1} / {len(alike)}"
