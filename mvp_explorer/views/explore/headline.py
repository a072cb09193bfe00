"""What a run shows, in words. Plain text throughout: whoever displays it escapes it.

The headline's rules, in order:
1. Too few covered comes first: the user's own intervals, or else the deepest shortfall. A group
   that only mirrors an overall shortfall gives way to a weak spot that the search confirms.
2. A shortfall of MVP or of the lead method is always said, whatever the rivals do.
3. Too many covered is waste. It is named only where nothing falls short, and never praised.
4. "On target" is said only of groups with enough rounds to tell.
5. Many unbounded sets are always said.
6. Where the named groups hold, a weak spot is said. Only a search can clear "every group".
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mvp_core._support.wording import listed
from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import judge
from mvp_explorer.experiments.formats import GIVEN, exact_percent, percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.weak_spots import WeakSpot, searcher_for, unnamed_spots
from mvp_explorer.views.common.style import short_name

_MOST_NAMES = 3


@dataclass(frozen=True)
class Finding:
    """The headline, and the mark that the charts stress for it."""

    sentences: list[str]
    method: str | None = None
    group: int | None = None
    spot: WeakSpot | None = None
    width_bin: int | None = None


def headline_of(result: Result) -> str:
    """The words on top of a run. They are as plain when MVP loses as when it wins."""
    return " ".join(finding(result).sentences)


def finding(result: Result, search: bool = True) -> Finding:
    verdicts = result.verdicts
    spots = unnamed_spots(result) if search else {}
    searched = {name for name, run in result.runs.items() if search and searcher_for(run).columns}
    write = _Sentences(result, cleared=searched - set(spots))
    unbounded = unbounded_sentences(result)
    failing_groups = {
        name: verdict.worst_failing_group
        for name, verdict in verdicts.items()
        if verdict.worst_failing_group is not None
    }
    if failing_groups:
        worst = min(failing_groups, key=lambda name: (name != GIVEN, -verdicts[name].shortfall))
        cause = spots.get(worst)
        if cause and not _stands_without(result, failing_groups[worst], cause):
            sentences = write.short_group(worst, failing_groups, cause)
            return Finding([*sentences, *unbounded], worst, spot=cause)
        sentences = write.short_group(worst, failing_groups)
        return Finding([*sentences, *unbounded], worst, failing_groups[worst])
    spot = min(spots.values(), key=lambda s: (s.method != GIVEN, s.found.coverage), default=None)
    weak = write.weak_spots(spot, spots) if spot else []
    if dipping := [name for name, verdict in verdicts.items() if verdict.stretch_is_short]:
        worst = min(dipping, key=lambda name: (name != GIVEN, verdicts[name].lowest_stretch))
        return Finding([*write.short_stretch(worst), *weak, *unbounded], worst, spot=spot)
    if spot:
        return Finding([*weak, *unbounded], spot.method, spot=spot)
    return Finding([*write.no_shortfall(), *unbounded])


def _stands_without(result: Result, group: int, spot: WeakSpot) -> bool:
    """Whether a group's shortfall is its own, and not that of the weak spot's rounds in it."""
    run = result.runs[spot.method]
    if not group:
        return False
    if not run.verdict.short[0] or spot.found.coverage >= run.verdict.coverage[group]:
        return True
    return judge(run.name, run.summary_of(~spot.members), run.delta).worst_failing_group == group


def unbounded_sentences(result: Result) -> list[str]:
    """Every view's headline ends with these."""
    verdicts = result.verdicts
    most = max(verdicts, key=lambda name: verdicts[name].unbounded_share)
    parts = [
        f"{percent(verdicts[name].unbounded_share)} of {its(name, opening=False)} sets"
        for name in dict.fromkeys([result.lead_method, most])
        if verdicts[name].too_many_unbounded
    ]
    return [f"{listed(parts)} are unbounded."] if parts else []


def coverage_text(share: float, target: float) -> str:
    """In whole points, unless that would hide how a figure near 100% differs from the target."""
    return percent(share, 1 if target > 0.95 else 0)


def covers(method: str) -> str:
    return does(method, "cover")


