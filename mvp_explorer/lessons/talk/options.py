"""What the audience can choose between, and the rule: the simplest that no other clearly beats."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from mvp_core.evaluation.verdicts import Verdict, usual_tolerance
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import MethodRun
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.talk.money import Account

MODEL = "model"  # split conformal over the error model
BOTH = "mvp+model"
# Each option's method and whether it has the error model, the simplest first. The cautious fix
# comes last because it overshoots by design.
OPTIONS = {
    GIVEN: (GIVEN, False),
    "split": ("split", False),
    MODEL: ("split", True),
    "mvp": ("mvp", False),
    "adaptive": ("adaptive", False),
    BOTH: ("mvp", True),
    "adaptive+model": ("adaptive", True),
    "conservative": ("conservative", False),
}
_WORTH_A_CHANGE = 0.1  # how much narrower an option must be
_PRICE_OF_STEADINESS = 0.25  # how much wider a steadier option may be
_CLEARLY_SURER = 3  # times the gap that does not matter
_REAL_IMPROVEMENT = 0.25  # of a stretch's shortfall


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    run: MethodRun
    settings: Settings  # with which Explore, the command and Python play just this

    @property
    def verdict(self) -> Verdict:
        return self.run.verdict

    @cached_property
    def account(self) -> Account:
        return Account.of(self.run)

    @property
    def keeps_promise(self) -> bool:
        """In the groups of the run, and not by sets that hold everything."""
        return not (self.verdict.short.any() or self.verdict.too_many_unbounded)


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


def surer(method: Verdict, other: Verdict) -> bool:
    """No wider, and far higher in the lowest group, where only luck can excuse the other."""
    ours, theirs = (each.coverage[each.lowest_group] for each in (method, other))
    gain = min(ours, method.target) - theirs
    clear_gain = _CLEARLY_SURER * usual_tolerance(1 - method.target)
    return bool(gain > clear_gain and method.width <= other.width)


def recommended(verdicts: Mapping[str, Verdict], by_stretches: bool = True) -> str:
    """Bounded sets count first, then every group's promise, then the worst stretch, then width."""
    field = [name for name in OPTIONS if name in verdicts]
    field = [name for name in field if not verdicts[name].too_many_unbounded] or field
    smallest = min(verdicts[name].shortfall for name in field)
    allowed = 0 if smallest == 0 else smallest + usual_tolerance(1 - verdicts[field[0]].target)
    field = [name for name in field if verdicts[name].shortfall <= allowed]

    def unbeaten(beats: Callable[[Verdict, Verdict], bool], names: list[str]) -> list[str]:
        rivals = [verdicts[name] for name in names]
        return [name for name in names if not any(beats(r, verdicts[name]) for r in rivals)]

    field = unbeaten(surer, field)
    return unbeaten(narrower, unbeaten(steadier, field) if by_stretches else field)[0]
