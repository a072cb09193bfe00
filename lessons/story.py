"""The runs behind the talk, and headlines that stay true whatever the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from datasets.income import Income
from datasets.source import Context
from datasets.stock import Stock
from experiments import formats, judging
from experiments.formats import exact_percent, percent
from experiments.judging import group_name
from experiments.run import Result, run, run_on
from experiments.settings import Settings
from mvp_core import metrics
from mvp_core.arrays import Floats, Ints
from mvp_core.scales import MIN_WARM_UP

_CAST = ("mvp", "split", "conservative")
_CLEAR = 0.03  # widths closer than this are called the same


def cast(result: Result, *methods: str) -> Result:
    return Result(result.settings, result.setup, {name: result.played[name] for name in methods})


@dataclass(frozen=True)
class Story:
    groups: Result
    shift: Result  # with split conformal frozen after the warm-up, where the data allows it

    @classmethod
    def built_in(cls) -> "Story":
        wages = Settings().with_data(Income()).changed(methods=_CAST)
        prices = Settings().with_data(Stock(volatility_score="absolute"))
        calm = prices.changed(methods=_CAST[:2], groups=(), frozen=True, warm_up=1000)
        return cls(run(wages), run(calm))

    @classmethod
    def about(cls, settings: Settings, context: Context) -> "Story":
        frozen = settings.changed(methods=_CAST[:2], frozen=True)
        return cls(run(settings.changed(methods=_CAST), context), run(frozen, context))

    @property
    def target(self) -> str:
        return exact_percent(self.groups.target)

    @property
    def window(self) -> int:
        return judging.rolling_window(self.shift.setup.rounds)

    def promise(self) -> str:
        covered = percent(self.groups.summaries["split"].coverage)
        return (
            f"“{self.target} sure” is a promise that we can check. The standard "
            f"method was right in {covered} of {self.groups.setup.rounds:,} cases."
        )

    def hidden_group(self) -> str:
        result, group = self.groups, judging.failed_group(self.groups, "split")
        if np.count_nonzero(result.group_sizes) == 1:
            return "An average can hide a group. No groups are defined here, so we cannot tell."
        if group is None:
            return "An average can hide a group. Here it does not: all are within chance."
        covered = percent(result.summaries["split"].group_coverage[group])
        if judging.beyond_chance(result, "split")[0]:
            return f"Here even the average is off, and {group_name(result, group)} gets {covered}."
        return f"The average hides a group: {group_name(result, group)} gets {covered}."

    def cautious_fix(self) -> str:
        covered = percent(self.groups.summaries["conservative"].coverage)
        return (
            f"The cautious fix plans for each case’s hardest group. It is right {covered} of the "
            f"time, {self._price('conservative')}."
        )

    def shifting_world(self) -> str:
        low, high = self._swing("split")
        margin = metrics.chance_margin(np.array([self.window]), self.shift.settings.delta, 3.5)[0]
        calm = max(self.shift.target - low, high - self.shift.target) <= margin
        start = "The world can shift, though here it hardly does" if calm else "The world shifts"
        if not calm and self.shift.setup.problem.warm_up < 300:
            start = "A rule that is fixed early can go stale"
        return f"{start}: the standard method runs between {percent(low)} and {percent(high)}."

    def mvp_in_groups(self) -> str:
        ours, theirs = (self._worst(name) for name in ("mvp", "split"))
        return (
            f"MVP keeps score for every group and corrects itself. Its furthest group ends at "
            f"{ours}; the standard method’s at {theirs}."
        )

    def mvp_over_time(self) -> str:
        ours, theirs = (percent(self.shift.summaries[name].coverage) for name in ("mvp", "split"))
        low, their_low = (percent(self._swing(name)[0]) for name in ("mvp", "split"))
        return (
            f"MVP’s promise is for the long run: {ours} overall, but {low} in its worst stretch. "
            f"The standard method: {theirs} and {their_low}."
        )

    def cost(self) -> str:
        ours, theirs = (self.groups.summaries[name] for name in ("mvp", "split"))
        sentence = f"The price: MVP comes {self._price('mvp')}"
        with np.errstate(all="ignore"):
            ratios = np.nan_to_num(ours.group_widths / theirs.group_widths, posinf=0)
        if (group := int(ratios.argmax())) and ratios[group] > 1 + _CLEAR:
            who = group_name(self.groups, group)
            return f"{sentence}. For {who} they are {ratios[group] - 1:.0%} wider."
        return f"{sentence}."

    def limits(self) -> str:
        early = int(np.abs(self.stops - min(1000, self.stops[-1] // 4)).argmin())
        errors = {name: path[early] for name, path in self.worst_errors.items()}
        rival = min(("split", "gcaci"), key=errors.__getitem__)
        name = "the standard method" if rival == "split" else "GCACI, a newer method"
        start = (
            "MVP needs many cases" if errors[rival] < errors["mvp"] else "Every method needs time"
        )
        return (
            f"{start}. After {self.stops[early]:,} cases MVP’s furthest group is "
            f"{_points(errors['mvp'])} off, against {_points(errors[rival])} for {name}."
        )

    @cached_property
    def from_scratch(self) -> Result:
        setup = self.groups.setup
        short = min(setup.problem.warm_up, MIN_WARM_UP)
        settings = self.groups.settings.changed(methods=("mvp", "split", "gcaci"), warm_up=short)
        return run_on(setup.stream, settings)

    @cached_property
    def stops(self) -> Ints:
        rounds = self.from_scratch.setup.rounds
        spaced = np.geomspace(min(max(rounds // 50, 100), rounds // 4), rounds, 60)
        return np.unique([min(int(float(f"{stop:.2g}")), rounds) for stop in spaced])

    @cached_property
    def worst_errors(self) -> dict[str, Floats]:
        """Each method's worst-group error over the rounds before each of `stops`."""
        result, errors = self.from_scratch, {}
        for name in result.played:
            outcome, membership = result.played[name].scored, result.setup.scored_membership
            tallies = metrics.running_tallies(outcome, membership, self.stops)
            gaps = np.abs(metrics.rate(tallies, metrics.COVERED) - result.target)
            errors[name] = np.nanmax(gaps, axis=1)
        return errors

    def _worst(self, name: str) -> str:
        coverage = self.groups.summaries[name].group_coverage
        return percent(coverage[judging.worst_group(self.groups, name)])

    def _price(self, name: str) -> str:
        own, rival = self.groups.summaries[name], self.groups.summaries["split"]
        if own.unbounded_share >= judging.NOTABLE_UNBOUNDED:
            return f"with {percent(own.unbounded_share)} of answers that say “anything is possible”"
        if not rival.mean_width > 0:
            return f"with ranges {formats.amount(own.mean_width)} wide"
        change = own.mean_width / rival.mean_width - 1
        if abs(change) < _CLEAR:
            return "with ranges about as wide as the standard method’s"
        way = "wider" if change > 0 else "narrower"
        return f"with ranges {abs(change):.0%} {way} than the standard method’s"

    def _swing(self, name: str) -> tuple[float, float]:
        covered = self.shift.played[name].scored.covered
        rolling = metrics.rolling_coverage(covered, self.window)[self.window - 1 :]
        return float(rolling.min()), float(rolling.max())


def _points(share: float) -> str:
    return f"{100 * share:.1f} points"
