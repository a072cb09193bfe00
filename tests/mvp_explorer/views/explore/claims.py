"""Reads a headline as a person would, and checks each claim against the run's raw rounds."""

import re

import numpy as np
from scipy.stats import binom

from mvp_core.groups.group import membership_of
from mvp_explorer.experiments.weak_spots import searcher_of, spots_of, unnamed_spots
from mvp_explorer.views.common.style import short_name

WHO, SHARE, TARGET = r"(?P<who>[^.]+?)", r"(?P<share>[\d.]+)%", r"(?P<target>[\d.]+)%"
WHERE = r"(?:of “(?P<group>.+?)”(?: \(only watched\))?|overall)"
OVERALL = WHO + r" covers? (?P<overall>[\d.]+)% overall"
STRETCH = r" in the worst 200 \w+"


class Facts:
    def __init__(self, result):
        self.target, self.result = result.target, result
        members = result.setup.scored_membership.T
        self.groups = {g.name: m for g, m in zip(result.setup.groups, members) if m.any()}  # noqa: B905
        self.hits = {short_name(name): own.scored.covered for name, own in result.runs.items()}
        self.unbounded = {
            short_name(n): np.mean(p.scored.thresholds >= 1) for n, p in result.runs.items()
        }

    def coverage(self, who, group=None):
        return self.hits[who][self.groups[group or "Everyone"]].mean()

    def stretch(self, who):
        size = min(200, len(self.hits[who]))
        return np.convolve(self.hits[who], np.ones(size), "valid").min() / size

    def luck(self, who, group=None):
        """The chances that a perfect method covers so few, and so many."""
        hits = self.hits[who][self.groups[group or "Everyone"]]
        perfect = binom(len(hits), self.target)
        return perfect.cdf(hits.sum()), perfect.sf(hits.sum() - 1)

    def is_small(self, group, who=None):
        """Exactly 5 expected misses are enough, and so are 30 rounds that miss beyond doubt."""
        size = self.groups[group].sum()
        if size * min(self.target, 1 - self.target) >= 5 - 1e-9:
            return False
        least_luck = min(self.luck(name, group)[0] for name in ([who] if who else self.hits))
        return (size < 30 and group != "Everyone") or least_luck >= 0.025 / len(self.groups)

    def clearly_short(self):
        judged = ((w, g) for w in self.hits for g in self.groups if not self.is_small(g, w))
        return {who for who, group in judged if self.luck(who, group)[0] < 1e-5}

    def check(self, sentence):
        """Returns the kind of claim, and the methods that it says fall short."""
        for kind, pattern in _CLAIMS.items():
            if found := re.fullmatch(pattern + r"\.", sentence):
                said = found.groupdict()
                if said.get("overall"):
                    assert _rounds_to(self.coverage(said["who"]), said["overall"])
                if said.get("target"):
                    assert _rounds_to(self.target, said["target"])
                getattr(self, f"_{kind.split()[0]}")(**said)
                return kind, {said["who"]} if kind.startswith("short") else set()
        raise AssertionError(f"No rule reads: {sentence}")

    def _short(self, who, share, group, **_):
        if group and group not in self.groups:
            assert self.luck(who)[0] < 0.05
            self._found(who, share, group)
            return
        assert not self.is_small(group or "Everyone", who)
        assert _rounds_to(self.coverage(who, group), share) and float(share) < 100 * self.target
        assert self.luck(who, group)[0] < 0.05

    def _waste(self, who, share, group):
        assert _rounds_to(self.coverage(who, group), share) and self.luck(who, group)[1] < 0.05

    def _dip(self, who, share, **_):
        assert _rounds_to(self.stretch(who), share)
        assert binom.cdf(200 * self.stretch(who), 200, self.target) < 0.01

    def _stretch(self, who, share):
        assert _rounds_to(self.stretch(who), share)

    def _lowest(self, who, share):
        judged = [group for group in self.groups if not self.is_small(group, who)]
        assert _rounds_to(min(self.coverage(who, group) for group in judged), share)

    def _fine(self, who, scope, **_):
        names = self.hits if who == "Every method" else re.split(", | and ", who)
        groups = ["Everyone"] if scope == "overall" else self.groups
        groups = [g for g in groups if scope != "in the larger groups" or not self.is_small(g)]
        assert groups and not any(map(self.is_small, groups))
        assert min(min(self.luck(name, group)) for name in names for group in groups) > 1e-5
        if scope == "in every group":
            assert searcher_of(self.result.setup).columns
            assert not set(map(short_name, unnamed_spots(self.result))) & set(names)

    def _found(self, who, share, group=None):
        """The figure is of half the group, so the whole group must bear it out."""
        (run,) = (run for run in self.result.runs.values() if short_name(run.name) == who)
        spot = next(spot for spot in spots_of(run) if not spot.is_named)
        assert group in (None, spot.group.name) and _rounds_to(spot.found.coverage, share)
        setup = self.result.setup
        hits = self.hits[who][membership_of([spot.group], setup.stream.features)[setup.scored, 0]]
        assert binom.cdf(hits.sum(), len(hits), self.target) < 0.01

    def _also(self, parts):
        for who, share in re.findall(r"(?:^|, | and )(.+?) \(([\d.]+)%\)", parts):
            self._found(who, share)

    def _unhurt(self, who=None, **_):
        assert not self.clearly_short() & set(re.split(", | and ", who) if who else self.hits)

    def _few(self, count, **_):
        assert self.is_small("Everyone") and count == f"{self.groups['Everyone'].sum():,}"

    def _small(self, count):
        assert int(count) == sum(map(self.is_small, self.groups))

    def _vague(self, parts):
        for share, who in re.findall(r"([\d.]+)% of (.+?)’s sets", parts):
            assert _rounds_to(self.unbounded[who], share)

    def _overall(self, **_):
        """Its one figure has been checked."""


def _rounds_to(share, text):
    return abs(100 * share - float(text)) <= 0.5001 * 10 ** -len(text.partition(".")[2])


_NEAR = "(?:within chance of|close to)"
_SCOPE = "(?P<scope>overall|in every (?:named )?group|in the larger groups)"
_CLAIMS = {
    "short in a group": rf"{OVERALL} (?:but|and) only {SHARE} {WHERE}",
    "short overall": rf"{WHO} covers? only {SHARE} {WHERE}, not {TARGET}",
    "short too": rf"{WHO} falls short too: {SHARE} {WHERE}",
    "found": rf"{WHO} covers? only {SHARE} {WHERE}, a group that nobody named",
    "also found": r"There is also a weak spot for (?P<parts>.+)",
    "dip first": rf"{OVERALL} but only {SHARE}{STRETCH}",
    "dip": rf"{WHO} dips (?:too, )?to {SHARE}(?:{STRETCH})?",
    "stretch": rf"{WHO}’s lowest stretch gets {SHARE}",
    "lowest": rf"{WHO}’s lowest group gets {SHARE}",
    "fine": rf"{WHO} (?:is|are) (?:on target|{_NEAR} the {TARGET} target) {_SCOPE}",
    "unhurt rivals": rf"{WHO} show no such shortfall",
    "unhurt": rf"No shortfall shows against the {TARGET} target",
    "waste": rf"{WHO} covers? {SHARE} {WHERE}, more than needed",
    "few": rf"{OVERALL}, but (?P<count>[\d,]+) \w+ are too few to judge a target of {TARGET}",
    "small": r"(?P<count>\d+) groups? ha(?:s|ve) too few rounds to judge",
    "vague": r"(?P<parts>.+ sets) are unbounded",
    "overall": OVERALL,
}
