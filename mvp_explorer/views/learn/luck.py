"""Coverage is random: each set of past deliveries gives another band."""

from typing import Self

import numpy as np
from pydantic import Field

from mvp_core._support.arrays import Floats
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.calibration import DRAWS
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid, Player, Spec
from mvp_explorer.views.common.colors import TEXT, UNDER
from mvp_explorer.views.common.markup import button
from mvp_explorer.views.common.style import PERCENT, annotation, axis, compact, faded
from mvp_explorer.views.learn.chapter import FONT_SIZE, bars, chart, dots, move
from mvp_explorer.views.learn.split import COLOR, CalibrationChapter

_FEWEST_FOR_CURVE = 30  # with fewer draws, the curve is still drawn for this many
_BIN = 0.01
_REACH = 0.25  # of the axis on either side of the target, at least
_FRAMES = 40
_FILLING_SECONDS = 2.5


class LuckChapter(CalibrationChapter):
    title = "Coverage is random"
    draws: int = Field(30, ge=1, le=DRAWS, title="Draws")
    filling_from: int | None = None

    def after(self, verb: str, argument: str) -> Self:
        if verb == "again":
            return self.moved({"draws": min(self.draws + 1, DRAWS)})
        if verb == "fill":
            return self.changed(draws=DRAWS, filling_from=self.draws)
        return super().after(verb, argument)

    def grid(self, live: bool = True) -> Grid:
        coverages = self.calibration.coverages()
        story = (
            f"Each draw takes a fresh set of past deliveries, and makes a {self.target} band from "
            "it. We can tell exactly how many of the deliveries to come each band covers."
        )
        has_more = self.draws < DRAWS
        buttons = [
            button("again:", "Draw again", kind="primary", enabled=has_more, repeats=True),
            button("fill:", f"Draw {DRAWS:,} times", enabled=has_more),
            button(move(draws=1), "Start again", enabled=self.draws > 1),
        ]
        latest = f"The past deliveries of draw {self.draws:,}"
        histogram = self._histogram(coverages)
        charts = [self.scatter(self.draws - 1, latest, columns=4), histogram]
        grid = self._laid_out(live, self._sentences(coverages), story, buttons, charts)
        if histogram.frames:
            grid.player = Player("Draws", [""] * (_FRAMES + 1), _FILLING_SECONDS, autoplay=True)
        return grid

    def _sentences(self, coverages: Floats) -> list[str]:
        if self.calibration.rank > self.n:
            return [
                "With so few past deliveries every band is unbounded, so nothing is left to luck.",
                "Raise n or δ.",
            ]
        claim = f"One band may cover more or less than {self.target}. Only the average is promised."
        so_far = coverages[: self.draws]
        if self.draws == 1:
            return [claim, f"This one covers {percent(so_far[0])}. Draw again, and it will differ."]
        return [
            claim,
            f"These {self.draws:,} bands cover from {percent(so_far.min())} to "
            f"{percent(so_far.max())}, and {percent(so_far.mean(), 1)} on average. More past "
            "deliveries narrow the spread.",
        ]

    def _histogram(self, coverages: Floats) -> Chart:
        calibration = self.calibration
        target = 1 - self.delta
        # The bins count from the target, so that each lies on one side of it.
        first = np.floor((max(min(coverages.min(), target - _REACH), 0) - target) / _BIN)
        last = np.ceil((min(max(coverages.max(), target + _REACH), 1) - target) / _BIN - 1e-9)
        edges = target + _BIN * np.arange(first, last + 1)
        capacity = max(self.draws, _FEWEST_FOR_CURVE)
        along = np.linspace(max(edges[0], 0), min(edges[-1], 1), 200)
        is_bounded = calibration.rank <= self.n
        curve = capacity * _BIN * calibration.density(along) if is_bounded else np.zeros(len(along))
        top = 1.2 * max(curve.max(), _counts(coverages[:capacity], edges).max())
        line = {"mode": "lines", "line": {"color": TEXT, "width": 2}}
        fixed = [
            {"x": compact(along), "y": compact(curve), **line},
            style.rule("", [target] * 2, [0, top], "dash", showlegend=False),
        ]
        notes = [annotation(f"target {self.target}", target, 0.97 * top, size=FONT_SIZE)]
        if is_bounded:
            law = f"Beta({calibration.rank}, {self.n + 1 - calibration.rank})"
            corner: Spec = {"xref": "paper", "yref": "paper", "xanchor": "left"}
            words = f"━ what theory expects: {law}"
            notes.append(annotation(words, 0.02, 0.89, size=FONT_SIZE, weight=400, **corner))
        frames = None
        if self.filling_from:
            counts = np.linspace(self.filling_from, DRAWS, _FRAMES, endpoint=False).astype(int)
            frames = [[*self._bars(coverages[:count], edges), *fixed] for count in counts]
        of_latest = coverages[self.draws - 1]
        latest = dots([of_latest], [0], TEXT, 13, "triangle-up")
        return chart(
            "histogram",
            f"What each draw’s band covers. ▲ Draw {self.draws:,}: {percent(of_latest)}",
            [*self._bars(coverages[: self.draws], edges), *fixed, latest | {"cliponaxis": False}],
            axis(
                "Share of the deliveries to come that the band covers",
                range=[edges[0], edges[-1]],
                **PERCENT,
            ),
            axis("Number of draws", range=[0, top], nticks=min(int(top) + 1, 7)),
            annotations=notes,
            frames=frames,
            columns=8,
        )

    def _bars(self, coverages: Floats, edges: Floats) -> list[Spec]:
        counts = _counts(coverages, edges)
        middles = edges[:-1] + _BIN / 2
        is_short = middles < 1 - self.delta
        return [
            bars(middles[is_short], counts[is_short], faded(UNDER, 0.7), 0.9 * _BIN),
            bars(middles[~is_short], counts[~is_short], faded(COLOR, 0.7), 0.9 * _BIN),
        ]


def _counts(coverages: Floats, edges: Floats) -> np.ndarray:
    return np.histogram(coverages.clip(edges[0], edges[-1]), edges)[0]
