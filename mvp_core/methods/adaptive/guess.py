"""The guess: two forecasts of the threshold's odds, mixed by their recent loss.

The guarantee does not depend on anything here.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive import last_scores, size_model, tracking
from mvp_core.methods.adaptive.size_model import SizeModel
from mvp_core.methods.adaptive.tracking import Target

# A record holds the size model's, then the last scores', then the mixed guess.
_SECOND = size_model.RECORD_SIZE
_MIXED = _SECOND + last_scores.RECORD_SIZE
RECORD_SIZE = _MIXED + 1
_LOSS, _LEAD = range(2)  # the mixed guess's mean loss, and by how many of those the first leads
_TRUST = 0.12
_LEAD_DECAY = 0.0015
_SETTLING = 10  # rounds before the second guess has a say
_MOST_LAG = 8  # beyond it the last scores are old news, or another series'
_LEAST_LOSS = 1e-9
_SURE = 50.0  # log odds at which the mix is as good as decided


class Guess(NamedTuple):
    sizes: SizeModel
    last_scores: Floats
    mix: Floats


def blank(n_groups: int, target: Target) -> Guess:
    mix = np.array([tracking.usual_loss(target), 0.0])
    return Guess(size_model.blank(n_groups, target), last_scores.blank(target), mix)


@round_kernel
def predict(guess: Guess, active: Ints, lag: float, record: Floats, learned: int) -> float:
    group_factor = size_model.predict(guess.sizes, active, lag, record)
    level = guess.sizes.levels[size_model.SLOW]
    last_scores.predict(guess.last_scores, level, group_factor, record[_SECOND:])
    mixed = record[size_model.GUESS]
    if learned >= _SETTLING and lag <= _MOST_LAG:
        share = 1 / (1 + math.exp(min(_TRUST * guess.mix[_LEAD], _SURE)))
        mixed = (1 - share) * mixed + share * record[_SECOND + last_scores.GUESS]
    record[_MIXED] = mixed
    return mixed


@round_kernel
def mean_loss(guess: Guess) -> float:
    return guess.mix[_LOSS] + _LEAST_LOSS


@round_kernel
def learn(
    guess: Guess, target: Target, active: Ints, lag: float, score: float, record: Floats, seen: int
) -> None:
    """`seen` counts the outcomes, this one included."""
    odds = tracking.odds_of(score)
    mixed = record[_MIXED]
    mix = guess.mix
    delta = target.delta
    mix[_LOSS] = tracking.recent_mean(mix[_LOSS], tracking.loss(odds, mixed, mixed, delta), seen)
    plain = size_model.learn(guess.sizes, target, active, odds, record, seen)
    if lag > _MOST_LAG:
        return
    last_scores.learn(guess.last_scores, target, odds, plain, record[_SECOND:], seen)
    if seen > _SETTLING:
        first = tracking.loss(odds, record[size_model.GUESS], mixed, delta)
        second = tracking.loss(odds, record[_SECOND + last_scores.GUESS], mixed, delta)
        mix[_LEAD] += (second - first) / mean_loss(guess) - _LEAD_DECAY * mix[_LEAD]