def shortfall_in(spot: WeakSpot, target: float) -> str:
    return f"{coverage_text(spot.found.coverage, target)} of “{spot.group.name}”"


class _Sentences:
    def __init__(self, result: Result, cleared: set[str]) -> None:
        """A search has found nothing against the `cleared` methods."""
        self.result = result
        self.cleared = cleared
        self.verdicts = result.verdicts
        self.lead = result.lead_method
        self.ours = [name for name in dict.fromkeys([self.lead, "mvp"]) if name in self.verdicts]
        self.target = exact_percent(result.target)
        self.the_target = f"the {self.target} target"
        if result.other_level:
            self.the_target += f" ({exact_percent(result.other_level)} for your intervals)"
        self.noun = result.setup.stream.noun
        self.grouped = np.count_nonzero(result.group_sizes) > 1

    def short_group(
        self, worst: str, failing_groups: dict[str, int], cause: WeakSpot | None = None
    ) -> list[str]:
        group = failing_groups[worst]
        target = self.verdicts[worst].target
        if cause:
            sentences = [f"{self._overall(worst)} and only {shortfall_in(cause, target)}."]
        elif group:
            link = "and" if self.verdicts[worst].short[0] else "but"
            sentences = [f"{self._overall(worst)} {link} only {self._gets(worst, group)}."]
        else:
            promised = exact_percent(target)
            sentences = [f"{does(worst, 'cover')} only {self._gets(worst, 0)}, not {promised}."]
        failing = [name for name in self.ours if name in failing_groups]
        for name in failing:
            if name != worst:
                figure = self._gets(name, failing_groups[name])
                sentences.append(f"{short_name(name)} falls short too: {figure}.")
        if failing:
            others = [name for name in self.verdicts if name not in failing_groups]
            sentences += self._without_shortfall(others, failing_groups[failing[0]])
        else:
            sentences.append(self._lowest_group(self.lead))
        for name in self.ours:
            already_blamed = name != self.lead and name in failing
            if self.verdicts[name].stretch_is_short and not already_blamed:
                sentences.append(f"{does(name, 'dip')} to {self._stretch(name)}.")
        return sentences

    def short_stretch(self, worst: str) -> list[str]:
        sentences = [f"{self._overall(worst)} but only {self._stretch(worst)}."]
        best = max(self.verdicts, key=lambda name: self.verdicts[name].lowest_stretch)
        contrast = best if worst == self.lead else self.lead
        dipping = [name for name in self.ours if self.verdicts[name].stretch_is_short]
        for name in dict.fromkeys([contrast, *dipping]):
            if name == worst:
                continue
            verdict = self.verdicts[name]
            figure = self._share(verdict.lowest_stretch, verdict.stretch_is_short)
            if verdict.stretch_is_short:
                sentences.append(f"{does(name, 'dip')} too, to {figure}.")
            else:
                sentences.append(f"{its(name)} lowest stretch gets {figure}.")
        return sentences

    def weak_spots(self, worst: WeakSpot, spots: dict[str, WeakSpot]) -> list[str]:
        shortfall = shortfall_in(worst, self.result.target)
        sentences = [f"{covers(worst.method)} only {shortfall}, a group that nobody named."]
        others = [
            f"{short_name(name)} ({self._share(spot.found.coverage)})"
            for name, spot in sorted(spots.items(), key=lambda item: item[0] not in self.ours)
            if spot is not worst
        ]
        if others:
            named = listed(others, most=_MOST_NAMES + 1, rest="others")
            sentences.append(f"There is also a weak spot for {named}.")
        return sentences

    def no_shortfall(self) -> list[str]:
        too_small = self.result.too_small
        if too_small[0]:
            rounds = f"{self.result.group_sizes[0]:,} {self.noun}"
            too_few = f"{rounds} are too few to judge a target of {self.target}"
            return [f"{self._overall(self.lead)}, but {too_few}."]
        sentences = self._waste() or self._exact() or [self._all_clear()]
        if count := np.count_nonzero(too_small):
            have = "group has" if count == 1 else "groups have"
            sentences.append(f"{count:,} {have} too few rounds to judge.")
        return sentences

    def _waste(self) -> list[str]:
        over_covered = [
            (verdict.coverage[group], name, int(group))
            for name, verdict in self.verdicts.items()
            for group in np.flatnonzero(verdict.over_covered)
        ]
        if not over_covered:
            return []
        _, name, group = max(over_covered)
        return [
            f"No shortfall shows against {self.the_target}.",
            f"{does(name, 'cover')} {self._gets(name, group)}, more than needed.",
        ]

    def _exact(self) -> list[str]:
        if not self.result.setup.exact.any():
            return []
        return [
            f"No shortfall shows against {self.the_target}.",
            "Exact forecasts lift the coverage above it, at no cost in width.",
        ]

    def _all_clear(self) -> str:
        who = "Every method" if len(self.verdicts) > 1 else short_name(self.lead)
        by_chance = all(verdict.within_chance for verdict in self.verdicts.values())
        how_near = "within chance of" if by_chance else "close to"
        judged = (self.result.group_sizes > 0) & ~self.result.too_small
        if not judged[1:].any():
            where = "overall"
        elif self.result.too_small.any():
            where = "in the larger groups"
        else:
            where = f"in {self._every_group(self.verdicts)}"
        return f"{who} is {how_near} {self.the_target} {where}."

    def _every_group(self, methods: Iterable[str]) -> str:
        return "every group" if self.cleared.issuperset(methods) else "every named group"

    def _lowest_group(self, method: str) -> str:
        """For a method that falls short in no group."""
        verdict = self.verdicts[method]
        if not verdict.is_judged[1:].any():
            return f"{self._overall(method)}."
        lowest = self._share(verdict.coverage[verdict.lowest_group])
        return f"{its(method)} lowest group gets {lowest}."

    def _without_shortfall(self, methods: Sequence[str], group: int) -> list[str]:
        """About the methods that fall short in no group, where one of ours does in `group`."""
        # Sets that hold everything keep any promise, and earn no word for it.
        names = [name for name in methods if not self.verdicts[name].too_many_unbounded]
        if not names:
            return []
        verdicts = [self.verdicts[name] for name in names]
        doubtful = np.any([v.too_small | v.over_covered for v in verdicts], axis=0)
        doubtful |= self.result.setup.exact.any()
        verb = "are" if len(names) > 1 or names[0] == GIVEN else "is"
        if self.grouped and not doubtful[self.result.group_sizes > 0].any():
            return [f"{_named(names)} {verb} on target in {self._every_group(names)}."]
        if not group and not doubtful[0]:
            return [f"{_named(names)} {verb} on target overall."]
        if len(names) < _MOST_NAMES:
            return [self._lowest_group(name) for name in names]
        return [f"{_named(names)} show no such shortfall."]

    def _overall(self, method: str) -> str:
        verdict = self.verdicts[method]
        return f"{does(method, 'cover')} {self._share(verdict.overall, verdict.short[0])} overall"

    def _gets(self, method: str, index: int) -> str:
        figure = self._share(self.verdicts[method].coverage[index], off_target=True)
        if not index:
            return f"{figure} overall"
        group = self.result.setup.groups[index]
        watched = "" if group.protected else " (only watched)"
        return f"{figure} of “{group.name}”{watched}"

    def _stretch(self, method: str) -> str:
        figure = self._share(self.verdicts[method].lowest_stretch, off_target=True)
        return f"{figure} in the worst {STRETCH} {self.noun}"

    def _share(self, coverage: float, off_target: bool = False) -> str:
        """A figure that is said to be off target must not round to the target."""
        target = self.result.target
        if off_target and abs(coverage - target) < 0.01:
            return percent(coverage, 2 if target > 0.99 else 1)
        return coverage_text(coverage, target)


def does(method: str, verb: str) -> str:
    """“Your intervals” is a plural."""
    ending = "" if method == GIVEN else "s"
    return f"{short_name(method)} {verb}{ending}"


def its(method: str, opening: bool = True) -> str:
    if method == GIVEN:
        return "Your intervals’" if opening else "your"
    return f"{short_name(method)}’s"


def _named(methods: Sequence[str]) -> str:
    return listed(map(short_name, methods), most=_MOST_NAMES, rest="others")
