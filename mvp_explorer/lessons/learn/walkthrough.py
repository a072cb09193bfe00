"""MVP on a stream small enough to follow by eye, one round at a time."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from mvp_core import MVP
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.methods import theory
from mvp_core.methods.ledger import bucket_of
from mvp_core.methods.mvp import Decision

GROUPS = ("Everyone", "Rainy", "Short trip")
RAINY = 1
SHORT = 2
ROUNDS = 2000
BUCKETS = 5
RESOLUTION = 10
DELTA = 0.2
MINUTES = 50  # what a score of 1 stands for
_OPENINGS = range(50, 200)  # late enough for a filled ledger, early enough for small numbers


def new_mvp(eta: float | None = None, r: int = RESOLUTION) -> MVP:
    return MVP(len(GROUPS), DELTA, BUCKETS, r, eta)


def minutes(score: float) -> str:
    return f"{round(MINUTES * score, 2):g}"


@dataclass(frozen=True)
class History:
    """`counts` and `errors` are (rounds + 1, groups, buckets): the ledger after each round."""

    scores: Floats
    membership: Bools
    thresholds: Floats
    decisions: list[Decision]
    counts: Ints
    errors: Floats
    eta: float


@cache
def history() -> History:
    """Errors of delivery-time forecasts, which rain makes larger and a short trip smaller."""
    rng = np.random.default_rng(0)
    rainy, short = rng.random((2, ROUNDS)) < [[0.35], [0.4]]
    membership = np.c_[np.ones(ROUNDS, bool), rainy, short]
    scores = rng.beta(2, 2, ROUNDS) * (0.65 + 0.35 * rainy - 0.3 * short)
    mvp = new_mvp()
    decisions = []
    thresholds = []
    counts = [mvp.counts]
    errors = [mvp.errors]
    for score, groups in zip(scores, membership, strict=True):
        decisions.append(mvp.explain(groups))
        thresholds.append(mvp.predict(groups))
        mvp.update(score, thresholds[-1], groups)
        counts.append(mvp.counts)
        errors.append(mvp.errors)
    ledger = np.array(counts), np.array(errors).round(9) + 0.0
    return History(scores, membership, np.array(thresholds), decisions, *ledger, mvp.eta)


class Round:
    """One round, numbered from 1. `counts` and `errors` are the ledger before it."""

    def __init__(self, number: int) -> None:
        past = history()
        t = number - 1
        self.number = number
        self.eta = past.eta
        self.members = past.membership[t]
        self.decision = past.decisions[t]
        self.score = float(past.scores[t])
        self.threshold = float(past.thresholds[t])
        self.counts = past.counts[t]
        self.errors = past.errors[t]
        self.bucket = bucket_of(self.threshold, BUCKETS)
        self.covered = self.score <= self.threshold
        self.edge = edge_of(self.decision)

    def share_covered(self, group: int) -> float:
        """Up to and with this round. It is NaN for a group that has had none."""
        past = history()
        covered = (past.scores <= past.thresholds)[: self.number]
        of_group = covered[past.membership[: self.number, group]]
        return float(of_group.mean()) if len(of_group) else np.nan

    @property
    def misses(self) -> Ints:
        return np.rint(DELTA * self.counts - self.errors).astype(np.int64)

    @cached_property
    def pulls(self) -> Floats:
        """Each cell's term in the pressure C. A negative one asks for a wider margin."""
        sizes = theory.normalizer(self.counts)
        return 2 * np.sinh(self.eta * self.errors / sizes) / sizes

    @property
    def beside_edge(self) -> slice:
        """The buckets that decide: the two at the sign change, or else all."""
        return slice(None) if self.edge is None else slice(self.edge - 1, self.edge + 1)

    @cached_property
    def tug(self) -> int | None:
        """A bucket at the sign change in which rain and the short trip pull against each other."""
        if self.edge is None or not self.members.all():
            return None
        opposed = -self.pulls[RAINY] * self.pulls[SHORT]
        bucket = max(self.edge - 1, self.edge, key=opposed.__getitem__)
        return bucket if opposed[bucket] > 0 else None

    @property
    def lesson(self) -> str:
        """What makes this round telling, if anything does."""
        if not self.counts.any():
            return "empty"
        if self.edge is None:
            return "no coin"
        if self.tug is not None:
            return "tug"
        if not self.counts[self.members, self.bucket].any():
            return "untried"
        if not self.covered and self._next_alike_edge() not in (None, self.edge):
            return "moved"
        return "even coin" if abs(self.decision.p_low - 0.5) < 0.03 else ""

    def _next_alike_edge(self) -> int | None:
        """The sign change of the very next round, if that has the same groups."""
        past = history()
        t = self.number
        alike = t < ROUNDS and (past.membership[t] == self.members).all()
        return edge_of(past.decisions[t]) if alike else None

    @property
    def headline(self) -> str:
        margin = f"±{minutes(self.threshold)} minutes"
        if self.tug is not None:
            ways = ["wider" if self.pulls[g, self.tug] < 0 else "narrower" for g in (RAINY, SHORT)]
            story = f"rain pulls the margin {ways[0]}, the short trip {ways[1]}. MVP says {margin}."
        else:
            story = {
                "empty": "the ledger is empty, so MVP starts in the lowest bucket.",
                "no coin": f"every bucket pulls the same way, so MVP goes to the end: {margin}.",
                "untried": f"MVP tries {margin}, which it has never said to these groups.",
                "moved": f"{margin} misses, and that moves the line for the next round.",
                "even coin": "the two sides pull about equally, so the coin is nearly fair.",
                "": f"MVP says {margin}, and {'covers' if self.covered else 'misses'}.",
            }[self.lesson]
        return f"Round {self.number:,}: {story}"


def edge_of(decision: Decision) -> int | None:
    """The number of buckets below the sign change, if there is one."""
    return None if decision.low == decision.high else round(decision.high * BUCKETS)


@cache
def opening() -> int:
    """The early round in which the weaker of two opposed groups pulls hardest."""

    def strength(round_: Round) -> float:
        if round_.tug is None or round_.decision.c[0] > 0:
            return 0
        weaker = np.abs(round_.pulls[[RAINY, SHORT], round_.tug]).min()
        sides = np.abs(round_.decision.c[round_.beside_edge]).min()
        return float(min(weaker, sides) / np.abs(round_.pulls[:, round_.beside_edge]).max())

    return max(map(Round, _OPENINGS), key=strength).number


def next_instructive_round(number: int) -> int:
    """The next round that teaches something other than this one. After the last comes round 1."""
    dull = ("", Round(number).lesson)
    return next((n for n in range(number + 1, ROUNDS + 1) if Round(n).lesson not in dull), 1)


@dataclass(frozen=True)
class WhatIf:
    """Another η or r: its decision on one round's ledger, and how its own whole run goes."""

    decision: Decision
    coverage: float
    mean_threshold: float


@cache
def what_if(number: int, eta: float | None = None, r: int = RESOLUTION) -> WhatIf:
    past = history()
    mvp = new_mvp(eta, r)
    t = number - 1
    for score, threshold, groups in zip(
        past.scores[:t], past.thresholds, past.membership, strict=False
    ):
        mvp.update(score, threshold, groups)
    thresholds = new_mvp(eta, r).run(past.scores, past.membership)
    return WhatIf(
        mvp.explain(past.membership[t]), (past.scores <= thresholds).mean(), thresholds.mean()
    )


def signed(value: float, digits: str = ".1f") -> str:
    return f"{value:+{digits}}".replace("-", "−") if value else "0"
