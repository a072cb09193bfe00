"""How hard each debt is pressed while the debts are within budget. Tuning, not the guarantee."""

import math

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive.tracking import Target

_GROUP = 0.0063
_GROUP_CURVE = 0.015
_OVERALL = 0.006
_OVERALL_CURVE = 0.016
_RECENT_SHORTFALL = 0.0024
_DAMPING_LAG = 15  # a group with this many outcomes on their way gets half its gain
_SHARED_LAG = 3
_NEW_GROUP_BOOST = 2.5
_NEW_GROUP_ROUNDS = 250
_KNOT_BOOST = 10.0
_KNOT_ROUNDS = 50
_URGENCY = 1.1
_MOST_URGENCY = 30.0
_COMMONNESS = 10.0
_MANY_GROUPS = 12  # past this many groups in a round, their gains add up to no more
_STANDING_OUT = 4.0  # squared standard errors at which a debt counts in full among many groups


@round_kernel
def knot_boost(visits: float) -> float:
    """How many more times the debt of all rounds counts at a threshold that is seldom played."""
    return _KNOT_BOOST * _KNOT_ROUNDS / (visits + _KNOT_ROUNDS)


@round_kernel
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
    divisor = math.sqrt(count * max(count / _MANY_GROUPS, 1))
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
        urgency = _URGENCY * target.memory_scale * pressing**2 * rarity
        newness = _NEW_GROUP_ROUNDS / (size + _NEW_GROUP_ROUNDS)
        boost = _NEW_GROUP_BOOST * newness * (1 + min(urgency, _MOST_URGENCY))
        excess = (debt - common) ** 2 / ((size + 1) * target.variance * _STANDING_OUT)
        pressure += (debt + boost * pressing) * damping * min((1 + excess**2) / divisor, 1.0)
        curve_gains[position] = _GROUP_CURVE / count * damping
    damping = 1 / (1 + lateness)
    curve_gains[count] = _OVERALL_CURVE * damping
    recent_shortfall = (min(recent_debt, 0.0) * damping) ** 2 / math.sqrt(target.variance)
    return (
        _GROUP * pressure + _OVERALL * damping**2 * debts[-1] - _RECENT_SHORTFALL * recent_shortfall
    )
