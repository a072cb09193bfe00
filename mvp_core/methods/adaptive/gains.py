"""How hard each debt is pressed while the debts are within budget. Tuning, not the guarantee."""

import math

from mvp_core.arrays import Floats, Ints
from mvp_core.methods.adaptive.tracking import Target
from mvp_core.timing import step

_GROUP = 0.0063
_GROUP_CURVE = 0.015
_OVERALL = 0.006
_OVERALL_CURVE = 0.016
_SLUMP = 0.0024
_DAMPING_LAG = 15  # a group with this many outcomes on their way gets half its gain
_SHARED_LAG = 3
_YOUNG_BOOST = 2.5
_YOUNG_ROUNDS = 250
_KNOT_BOOST = 10.0
_KNOT_ROUNDS = 50
_URGENCY = 1.1
_MOST_URGENCY = 30.0
_COMMONNESS = 10.0
_CROWD = 12  # past this many groups in a round, their gains add up to no more
_STANDING_OUT = 4.0  # squared standard errors at which a debt is no longer lost in the crowd


@step
def knot_boost(visits: float) -> float:
    """How many more times the debt of all rounds counts at a threshold that is seldom played."""
    return _KNOT_BOOST * _KNOT_ROUNDS / (visits + _KNOT_ROUNDS)


@step
def weigh_debts(
    rounds: Floats,
    debts: Floats,
    recent_debt: float,
    lag: float,
    target: Target,
    rows: Ints,
    curve_gains: Floats,
) -> float:
    """The weighted sum of the rows' debts. Leaves the weights of their curves in `curve_gains`."""
    count = len(rows) - 1
    seen = rounds[-1] + 1
    lateness = lag / _DAMPING_LAG
    crowding = math.sqrt(count * max(count / _CROWD, 1))
    pressure = 0.0
    for position in range(count):
        size = rounds[rows[position]]
        debt = debts[rows[position]]
        share = size / seen
        damping = 1 / (1 + lateness * (share + 1 / seen))
        # Rounds that wait together often miss together. That part is no group's own to hurry.
        common = share * debts[-1]
        pressing = debt - common * lag / (lag + _SHARED_LAG)
        # One miss is a large part of a small group's coverage, and repaying it costs few rounds.
        rarity = (1 - share) / (1 + _COMMONNESS * share)
        urgency = _URGENCY * target.patience * pressing**2 * rarity
        youth = _YOUNG_ROUNDS / (size + _YOUNG_ROUNDS)
        boost = _YOUNG_BOOST * youth * (1 + min(urgency, _MOST_URGENCY))
        own = (debt - common) ** 2 / ((size + 1) * target.variance * _STANDING_OUT)
        pressure += (debt + boost * pressing) * damping * min((1 + own**2) / crowding, 1.0)
        curve_gains[position] = _GROUP_CURVE / count * damping
    damping = 1 / (1 + lateness)
    curve_gains[count] = _OVERALL_CURVE * damping
    slump = (min(recent_debt, 0.0) * damping) ** 2 / math.sqrt(target.variance)
    return _GROUP * pressure + _OVERALL * damping**2 * debts[-1] - _SLUMP * slump
