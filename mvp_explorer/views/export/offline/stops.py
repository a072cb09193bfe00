"""The few values at which each knob of a saved Explore can stop."""

import math
from collections.abc import Mapping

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


def full_stops(settings: Settings) -> Stops:
    """For the first knobs of the methods that are on. The run's own value comes first in each."""
    options = list(settings.numbers_of_methods().items())[:MOST_KNOBS]
    return {
        name: list(dict.fromkeys([option.value, *(_TELLING.get(name) or _spread(option))]))
        for name, option in options
    }


def _spread(option: Option) -> list[float | None]:
    """Its ends come first."""
    assert option.range
    values = option.range.spaced(_USUAL_COUNT, digits=1)
    return [values[-1], *values[:-1]]


def combinations(stops: Stops) -> int:
    return math.prod(map(len, stops.values()))


def coarser(stops: Stops, seconds_to_move: Mapping[str, float], most_seconds: float) -> Stops:
    """The longest lists are cut first. At two stops each, the last knobs go, but never δ."""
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
