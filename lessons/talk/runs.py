"""The runs behind the talk."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from datasets.source import Context
from experiments.formats import GIVEN
from experiments.run import Result, run
from experiments.settings import Settings
from lessons.talk.decision import PREFERENCE, recommended
from lessons.talk.standing import Standing, spell_length, standing
from lessons.talk.words import Words
from mvp_core.arrays import Ints

PROMISES = range(80, 100)  # in percent
SMALL_GROUP = 30
_SAMPLES = 400
_FEWEST_MISSES = 10  # expected, before a run can tell methods apart


@dataclass(frozen=True)
class Story:
    result: Result

    @classmethod
    def about(cls, settings: Settings, context: Context | None = None) -> "Story":
        cast = tuple(name for name in PREFERENCE if name != GIVEN)
        return cls(run(settings.changed(methods=cast), context))

    @cached_property
    def words(self) -> Words:
        return Words(self.result)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return {name: standing(self.result, name) for name in self.result.played}

    @property
    def today(self) -> Standing:
        """What the audience would use without this talk."""
        return self.standings.get(GIVEN) or self.standings["split"]

    @cached_property
    def choice(self) -> Standing:
        return recommended(self.standings)

    @cached_property
    def groups(self) -> list[int]:
        """Those that differ from everyone, and are large enough to judge or clearly let down."""
        sizes = self.result.group_sizes
        broken = np.any([one.broken for one in self.standings.values()], axis=0)
        return np.flatnonzero(((sizes >= SMALL_GROUP) | broken) & (sizes < sizes[0])).tolist()

    def lowest_group(self, one: Standing) -> int:
        return min([0, *self.groups], key=lambda group: one.coverage[group])

    @property
    def spell_length(self) -> int:
        return spell_length(self.result.setup.rounds)

    @property
    def too_short(self) -> bool:
        rarer = min(self.result.target, self.result.settings.delta)
        return bool(self.result.effective_sizes()[0] * rarer < _FEWEST_MISSES)

    @property
    def out_of_reach(self) -> bool:
        """The run is too short to expect one miss, or only sets that say nothing keep it."""
        if self.result.setup.rounds * self.result.settings.delta < 1:
            return True
        endless = any(one.useless and not one.broken.any() for one in self.standings.values())
        return self.choice.useless or (endless and bool(self.choice.broken[0]))

    @property
    def priced_method(self) -> str:
        """A file's own intervals cannot be made again for another promise."""
        return "split" if self.choice.method == GIVEN else self.choice.method

    @cached_property
    def prices(self) -> dict[int, Standing]:
        """A whole run for each of `PROMISES`. Of its spells, only the worst is kept."""
        setup = self.result.setup
        method = self.priced_method
        prices = {}
        for promise in PROMISES:
            settings = self.result.settings.changed(delta=(100 - promise) / 100)
            one = standing(Result(settings, setup, {method: setup.play(method, settings)}), method)
            prices[promise] = replace(one, spells=one.spells.min(keepdims=True))
        return prices

    @property
    def nearest_promise(self) -> int:
        return min(PROMISES, key=lambda promise: abs(promise - 100 * self.result.target))

    def typical_cases(self, count: int) -> Ints:
        """One scored round from each of `count` equal parts of the run.

        Of many such samples, this one misses as often as the run, and its largest error and
        widest set are middling.
        """
        outcome = self.result.played[self.today.method].scored
        count = min(count, len(outcome.scores))
        edges = np.linspace(0, len(outcome.scores), count + 1).astype(np.int64)
        samples = np.random.default_rng(0).integers(edges[:-1], edges[1:], (_SAMPLES, count))
        off = np.abs(outcome.covered[samples].sum(axis=1) - count * self.today.overall)
        samples = samples[off == off.min()]
        extremes = np.array([outcome.scores[samples], outcome.widths[samples]]).max(axis=2)
        ranks = extremes.argsort(kind="stable").argsort(kind="stable")
        return samples[np.abs(ranks - len(samples) / 2).max(axis=0).argmin()]
