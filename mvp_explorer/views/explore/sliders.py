"""The four knobs: where each can stop, and what it does to the worst group along the way."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mvp_core.methods.registry import METHODS
from mvp_explorer.experiments.run import Result, rerun
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.blocks import Grid, Sliders, Spec
from mvp_explorer.views.common.style import short_name

_CURVE_POINTS = 11


def _round_steps(low: float, high: float, digits: tuple[float, ...]) -> list[float]:
    powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 1)
    steps = (float(f"{digit}e{power}") for power in powers for digit in digits)
    return [step for step in steps if low <= step <= high]


_FINE = (
    1,
    1.1,
    1.2,
    1.3,
    1.4,
    1.5,
    1.6,
    1.8,
    2,
    2.2,
    2.5,
    2.8,
    3,
    3.3,
    3.6,
    4,
    4.5,
    5,
    5.5,
    6,
    7,
    8,
    9,
)
_COARSE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
STOPS: dict[str, list[float]] = {
    "delta": [step / 200 for step in range(1, 101)],
    "m": sorted({round(step) for step in _round_steps(2, 1000, _FINE)}),
    "r": sorted({round(step) for step in _round_steps(1, 1e6, _COARSE)}),
    "eta": _round_steps(0.001, 1000, _COARSE),
}


def curve_method(result: Result) -> str:
    """MVP alone has all four knobs."""
    return "mvp" if "mvp" in result.runs else result.lead_method


@dataclass(frozen=True)
class Knob:
    name: str
    settings: Settings
    result: Result | None  # for these settings, if they gave one

    @property
    def stops(self) -> list[float | None]:
        """None, for η from theory, stands among the others where its value does."""
        stops: list[float | None] = [*STOPS[self.name]]
        if self.name == "eta":
            stops.insert(int(np.searchsorted(STOPS["eta"], self._theory or 0)), None)
        return stops

    @property
    def curve_settings(self) -> Settings | None:
        """All that the knob's curve depends on; None where it has none."""
        lead = curve_method(self.result) if self.result else None
        if lead not in METHODS or self.name not in METHODS[lead].parameters:
            return None
        return self.settings.changed(methods=(lead,), **{self.name: STOPS[self.name][0]})

    def curve(self) -> Iterator[tuple[int, float]]:
        """Stops, each with the worst-group error there. Each step is one run."""
        curve_settings = self.curve_settings
        stops = self.stops
        assert curve_settings and self.result
        for stop in np.linspace(0, len(stops) - 1, _CURVE_POINTS).round().astype(int).tolist():
            there = rerun(self.result, curve_settings.changed(**{self.name: stops[stop]}))
            assert there
            yield stop, there.summaries[curve_settings.methods[0]].worst_group_error

    def spec(self, with_curve: bool) -> Spec:
        field = Settings.model_fields[self.name]
        value = getattr(self.settings, self.name)
        stops = self.stops
        curve_settings = self.curve_settings if with_curve else None
        distances = [abs(math.log((stop or math.inf) / (value or 1))) for stop in stops]
        return {
            "name": self.name,
            "title": field.title,
            "symbol": str(field.title).split()[-1],
            "about": field.description,
            "value": value,
            "stops": stops,
            "stop": stops.index(None) if value is None else int(np.argmin(distances)),
            "blank": "from theory" if self.name == "eta" else "",
            "used": any(self.name in METHODS[name].parameters for name in self.settings.methods),
            "curve_key": str(hash(curve_settings)) if curve_settings else None,
        }

    @property
    def _theory(self) -> float | None:
        if not self.result:
            return None
        if self.settings.eta is None:
            return self.result.eta()
        return Result(self.settings.changed(eta=None), self.result.setup, {}).eta()


def sliders_grid(
    settings: Settings, result: Result | None, *, live: bool, slow: bool, curves: bool
) -> Grid:
    """`result` is for these settings, if they gave one."""
    about_curves = ""
    if result and curves:
        about_curves = f"Curves: {short_name(curve_method(result))}’s worst-group error"
    sliders = Sliders(
        id="sliders",
        knobs=[Knob(name, settings, result).spec(with_curve=curves and not slow) for name in STOPS],
        about_curves=about_curves,
        live=live and result is not None and not slow,
        slow=slow,
    )
    return Grid([sliders])


def docked_grid(settings: Settings, result: Result | None, *, live: bool, slow: bool) -> Grid:
    """The same knobs for a phone. They have no curves, since only one is in sight."""
    (sliders,) = sliders_grid(settings, result, live=live, slow=slow, curves=False).blocks
    assert isinstance(sliders, Sliders)
    return Grid([replace(sliders, id="docked-knob", docked=True)])
