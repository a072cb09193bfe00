"""How one method kept the promise: in each group, and in its worst spell."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from experiments import judging
from experiments.run import Result
from mvp_core.arrays import Bools, Floats
from mvp_core.metrics import STRETCH, rolling_coverage

_SLACK = 0.1  # of the misses allowed: a smaller gap is no news, however long the run
_MENDED = 0.25  # of a spell's shortfall


@dataclass(frozen=True)
class Standing:
    """`coverage`, `widths`, `broken` and `wasteful` have one entry per group, everyone first."""

    method: str
    target: float
    coverage: Floats
    widths: Floats  # of the bounded sets
    broken: Bools
    wasteful: Bools
    unbounded: float
    spells: Floats  # the coverage of every run of `spell_length` rounds, by its first round
    bad_spell: bool

    @property
    def overall(self) -> float:
        return float(self.coverage[0])

    @property
    def width(self) -> float:
        return float(self.widths[0])

    @property
    def useless(self) -> bool:
        """Too many of its sets rule nothing out, so its width and coverage flatter it."""
        return self.unbounded >= judging.NOTABLE_UNBOUNDED

    @property
    def let_down(self) -> int | None:
        """The lowest of the groups whose promise is broken."""
        return int(np.where(self.broken, self.coverage, 2).argmin()) if self.broken.any() else None

    @property
    def shortfall(self) -> float:
        return 0.0 if self.let_down is None else self.target - float(self.coverage[self.let_down])

    @property
    def worst_spell(self) -> float:
        return float(self.spells.min())

    def mends(self, other: "Standing") -> bool:
        """Whether it makes up a good part of the other's bad spell."""
        gain = self.worst_spell - other.worst_spell
        return other.bad_spell and gain >= _MENDED * (self.target - other.worst_spell)


def slack(target: float) -> float:
    return _SLACK * min(target, 1 - target)


def spell_length(rounds: int) -> int:
    return STRETCH if rounds >= 2 * STRETCH else rounds // 2


def standing(result: Result, method: str) -> Standing:
    summary = result.summaries[method]
    gaps = judging.gaps(result, method)
    clear = judging.beyond_chance(result, method) & (np.abs(gaps) > slack(result.target))
    rounds = result.setup.rounds
    length = spell_length(result.setup.rounds)
    spells = rolling_coverage(result.played[method].scored.covered, length)[length - 1 :]
    # Rounds count as independent here: a day that hits many at once is what a bad spell is.
    luck = bdtrc(round(length * (1 - spells.min())) - 1, length, result.settings.delta)
    separate_chances = max(rounds / 10, 1)  # overlapping spells dip together
    return Standing(
        method=method,
        target=result.target,
        coverage=summary.group_coverage,
        widths=summary.group_widths,
        broken=clear & (gaps < 0),
        wasteful=clear & (gaps > 0),
        unbounded=summary.unbounded_share,
        spells=spells,
        bad_spell=bool(luck * separate_chances < 0.05),
    )
