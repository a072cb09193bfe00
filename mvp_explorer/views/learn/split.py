"""Split conformal: a band, and the sorted scores from which it takes its width."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from mvp_core._support.wording import ordinal
from mvp_explorer.data.ranges import Range
from mvp_explorer.experiments.formats import exact_percent, percent
from mvp_explorer.lessons.learn.calibration import FORECASTS, MOST_PAST, Calibration
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid
from mvp_explorer.views.common.colors import GREY, TEXT, UNDER
from mvp_explorer.views.common.style import annotation, axis, faded, method_style
from mvp_explorer.views.learn.chapter import FONT_SIZE, Chapter, bars, chart, dots

COLOR = method_style("split").color
_LONGEST_TIME = 105
_LARGEST_ERROR = 33


class CalibrationChapter(Chapter):
    """The knobs and the scatter that the first two chapters share."""

    knobs = ("delta", "n")
    delta: Annotated[float, Range(0.01, 0.5)] = Field(
        0.1,
        ge=0.001,
        le=0.9,
        title="Miss rate δ",
        description="The share of deliveries that may fall outside the band.",
    )
    n: Annotated[int, Range(1, MOST_PAST, log=True)] = Field(
        50,
        ge=1,
        le=MOST_PAST,
        title="Past deliveries n",
        description="The size of the calibration set.",
    )

    @property
    def calibration(self) -> Calibration:
        return Calibration(self.delta, self.n)

    @property
    def target(self) -> str:
        return exact_percent(round(1 - self.delta, 9))

    def scatter(self, draw: int, title: str, columns: int) -> Chart:
        forecasts, errors = self.calibration.past(draw)
        threshold = self.calibration.threshold(draw)
        actual = forecasts + errors
        inside = np.abs(errors) <= threshold
        on_edge = np.abs(errors) == threshold
        ends = np.array([FORECASTS[0] - 2, FORECASTS[1] + 2])
        reach = min(threshold, _LONGEST_TIME)
        color = COLOR if threshold < math.inf else GREY
        size = 9 if self.n <= 100 else 6
        data = [
            style.between(ends, ends - reach, ends + reach, color, opacity=0.2),
            style.rule("", ends.tolist(), ends.tolist(), "dash", showlegend=False),
            dots(forecasts[inside], actual[inside], COLOR, size),
            dots(forecasts[~inside], actual[~inside], UNDER, size, "x"),
            dots(forecasts[on_edge], actual[on_edge], TEXT, 18, "circle-open"),
        ]
        words = f"forecast ± {threshold:.1f} minutes" if threshold < math.inf else "unbounded"
        name = annotation(
            f"The band: {words}", ends[0] + 1, 0.95 * _LONGEST_TIME, color, 18, xanchor="left"
        )
        x = axis("Forecast time, minutes", range=ends.tolist())
        y = axis("Actual time, minutes", range=[0, _LONGEST_TIME])
        return chart("band", title, data, x, y, annotations=[name], columns=columns)


class SplitChapter(CalibrationChapter):
    title = "Split conformal"

    def grid(self, live: bool = True) -> Grid:
        story = (
            "A model forecasts how long a delivery will take. We want a band around the forecast "
            f"that covers {self.target} of the deliveries to come."
        )
        charts = [
            self.scatter(0, "Past deliveries. The ringed one sets the band.", columns=6),
            self._sorted_scores(),
        ]
        return self._laid_out(live, self._sentences(), story, [], charts)

    def _sentences(self) -> list[str]:
        rank = self.calibration.rank
        if rank > self.n:
            return [
                f"With too few past errors, only an unbounded band can promise {self.target}.",
                f"It would take the {ordinal(rank)} smallest of {self.n}, and there is none.",
            ]
        return [
            "Sort the past errors, and one of them tells how wide the band must be.",
            f"Take the {ordinal(rank)} of {self.n}. With the next error there will be "
            f"{self.n + 1}, and it is as likely to have any rank. So its chance to be inside is "
            f"{rank} in {self.n + 1}, or {percent(rank / (self.n + 1), 1)}.",
        ]

    def _sorted_scores(self) -> Chart:
        rank = self.calibration.rank
        scores = np.sort(np.abs(self.calibration.past(0)[1]))
        places = np.arange(1, self.n + 1)
        is_bounded = rank <= self.n
        height = scores[rank - 1] if is_bounded else _LARGEST_ERROR
        width = 0.8 if self.n <= 100 else 1
        data = [
            bars(places[: rank - 1], scores[: rank - 1], faded(COLOR, 0.55), width),
            bars(places[rank:], scores[rank:], faded(UNDER, 0.8), width),
            bars([rank], [height], COLOR if is_bounded else faded(GREY, 0.3), width),
        ]
        formula = f"rank ⌈(n + 1)(1 − δ)⌉ = ⌈{self.n + 1} × {1 - self.delta:.4g}⌉ = {rank}"
        notes = [annotation(formula, 0.02, 0.95, size=FONT_SIZE, weight=400)]
        notes[0] |= {"xref": "paper", "yref": "paper", "xanchor": "left"}
        if is_bounded:
            data.append(style.rule("", [0, rank], [height, height], "dash", showlegend=False))
            data.append(dots([rank], [height], TEXT, 18, "circle-open"))
            words = f"the {ordinal(rank)}: {height:.1f} minutes"
            notes.append(annotation(words, 0.5, height, COLOR, 18, xanchor="left", yshift=15))
        else:
            words = f"no {ordinal(rank)}"
            notes.append(annotation(words, rank, _LARGEST_ERROR / 2, size=18, xanchor="right"))
        ticks = sorted({1, rank})
        x = axis(
            "Rank, from the smallest error to the largest",
            range=[0.3, self.n + 1.6],
            tickvals=ticks,
            ticktext=list(map(str, ticks)),
        )
        y = axis("Size of the error, minutes", range=[0, _LARGEST_ERROR])
        return chart("scores", "Their errors, sorted", data, x, y, annotations=notes, columns=6)
