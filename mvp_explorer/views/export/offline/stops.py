"""The few values at which each knob of a saved Explore can stop."""

import math
from collections.abc import Mapping, Sequence

from mvp_core.errors import InputError
from mvp_explorer.data.options import Option
from mvp_explorer.experiments.settings import Settings

Stops = dict[str, list[float | None]]

MOST_KNOBS = 4
# The most telling come first, since a coarser grid keeps only those. None is η from theory.
_TELLING: Stops = {
    "delta": [0.2, 0.05, 0.1, 0.01, 0.5, 0.02],
    "m": [1000, 5, 40, 200, 10, 2, 100],
    "r": [1, 1000, 10],
    "eta": [1000, None, 10, 0.001],
}
_USUAL_COUNT = 6


def usual_knobs(settings: Settings) -> list[str]:
    return list(settings.knobs())[:MOST_KNOBS]


def full_stops(settings: Settings, chosen: Sequence[str] = ()) -> Stops:
    """For the chosen knobs, or else the usual ones. The run's own value comes first in each."""
    knobs = settings.knobs()
    names = dict.fromkeys(map(settings.full_name, chosen)) or usual_knobs(settings)
    if unknown := [name for name in names if name not in knobs]:
        raise InputError(f"This run has no knob “{unknown[0]:.40}”. It has {', '.join(knobs)}.")
    if len(names) > MOST_KNOBS:
        raise InputError(f"A file can have at most {MOST_KNOBS} knobs, since they all combine.")
    stops = {
        name: [knobs[name].value, *(_TELLING.get(name) or _spread(knobs[name]))] for name in names
    }
    return {name: list(dict.fromkeys(values)) for name, values in stops.items()}


def _spread(option: Option) -> list[float | None]:
    """Its ends come first."""
    assert option.range
    values = option.range.spaced(_USUAL_COUNT)
    return [values[-1], *values[:-1]]


def combinations(stops: Stops) -> int:
    return math.prod(map(len, stops.values()))


def coarser(stops: Stops, seconds_to_move: Mapping[str, float], most_seconds: float) -> Stops:
    """The longest lists are cut first. At two stops each, all knobs but the first may go."""
    kept = dict(stops)
    while combinations(kept) > 2 and _seconds_for(kept, seconds_to_move) > most_seconds:
        longest = max(reversed(kept), key=lambda name: len(kept[name]))
        if len(kept[longest]) > 2:
            kept[longest] = kept[longest][:-1]
        else:
            kept.popitem()
    return kept


def _seconds_for(stops: Stops, seconds_to_move: Mapping[str, float]) -> float:
    """The knobs turn as a counter's digits do, so with each move all the later ones move too."""
    names = list(stops)
    seconds = 0.0
    settings_so_far = 1
    for place, name in enumerate(names):
        moves = settings_so_far * (len(stops[name]) - 1)
        seconds += moves * max(seconds_to_move[later] for later in names[place:])
        settings_so_far += moves
    return seconds
