"""Which method to use: the simplest that no other clearly beats."""

from collections.abc import Mapping

from mvp_core.evaluation.verdicts import Verdict, usual_tolerance
from mvp_explorer.experiments.formats import GIVEN

# The cautious fix comes last because it overshoots by design.
PREFERENCE = (GIVEN, "split", "mvp", "adaptive", "conservative")
_WORTH_A_CHANGE = 0.1  # how much narrower a method must be
_PRICE_OF_STEADINESS = 0.25  # how much wider a steadier method may be
_REAL_IMPROVEMENT = 0.25  # of a stretch's shortfall


def improves_worst_stretch(method: Verdict, other: Verdict) -> bool:
    """Whether it closes a good part of the shortfall in the other's worst stretch."""
    gain = method.lowest_stretch - other.lowest_stretch
    shortfall = other.target - other.lowest_stretch
    return other.stretch_is_short and gain >= _REAL_IMPROVEMENT * shortfall


def steadier(method: Verdict, other: Verdict) -> bool:
    """Better in the worst stretch, and not just by being far wider."""
    affordable = method.width <= (1 + _PRICE_OF_STEADINESS) * other.width
    return affordable and improves_worst_stretch(method, other)


def narrower(method: Verdict, other: Verdict) -> bool:
    """By enough to matter, and not by missing more often than it may."""
    least_coverage = min(other.overall, method.target) - usual_tolerance(1 - method.target)
    return method.overall >= least_coverage and method.width < (1 - _WORTH_A_CHANGE) * other.width


def recommended(verdicts: Mapping[str, Verdict]) -> Verdict:
    """Bounded sets count first, then every group's promise, then the worst stretch, then width."""
    field = [verdicts[name] for name in PREFERENCE if name in verdicts]
    field = [verdict for verdict in field if not verdict.too_many_unbounded] or field
    smallest = min(verdict.shortfall for verdict in field)
    allowed = 0 if smallest == 0 else smallest + usual_tolerance(1 - field[0].target)
    field = [verdict for verdict in field if verdict.shortfall <= allowed]
    for beats in (steadier, narrower):
        field = [verdict for verdict in field if not any(beats(rival, verdict) for rival in field)]
    return field[0]
