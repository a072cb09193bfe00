"""Which method to use: the simplest that no other clearly beats."""

from collections.abc import Mapping

from experiments.formats import GIVEN
from lessons.talk.standing import Standing, slack

# The cautious fix comes last because it overshoots by design.
PREFERENCE = (GIVEN, "split", "mvp", "adaptive", "conservative")
# of the width
_WORTH_A_CHANGE = 0.1
_WORTH_A_MEND = 0.25


def steadier(one: Standing, other: Standing) -> bool:
    """In a bad spell, and not just by being far wider."""
    return one.mends(other) and one.width <= (1 + _WORTH_A_MEND) * other.width


def narrower(one: Standing, other: Standing) -> bool:
    """By enough to matter, and not by missing more often than it may."""
    fair = one.overall >= min(other.overall, one.target) - slack(one.target)
    return fair and one.width < (1 - _WORTH_A_CHANGE) * other.width


def recommended(standings: Mapping[str, Standing]) -> Standing:
    """Bounded sets count first, then every group's promise, then bad spells, then width."""
    field = [standings[name] for name in PREFERENCE if name in standings]
    field = [one for one in field if not one.useless] or field
    least = min(one.shortfall for one in field)
    field = [one for one in field if one.shortfall <= (least and least + slack(one.target))]
    for beats in (steadier, narrower):
        field = [one for one in field if not any(beats(rival, one) for rival in field)]
    return field[0]
