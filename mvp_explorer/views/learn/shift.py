"""The world shifts. Split conformal fails, ACI follows, and on sorted scores ACI cheats."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from mvp_core.evaluation.metrics import chance_margin
from mvp_core.evaluation.verdicts import off_target, too_many_unbounded
from mvp_explorer.data.ranges import Range
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.shift import CALM, DELIVERIES, DELTA, Shift, World
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid, Spec
from mvp_explorer.views.common.colors import GREY, TEXT, UNDER
from mvp_explorer.views.common.markup import button
from mvp_explorer.views.common.style import PERCENT, annotation, axis, compact, faded, method_style
from mvp_explorer.views.learn.chapter import FONT_SIZE, Chapter, chart, dots, move

_HEADROOM = 1.15  # above the largest error, where an unbounded threshold is drawn
_ROOM_FOR_NAMES = 160
_FEWEST_TO_JUDGE = 100
_TARGET = percent(1 - DELTA)
_STORIES = {
    "storm": f"The band should cover {_TARGET} of the deliveries. After {CALM} of them a storm "
    "sets in, and the errors double. ACI is adaptive conformal inference.",
    "rising": f"The band should cover {_TARGET} of the deliveries. Now the errors come sorted, so "
    "each is larger than all before it. ACI is adaptive conformal inference.",
}


class ShiftChapter(Chapter):
    title = "The world shifts"
    knobs = ("gamma", "delivery")
    gamma: Annotated[float, Range(0.0005, 0.2, log=True)] = Field(
        0.01, gt=0, le=1, title="ACI step γ", description="How hard ACI reacts to a miss."
    )
    delivery: Annotated[int, Range(1, DELIVERIES)] = Field(
        DELIVERIES, ge=1, le=DELIVERIES, title="Delivery", description="How far the story has come."
    )
    world: World = Field("storm", title="World")

    def after(self, verb: str, argument: str) -> Self:
        """From the last delivery, a step goes on to the first of the shifted world."""
        if verb != "step":
            return super().after(verb, argument)
        delivery = max(self.delivery + int(argument), 1)
        return self.moved({"delivery": delivery if delivery <= DELIVERIES else self._first + 1})

    def grid(self, live: bool = True) -> Grid:
        shift = Shift(self.world, self.gamma)
        onward = "Step" if self.delivery < DELIVERIES else "Step through"
        buttons = [
            button("step:-1", "Back", enabled=self.delivery > 1, key="ArrowLeft", repeats=True),
            button("step:1", onward, kind="primary", key="ArrowRight", repeats=True),
            button(move(world="storm"), "A storm", on=self.world == "storm"),
            button(move(world="rising"), "Sorted errors", on=self.world == "rising"),
        ]
        charts = [self._thresholds(shift), self._levels(shift)]
        for each in charts:
            each.layout["margin"]["r"] = _ROOM_FOR_NAMES
        return self._laid_out(
            live, self._sentences(shift), _STORIES[self.world], buttons, charts, (1.7, 1)
        )

    @property
    def _first(self) -> int:
        """The deliveries before this one are from a world that has not yet shifted."""
        return CALM if self.world == "storm" else 0

    def _sentences(self, shift: Shift) -> list[str]:
        since = slice(self._first, self.delivery)
        if self.delivery - self._first < _FEWEST_TO_JUDGE:
            return [
                "After a miss ACI aims higher, and after a hit a little lower.",
                "Split conformal always aims at the same share of the past errors.",
            ]
        split, aci = (1 - shift.missed(method)[since].mean() for method in ("split", "aci"))
        unbounded = np.isinf(shift.thresholds["aci"][since]).mean()
        during = " in the storm" if self.world == "storm" else ""
        figures = f"Split conformal covers {percent(split)}{during}, and ACI {percent(aci)}."
        if too_many_unbounded(unbounded):
            return [
                "ACI can cheat: it lifts its coverage with bands that are unbounded.",
                figures,
                f"But {percent(unbounded)} of ACI’s bands cover everything, and so say nothing.",
            ]
        margin = chance_margin(np.array(self.delivery - self._first), DELTA)
        if off_target(aci, margin, DELTA) < -1:
            return [
                "ACI has not caught up with the shift. A larger step γ would be quicker.",
                figures,
            ]
        return [
            "When the world shifts, split conformal lags behind. ACI learns from its misses.",
            figures,
        ]

    def _thresholds(self, shift: Shift) -> Chart:
        so_far = slice(self.delivery)
        x = np.arange(1, self.delivery + 1)
        errors = shift.errors[so_far]
        top = _HEADROOM * float(shift.errors.max())
        data: list[Spec] = []
        notes = []
        if self.world == "storm":
            data.append(
                style.between([CALM + 0.5, DELIVERIES], [0, 0], [top] * 2, GREY, opacity=0.13)
            )
            notes.append(
                annotation("the storm", CALM + 5, 0.94 * top, size=FONT_SIZE, xanchor="left")
            )
        missed = shift.missed("aci")[so_far]
        data.append(dots(x[~missed], errors[~missed], faded(GREY, 0.8), 5))
        for method in ("split", "aci"):
            line = style.series(
                method, "lines", compact(x), compact(shift.thresholds[method][so_far].clip(0, top))
            )
            line["line"] |= {"width": 3, "dash": "solid"}
            data.append(style.labelled(line, bold=True))
        data.append(dots(x[missed], errors[missed], UNDER, 8, "x"))
        data.append(dots(x[-1:], errors[-1:], TEXT, 14, "circle-open") | {"cliponaxis": False})
        ticks = {"tickvals": [0, 20, 40, top], "ticktext": ["0", "20", "40", "∞"]}
        drawn = chart(
            "thresholds",
            "How far the bands reach, over each delivery’s error (grey). ✖ is a miss of ACI.",
            data,
            axis(range=[0, DELIVERIES], visible=False),
            axis("Minutes", range=[0, 1.02 * top], **ticks),
            annotations=notes,
        )
        drawn.layout["margin"] |= {"t": 12, "b": 6}
        return drawn

    def _levels(self, shift: Shift) -> Chart:
        levels = shift.levels[: self.delivery + 1]
        missed = np.flatnonzero(shift.missed("aci")[: self.delivery]) + 1
        color = method_style("aci").color
        line = {"mode": "lines", "line": {"color": color, "width": 3}, "name": "ACI"}
        span = [0, DELIVERIES]
        data = [
            style.labelled(style.rule("above: unbounded", span, [1, 1], "dot")),
            style.labelled(style.rule("Split conformal", span, [1 - DELTA] * 2)),
            {"x": compact(np.arange(len(levels))), "y": compact(levels), **line},
            dots(missed, levels[missed], UNDER, 7, "x"),
        ]
        data[1]["line"] = {"color": method_style("split").color, "width": 3}
        y = axis("Aim", range=style.padded(shift.levels, [1, 1 - DELTA], share=0.1), **PERCENT)
        x = axis("Delivery", range=span)
        return chart("levels", self._update(shift), data, x, y, height=170)

    def _update(self, shift: Shift) -> str:
        before, after = shift.levels[self.delivery - 1 : self.delivery + 1]
        if shift.missed("aci")[self.delivery - 1]:
            step = f"a miss (✖), so it rises by γ × {1 - DELTA:g}"
        else:
            step = f"a hit, so it falls by γ × {DELTA:g}"
        return (
            f"The share of past errors that ACI aims to cover. Delivery {self.delivery} is {step}: "
            f"from {before:.2%} to {after:.2%}."
        )
