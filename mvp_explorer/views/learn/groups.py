"""An average hides a group. A threshold for each mends that, until the groups overlap."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mvp_core.evaluation.metrics import chance_margin
from mvp_core.evaluation.verdicts import (
    looks_short,
    off_target,
    too_many_unbounded,
    unbounded_worth_showing,
)
from mvp_explorer.data.ranges import Range
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.combinations import (
    DELTA,
    DRY_NOISE,
    MOST_TRAITS,
    PAST,
    RAINY_SHARE,
    Bands,
    Combinations,
)
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid, Spec
from mvp_explorer.views.common.colors import GREY, TEXT, UNDER
from mvp_explorer.views.common.markup import button
from mvp_explorer.views.common.style import annotation, axis, faded, method_style
from mvp_explorer.views.learn.chapter import Chapter, chart, dots, move

_MOST_RAIN = 4.0
_LARGEST_ERROR = 2.6 * _MOST_RAIN * DRY_NOISE
_HEADROOM = 1.3  # for the figures above the dots
_MANY_TRAITS = 7
_BORDER = 1 - RAINY_SHARE
_TARGET = percent(1 - DELTA)


class GroupsChapter(Chapter):
    title = "An average hides a group"
    knobs = ("rain", "traits")
    rain: Annotated[float, Range(1.0, _MOST_RAIN)] = Field(
        3.0,
        ge=1,
        le=_MOST_RAIN,
        title="Rain multiplies errors by",
        description="How many times larger the errors are in the rain.",
    )
    traits: int = Field(
        1,
        ge=1,
        le=MOST_TRAITS,
        title="Traits, rain included",
        description="Rain, and others such as night, rural or heavy. A delivery may be in any.",
    )

    def grid(self, live: bool = True) -> Grid:
        world = Combinations(self.traits, self.rain)
        together, apart = world.bands(apart=False), world.bands(apart=True)
        story = (
            f"Each dot is a new delivery, and ✖ a miss. The bands should cover {_TARGET}, and come "
            f"from {PAST} past deliveries."
        )
        if self.traits > 1:
            story += " Each column is one combination of traits, such as rain, night and rural."
        buttons = [
            button(move(traits=1), "Rain alone", on=self.traits == 1),
            button(move(traits=_MANY_TRAITS), "Many traits", on=self.traits == _MANY_TRAITS),
        ]
        each = (
            "for dry, one for rainy"
            if self.traits == 1
            else f"for each of {2**self.traits} combinations"
        )
        charts = [
            _chart("split", "One band for everyone (split conformal)", world, together),
            _chart("mondrian", f"One band {each} (Mondrian)", world, apart),
        ]
        return self._laid_out(live, self._sentences(together, apart), story, buttons, charts)

    def _sentences(self, together: Bands, apart: Bands) -> list[str]:
        if too_many_unbounded(apart.unbounded_share):
            return [
                "When groups overlap, a band for each combination runs out of data.",
                f"{self.traits} traits make {2**self.traits} combinations. "
                f"{percent(apart.unbounded_share)} of the deliveries fall in one with under "
                f"{round(1 / DELTA) - 1} past errors, and get a band that says nothing.",
            ]
        figures = f"{percent(together.overall)} of all deliveries"
        if not looks_short(together.rainy, together.overall):
            return [
                "If the groups are alike, one band serves them all.",
                f"It covers {figures}, and {percent(together.rainy)} of the rainy ones.",
            ]
        return [
            f"One band covers {figures}, but only {percent(together.rainy)} of the rainy ones.",
            f"With bands of their own, the rainy ones get {percent(apart.rainy)}. That works while "
            "the groups are few.",
        ]


def _chart(method: str, title: str, world: Combinations, bands: Bands) -> Chart:
    color = method_style(method).color
    places, combinations, errors = world.new_deliveries()
    inside = np.abs(errors) <= bands.thresholds[combinations]
    errors = errors.clip(-_LARGEST_ERROR, _LARGEST_ERROR)
    is_bounded = np.isfinite(bands.thresholds)
    top = _HEADROOM * _LARGEST_ERROR
    data = [
        _columns(world, np.where(is_bounded, bands.thresholds, 0), color, 0.3),
        _columns(world, np.where(is_bounded, 0, top), GREY, 0.4),
        *([_borders(world)] if method == "mondrian" else []),
        style.rule("", [_BORDER] * 2, [-top, top], showlegend=False),
        dots(places[inside], errors[inside], faded(GREY, 0.9), 5),
        dots(places[~inside], errors[~inside], UNDER, 8, "x"),
    ]
    notes = [
        _coverage("Dry", bands.dry, 0, _BORDER),
        _coverage("Rainy", bands.rainy, _BORDER, 1),
    ]
    if unbounded_worth_showing(bands.unbounded_share):
        words = f"but {percent(bands.unbounded_share)} get an unbounded band (grey)"
        notes.append(annotation(words, 0.5, 0.74 * top, size=20, weight=700))
    x = axis(range=[0, 1], visible=False)
    y = axis("Error of the forecast, minutes", range=[-1.03 * _LARGEST_ERROR, top])
    drawn = chart(method, title, data, x, y, annotations=notes, columns=6, least_width=520)
    drawn.layout["margin"]["b"] = 6
    return drawn


def _columns(world: Combinations, reaches: np.ndarray, color: str, opacity: float) -> Spec:
    x = world.edges.repeat(2)[1:-1]
    return style.between(x, -reaches.repeat(2), reaches.repeat(2), color, opacity=opacity)


def _borders(world: Combinations) -> Spec:
    """One line, which breaks off between them."""
    between = world.edges[1:-1]
    y = np.tile([-_LARGEST_ERROR, _LARGEST_ERROR, np.nan], len(between))
    line = {"color": faded(GREY, 0.5), "width": 0.6}
    return {
        "x": style.compact(between.repeat(3)),
        "y": style.compact(y),
        "mode": "lines",
        "line": line,
    }


def _coverage(name: str, coverage: float, start: float, stop: float) -> Spec:
    """Above the group that lies between these places. It is red beyond the luck of its past."""
    margin = chance_margin(np.array(PAST * (stop - start)), DELTA)
    color = UNDER if off_target(coverage, margin, DELTA) < -1 else TEXT
    y = 0.9 * _HEADROOM * _LARGEST_ERROR
    return annotation(f"{name}: {percent(coverage)} covered", (start + stop) / 2, y, color, 18)
