"""Explore's knobs: where each can stop, and what it does to the worst group along the way."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mvp_core._support.wording import shortened
from mvp_core.errors import InputError
from mvp_explorer.data.options import Option, named_by_title
from mvp_explorer.experiments.run import Result, rerun
from mvp_explorer.experiments.settings import OF_THE_METHODS, Settings
from mvp_explorer.plugins.methods import METHODS
from mvp_explorer.views.common.blocks import Grid, Knob, Sliders
from mvp_explorer.views.common.style import short_name

_CURVE_POINTS = 11
_AUTOMATIC = "automatic"
_BLANKS = {"eta": "from theory", "gamma": _AUTOMATIC, "lookback": _AUTOMATIC, "lr": _AUTOMATIC}
_LABEL_LETTERS = 16


def moved(settings: Settings, moves: Mapping[str, Any]) -> Settings:
    """A knob of a method that is off is taken too, as its move may have been on its way."""
    options = settings.options() | settings.numbers()
    knobs = dict.fromkeys([*OF_THE_METHODS, *settings.numbers_of_methods(), *settings.data.knobs()])
    for name, value in moves.items():
        if name not in knobs:
            raise InputError(f"Only {', '.join(knobs)} are knobs.")
        if not isinstance(value, int | float) and not (value is None and name in _BLANKS):
            raise InputError(f"{options[name].title} needs a number.")
        with named_by_title():
            settings = settings.with_options({name: value})
    return settings


def curve_method(result: Result) -> str:
    """MVP has the most knobs."""
    return "mvp" if "mvp" in result.runs else result.lead_method


def about_curves(result: Result) -> str:
    return f"Curves: {short_name(curve_method(result))}’s worst-group error"


@dataclass(frozen=True)
class MethodKnob:
    name: str
    settings: Settings
    result: Result | None  # for these settings, if they gave one

    @property
    def option(self) -> Option:
        return self.settings.numbers_of_methods()[self.name]

    @property
    def stops(self) -> list[float | None]:
        option = self.option
        assert option.range
        stops: list[float | None] = [*option.range.stops]
        if self.name == "eta" or option.value is None:
            stops.insert(int(np.searchsorted(option.range.stops, self.automatic)), None)
        return stops

    @property
    def curve_settings(self) -> Settings | None:
        """All that the knob's curve depends on; None where it has none."""
        lead = curve_method(self.result) if self.result else None
        if not lead or lead not in METHODS or self.name not in METHODS[lead].parameters:
            return None
        return self.settings.changed(methods=(lead,)).with_options({self.name: self.stops[-1]})

    def curve(self) -> Iterator[tuple[int, float]]:
        """Stops, each with the worst-group error there. Each step is one run."""
        curve_settings = self.curve_settings
        stops = self.stops
        assert curve_settings and self.result
        for stop in np.linspace(0, len(stops) - 1, _CURVE_POINTS).round().astype(int).tolist():
            there = rerun(self.result, curve_settings.with_options({self.name: stops[stop]}))
            assert there
            yield stop, there.summaries[curve_settings.methods[0]].worst_group_error

    def shown(self, with_curve: bool) -> Knob:
        option = self.option
        stops = self.stops
        curve_settings = self.curve_settings
        curve_key = str(hash((curve_settings, len(stops)))) if curve_settings else None
        return Knob(
            name=self.name,
            title=option.title,
            label=option.title.split()[-1],
            about=option.about,
            value=option.value,
            stops=stops,
            blank=_BLANKS.get(self.name, ""),
            has_curve=bool(curve_settings) or not self.result,
            curve_key=curve_key if with_curve else None,
        )

    @property
    def automatic(self) -> float:
        """The value in use while the knob is left blank."""
        if not self.result:
            return 0
        if self.name != "eta":
            return self.result.setup.steps(self.settings)[self.name]
        if self.settings.eta is None:
            return self.result.eta()
        return Result(self.settings.changed(eta=None), self.result.setup, {}).eta()


def _data_knobs(settings: Settings) -> list[Knob]:
    options = settings.data.numbers()
    knobs = []
    for name in settings.data.knobs():
        option = options[name]
        label = shortened(option.label or option.title, _LABEL_LETTERS)
        knobs.append(Knob.of(name, option, label))
    return knobs


def sliders_grid(
    settings: Settings, result: Result | None, *, live: bool, slow: bool, curves: bool
) -> Grid:
    """`result` is for these settings, if they gave one."""
    about = about_curves(result) if result and curves else ""
    knobs = _method_knobs(settings, result, curves and not slow)
    return Grid([Sliders(id="sliders", knobs=knobs, live=live, slow=slow, about_curves=about)])


def row_of_knobs(result: Result, slow: bool) -> Grid:
    """Those of the methods and those of the data, where there is no side panel."""
    knobs = [*_method_knobs(result.settings, result, not slow), *_data_knobs(result.settings)]
    about = about_curves(result)
    return Grid([Sliders(id="sliders", knobs=knobs, live=not slow, slow=slow, about_curves=about)])


def data_sliders_grid(settings: Settings, *, live: bool) -> Grid:
    return Grid([Sliders(id="data-sliders", knobs=_data_knobs(settings), live=live, paired=True)])


def docked_grid(settings: Settings, result: Result | None, *, live: bool, slow: bool) -> Grid:
    """The same knobs for a phone. They have no curves, since only one is in sight."""
    knobs = [*_method_knobs(settings, result, curves=False), *_data_knobs(settings)]
    return Grid([Sliders(id="docked-knob", knobs=knobs, live=live, slow=slow, docked=True)])


def _method_knobs(settings: Settings, result: Result | None, curves: bool) -> list[Knob]:
    return [
        MethodKnob(name, settings, result).shown(curves) for name in settings.numbers_of_methods()
    ]
