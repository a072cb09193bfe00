"""What a run shows, in words. Plain text throughout: whoever displays it escapes it.

The headline's rules, in order:
1. Too few covered comes first: the user's own intervals, or else the deepest shortfall.
2. A shortfall of MVP or of the lead method is always said, whatever the rivals do.
3. Too many covered is waste. It is named only where nothing falls short, and never praised.
4. "On target" is said only of groups with enough rounds to tell.
5. Many unbounded sets are always said.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from experiments.formats import GIVEN, exact_percent, percent
from experiments.judging import NOTABLE_UNBOUNDED, group_name
from experiments.run import Result
from experiments.settings import Settings
from views.common.numbers import listed
from views.common.style import short_name
from views.explore.verdicts import STRETCH, Verdict, lead_method, verdicts

COLLAPSE = 0.25  # a stretch this far short is named even beside a group that falls short
_MOST_NAMES = 3


@dataclass(frozen=True)
class Finding:
    """The headline, and the mark that the charts stress for it."""

    sentences: list[str]
    method: str | None = None
    group: int | None = None


def headline_of(result: Result) -> str:
    """The words on top of a run. They are as plain when MVP loses as when it wins."""
    return " ".join(finding(result, verdicts(result)).sentences)


def finding(result: Result, judged: dict[str, Verdict]) -> Finding:
    words = _Words(result, judged)
    short = {name: group for name, own in judged.items() if (group := own.let_down) is not None}
    dips = [name for name, own in judged.items() if own.stretch_short]
    if short:
        named = min(short, key=lambda name: (name != GIVEN, judged[name].coverage[short[name]]))
        group = short[named]
        sentences = words.shortfall(named, short)
    elif dips:
        named = min(dips, key=lambda name: (name != GIVEN, judged[name].stretch))
        group = None
        sentences = words.dip(named)
    else:
        return Finding([*words.no_shortfall(), *words.unbounded()])
    return Finding([*sentences, *words.unbounded()], named, group)


def coverage_text(share: float, target: float) -> str:
    """In whole points, unless that would hide how a figure near 100% differs from the target."""
    return percent(share, int(target > 0.95))


class _Words:
    def __init__(self, result: Result, judged: dict[str, Verdict]) -> None:
        self.result = result
        self.judged = judged
        self.lead = lead_method(result)
        self.target = exact_percent(result.target)
        self.noun = result.setup.stream.noun
        self.grouped = np.count_nonzero(result.group_sizes) > 1

    def shortfall(self, named: str, short: dict[str, int]) -> list[str]:
        lead = self.lead
        own = self.judged[self.lead]
        group = short[named]
        if group and not self.judged[named].short[0]:
            first = f"{self.overall(named)} but only {self.gets(named, group)}."
        elif group:
            first = f"{self.overall(named)} and only {self.gets(named, group)}."
        else:
            first = f"{_does(named, 'cover')} only {self.gets(named, 0)}, not {self.target}."
        sentences = [first]
        ours = [name for name in dict.fromkeys([lead, "mvp"]) if name in short]
        sentences += [
            f"{short_name(name)} falls short too: {self.gets(name, short[name])}."
            for name in ours
            if name != named
        ]
        if ours:
            sentences += self.keepers([n for n in self.judged if n not in short], short[ours[0]])
        else:
            sentences.append(self.standing(lead))
        if own.stretch_short and own.stretch < min(
            self.result.target - COLLAPSE, own.coverage[own.lowest] - COLLAPSE / 2
        ):
            sentences.append(f"{_does(lead, 'dip')} to {self.stretch(lead)}.")
        return sentences

    def dip(self, named: str) -> list[str]:
        sentences = [f"{self.overall(named)} but only {self.stretch(named)}."]
        best = max(self.judged, key=lambda name: self.judged[name].stretch)
        other = best if named == self.lead else self.lead
        if other != named:
            own = self.judged[other]
            figure = self.share(own.stretch, own.stretch_short)
            sentences.append(
                f"{_does(other, 'dip')} too, to {figure}."
                if own.stretch_short
                else f"{_its(other)} lowest stretch gets {figure}."
            )
        return sentences

    def no_shortfall(self) -> list[str]:
        judged = self.judged
        sizes = self.result.group_sizes
        telling = np.all([own.judged for own in judged.values()], axis=0)
        if not telling[0]:
            few = f"{sizes[0]:,} {self.noun} are too few to judge a target of {self.target}"
            return [f"{self.overall(self.lead)}, but {few}."]
        small = np.count_nonzero(~telling & (sizes > 0))
        has = "group has" if small == 1 else "groups have"
        aside = [f"{small:,} {has} too few rounds to judge."] if small else []
        waste = [
            (own.coverage[group], name, int(group))
            for name, own in judged.items()
            for group in np.flatnonzero(own.wasteful)
        ]
        if waste:
            _, name, group = max(waste)
            figure = f"{_does(name, 'cover')} {self.gets(name, group)}"
            kept = f"No shortfall shows against the {self.target} target."
            return [kept, f"{figure}, more than needed.", *aside]
        who = "Every method is" if len(judged) > 1 else f"{short_name(self.lead)} is"
        where = " in the larger groups" if small else " in every group"
        where = where if telling[1:].any() else " overall"
        return [f"{who} within chance of the {self.target} target{where}.", *aside]

    def standing(self, method: str) -> str:
        """For a method that shows no shortfall."""
        own = self.judged[method]
        if not self.grouped:
            return f"{self.overall(method)}."
        doubt = "" if own.judged[own.lowest] else ", on too few rounds to judge"
        return f"{_its(method)} lowest group gets {self.share(own.coverage[own.lowest])}{doubt}."

    def keepers(self, names: Sequence[str], group: int) -> list[str]:
        """About the methods that show no shortfall, where one of ours has one in `group`."""
        # Sets that hold everything keep any promise, and earn no word for it.
        names = [n for n in names if self.result.summaries[n].unbounded_share < NOTABLE_UNBOUNDED]
        if not names:
            return []
        filled = self.result.group_sizes > 0
        many = len(names) > 1 or names[0] == GIVEN
        fine = np.all([self.judged[n].judged & ~self.judged[n].wasteful for n in names], axis=0)
        on_target = f"{_listed(names)} {'are' if many else 'is'} on target"
        if self.grouped and fine[filled].all():
            return [f"{on_target} in every group."]
        if not group and fine[0]:
            return [f"{on_target} overall."]
        if len(names) < _MOST_NAMES:
            return [self.standing(name) for name in names]
        return [f"{_listed(names)} show no such shortfall."]

    def unbounded(self) -> list[str]:
        shares = {name: own.unbounded_share for name, own in self.result.summaries.items()}
        names = dict.fromkeys([self.lead, max(shares, key=shares.__getitem__)])
        notable = [name for name in names if shares[name] >= NOTABLE_UNBOUNDED]
        parts = [f"{percent(shares[name])} of {_its(name, False)} sets" for name in notable]
        return [f"{' and '.join(parts)} are unbounded."] if parts else []

    def overall(self, method: str) -> str:
        own = self.judged[method]
        return f"{_does(method, 'cover')} {self.share(own.coverage[0], own.short[0])} overall"

    def gets(self, method: str, group: int) -> str:
        figure = self.share(self.judged[method].coverage[group], off=True)
        return f"{figure} of {group_name(self.result, group)}" if group else f"{figure} overall"

    def stretch(self, method: str) -> str:
        return f"{self.share(self.judged[method].stretch, True)} in the worst {STRETCH} {self.noun}"

    def share(self, coverage: float, off: bool = False) -> str:
        """A figure that is said to be off target must not round to the target."""
        close = off and abs(coverage - self.result.target) < 0.01
        return (
            percent(coverage, 2 if self.result.target > 0.99 else 1)
            if close
            else (coverage_text(coverage, self.result.target))
        )


def _does(method: str, verb: str) -> str:
    return f"{short_name(method)} {verb}{'s' * (method != GIVEN)}"


def _its(method: str, opening: bool = True) -> str:
    if method == GIVEN:
        return "Your intervals’" if opening else "your"
    return f"{short_name(method)}’s"


def _listed(methods: Sequence[str]) -> str:
    names = list(map(short_name, methods))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} others"]
    return listed(names)


def differences(earlier: Settings, later: Settings) -> str:
    """How the earlier settings differ from the later ones."""
    others = {"data": f"other data ({earlier.data.title})", "groups": "other groups"}
    parts = []
    for name, value in earlier:
        if value != getattr(later, name) and name != "methods":
            words = {"None": "automatic", "True": "on", "False": "off"}.get(str(value), value)
            parts.append(others.get(name) or f"{Settings.model_fields[name].title} = {words}")
    return ", ".join(parts) or "the same settings"
