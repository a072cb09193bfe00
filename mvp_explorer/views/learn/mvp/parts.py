"""What the pictures share: rows on one axis of margins, arrows of pull, the line and the coin."""

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.methods.mvp import Decision
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.walkthrough import BUCKETS, MINUTES, edge_of, minutes
from mvp_explorer.views.common.markup import Html, box, classes, tag

PULL_UNIT = 1e-5  # makes whole numbers of the pressure
_HUGE = 1e7
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def phase(heading: str, words: str, *rows: Html, formula: str = "", weight: float = 1) -> Html:
    said = box("words", tag("h3", heading), tag("p", words))
    written = box("formula", formula) if formula else ""
    return box("phase", said, box("rows", *rows, written), flex=f"{weight} 0 auto")


def row(name: object, *content: object, line: Decision | None = None, kind: str = "") -> Html:
    """With `line`, that decision's sign change is drawn through the row."""
    edge = edge_of(line) if line else None
    drawn = "" if edge is None else box("edge", left=edge / BUCKETS)
    return box(f"row {kind}", box("name", name), box("track", *content, drawn))


def ruler() -> Html:
    width = MINUTES // BUCKETS
    spans = (box("cell", f"{low}–{low + width}") for low in range(0, MINUTES, width))
    return row("Margin, min", *spans, kind="ruler")


def arrow(pull: float, longest: float) -> Html:
    """To scale up to `longest`. A longer one fades out at its tail."""
    if not pull:
        return box("arrow none")
    length = abs(pull) / longest if longest else np.inf
    kind = classes("arrow", "short" if pull < 0 else "waste", cut=length > 1.001)
    return box(kind, width=0.08 + 0.8 * min(length, 1))


def pull_text(pull: float) -> str:
    size = abs(pull) / PULL_UNIT
    if size >= _HUGE:
        return "10" + f"{np.log10(size):.0f}".translate(_RAISED) if size < np.inf else "huge"
    return f"{size:,.0f}" if size >= 10 else f"{size:.2g}"


def pressure_cells(pressure: Floats, deciding: slice, longest: float) -> list[Html]:
    far = np.ones(BUCKETS, bool)
    far[deciding] = False
    return [
        box(classes("cell", far=aside), arrow(pull, longest), tag("b", pull_text(pull)))
        for pull, aside in zip(pressure, far, strict=True)
    ]


def coin(decision: Decision, played: float | None = None) -> list[Html]:
    """The coin's two sides, each next to the threshold that it stands for."""
    if decision.low == decision.high:
        side = "high" if decision.low == 0 else "low"
        return [box(f"side {side} played", f"±{minutes(decision.low)}, surely", left=decision.low)]
    sides = (("low", decision.low, decision.p_low), ("high", decision.high, 1 - decision.p_low))
    return [
        box(
            classes("side", side, played=value == played),
            tag("b", f"±{minutes(value)}"),
            box("pie", _share=float(chance)),
            percent(chance),
            left=value,
        )
        for side, value, chance in sides
    ]
