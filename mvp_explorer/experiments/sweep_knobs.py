"""What a sweep can vary, over which values, and the settings at each point of its grid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mvp_core.errors import InputError
from mvp_core.evaluation.sweeps import Point
from mvp_core.groups.group import MAX_GROUPS
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_explorer.data.options import Option
from mvp_explorer.data.ranges import Range
from mvp_explorer.data.stream import MAX_ROUNDS, Stream
from mvp_explorer.experiments.settings import OF_THE_METHODS, Settings
from mvp_explorer.experiments.setup import chosen_groups
from mvp_explorer.experiments.warm_up import MIN_SCORED
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES

_LEAST_DELTA = 0.02  # below it, chance hides what any other knob does
_SYMBOLS = {"eta": "η", "delta": "δ", "gamma": "γ", "warm_up": "warm-up", "lr": "step"}


def knobs_of(settings: Settings) -> dict[str, Option]:
    """By name. The value of one that is automatic is None."""
    numbers = settings.numbers()
    knobs = {name: numbers[name] for name in ("m", "r", "eta") if name in numbers} | numbers
    knobs["warm_up"] = settings.options()["warm_up"]
    knobs["horizon"] = knobs.pop("horizon")._replace(range=Range(1, 500, log=True))
    if cuts_short("length", settings):
        knobs["length"] = Option("Stream length", "", None, range=Range(1, MAX_ROUNDS, log=True))
    knobs["groups"] = Option("Number of protected groups", "", None, range=Range(0, MAX_GROUPS))
    return knobs


def knob_named(name: str, settings: Settings) -> Option:
    knobs = knobs_of(settings)
    if name in knobs:
        return knobs[name]
    if name in OF_THE_METHODS:
        title = settings.options()[name].title
        raise InputError(f"None of the chosen methods has the parameter “{title}”.")
    raise InputError(f"Cannot sweep “{name:.40}”. Choose from {', '.join(knobs)}.")


def symbol_of(knob: str) -> str:
    owner, _, argument = knob.partition(".")
    is_own = argument and owner in {*OWN_METHODS, *OWN_SOURCES}
    return argument if is_own else _SYMBOLS.get(knob, knob)


def cuts_short(knob: str, settings: Settings) -> bool:
    """Data that cannot be drawn to a length is only ended early."""
    return knob == "length" and settings.data.own_name(knob) not in settings.data.numbers()


def is_of_the_methods(knob: str) -> bool:
    """Any other knob changes the data, the groups or the warm-up, which all methods share."""
    owner, dot, _ = knob.partition(".")
    return knob in (*OF_THE_METHODS, "seed") or bool(dot and owner in OWN_METHODS)


def affects(knob: str, method: str) -> bool:
    return not is_of_the_methods(knob) or (method in METHODS and knob in METHODS[method].parameters)


def grid_of(
    typed: Mapping[str, Sequence[Any] | None], settings: Settings, stream: Stream
) -> dict[str, list[Any]]:
    """By the knobs' full names, in the same order. A knob with no values gets its usual ones."""
    grid = {}
    for name, values in typed.items():
        knob = settings.full_name(name)
        if knob in grid:
            raise InputError(f"“{name}” is varied twice.")
        grid[knob] = list(
            dict.fromkeys(knob_values(knob, settings, stream) if values is None else values)
        )
    return grid


def knob_values(
    knob: str, settings: Settings, stream: Stream, count: int = 10, digits: int = 2
) -> list[Any]:
    """Values of a few significant digits, over a range that reaches where the knob matters."""
    usual = knob_named(knob, settings).range
    if usual is None:
        raise InputError(f"“{knob}” has no usual range. Give the values to try.")
    low, high = usual.low, usual.high
    if knob == "delta":
        low = _LEAST_DELTA
    elif knob == "warm_up":
        low, high = MIN_WARM_UP, max(len(stream) // 2, MIN_WARM_UP)
    elif knob == "horizon":
        high = _longest_horizon(stream)
    elif knob == "groups":
        high = len(chosen_groups(settings, stream))
    elif cuts_short(knob, settings):
        warm_up = stream.warm_up if settings.warm_up is None else settings.warm_up
        low, high = min(warm_up + 10 * MIN_SCORED, len(stream)), len(stream)
    return Range(low, high, usual.log).spaced(count, digits)


def _longest_horizon(stream: Stream) -> int:
    blocks = stream.timing.blocks if stream.timing else ()
    return int(np.clip((len(np.unique(blocks[0])) if blocks else len(stream)) // 10, 2, 500))


def check_value(knob: str, value: Any, settings: Settings, stream: Stream) -> None:
    if knob == "groups" or cuts_short(knob, settings):
        least, most = (0, len(chosen_groups(settings, stream)))
        if knob == "length":
            least, most = 1, len(stream)
        if not (isinstance(value, int) and least <= value <= most):
            raise InputError(f"“{knob}” takes whole numbers up to {most:,}, not {value}.")
    settings_at(settings, stream, {knob: value})


def settings_at(settings: Settings, stream: Stream, point: Point) -> Settings:
    """A length that only ends the run early is not among them."""
    numbers = {k: v for k, v in point.items() if k != "groups" and not cuts_short(k, settings)}
    if "groups" in point:
        groups = enumerate(chosen_groups(settings, stream))
        settings = settings.changed(
            groups=tuple(replace(g, protected=i < point["groups"]) for i, g in groups),
            protect_everyone=True,
        )
    return settings.with_options(numbers)
