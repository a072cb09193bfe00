"""MVP on a stream small enough to follow by eye, one round at a time."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from mvp_core import MVP, theory
from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.methods.ledger import bucket_of
from mvp_core.methods.mvp import Decision

GROUPS = ("Everyone", "Rainy", "Rush hour")
ROUNDS, BUCKETS, RESOLUTION, DELTA = 2000, 5, 10, 0.2


def new_mvp() -> MVP:
    return MVP(len(GROUPS), DELTA, BUCKETS, RESOLUTION)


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

    @cached_property
    def potential(self) -> Floats:
        return 2 * np.cosh(self.eta * self.errors / theory.normalizer(self.counts)).sum(axis=(1, 2))

    @property
    def bound(self) -> float:
        cells = self.counts[0].size
        return theory.multivalidity_bound(cells, cells, self.eta)


@cache
def history() -> History:
    """Errors of delivery-time forecasts, which rain and rush hour make larger."""
    rng = np.random.default_rng(0)
    rainy, rush = rng.random((2, ROUNDS)) < [[0.35], [0.4]]
    membership = np.c_[np.ones(ROUNDS, bool), rainy, rush]
    scores = rng.beta(2, 2, ROUNDS) * (0.4 + 0.35 * rainy + 0.2 * rush)
    mvp, decisions, thresholds = new_mvp(), [], []
    counts, errors = [mvp.counts], [mvp.errors]
    for score, groups in zip(scores, membership, strict=True):
        decisions.append(mvp.explain(groups))
        thresholds.append(mvp.predict(groups))
        mvp.update(score, thresholds[-1], groups)
        counts.append(mvp.counts)
        errors.append(mvp.errors)
    ledger = np.array(counts), np.array(errors).round(9) + 0.0
    return History(scores, membership, np.array(thresholds), decisions, *ledger, mvp.eta)


@dataclass(frozen=True)
class Stage:
    title: str
    sentence: str
    formula: str


class Step:
    """One round, numbered from 1, in words and in formulas."""

    def __init__(self, number: int) -> None:
        past, t = history(), number - 1
        self.number, self.eta = number, past.eta
        self.members, self.decision = past.membership[t], past.decisions[t]
        self.score, self.threshold = float(past.scores[t]), float(past.thresholds[t])
        self.counts, self.errors = past.counts[t : t + 2], past.errors[t : t + 2]  # before, after
        self.bucket = bucket_of(self.threshold, BUCKETS)
        self.covered = self.score <= self.threshold
        self.share_covered = float(np.mean((past.scores <= past.thresholds)[:number]))

    @property
    def edge(self) -> int | None:
        """The number of buckets below the sign change, if there is one."""
        decision = self.decision
        return None if decision.low == decision.high else round(decision.high * BUCKETS)

    @property
    def headline(self) -> str:
        return (
            f"Round {self.number:,}: a {'hit' if self.covered else 'miss'}. So far MVP has covered "
            f"{self.share_covered:.0%}, aiming at {1 - DELTA:.0%}."
        )

    def stages(self) -> list[Stage]:
        return [
            self._groups(),
            self._ledger(),
            self._bars(),
            self._coin(),
            self._score(),
            self._book(),
        ]

    def _groups(self) -> Stage:
        names = [name for name, member in zip(GROUPS, self.members, strict=True) if member]
        count = ("one group", "two groups", "all three groups")[len(names) - 1]
        sentence = f"A delivery comes up. It belongs to {count}."
        return Stage("Groups", sentence, f"G(x) = {{{', '.join(names)}}}")

    def _ledger(self) -> Stage:
        n, error = self.counts[0, 0, self.bucket], self.errors[0, 0, self.bucket]
        return Stage(
            "Ledger",
            "For each of its groups, MVP looks up how each bucket of thresholds has done: too "
            "many misses (−) or too few (+).",
            f"V = δ·n − misses. Everyone, bucket {self.bucket + 1}: {DELTA} × {n} − "
            f"{round(DELTA * n - error)} = {signed(error)}",
        )

    def _bars(self) -> Stage:
        if self.edge is None:
            side = "high" if self.decision.low == 0 else "low"
            sentence = f"Adding the rows gives one bar per bucket. All say “too {side}”."
        else:
            zero = not self.decision.c[self.edge - 1 : self.edge + 1].all()
            sentence = (
                "Adding the rows, scaled by their sizes, gives a bar per bucket. MVP finds where "
                f"the sign first changes{' (a zero counts)' * zero}."
            )
        sizes = theory.normalizer(self.counts[0, self.members, self.bucket])
        terms = " + ".join(
            f"2 sinh({self.eta:.3f} × {signed(error)} / {size:.2f}) / {size:.2f}"
            for error, size in zip(self.errors[0, self.members, self.bucket], sizes, strict=True)
        )
        total = signed(self.decision.c[self.bucket], ".2g")
        general = "Σ 2 sinh(ηV / f(n)) / f(n)"
        return Stage("Bars", sentence, f"C{_sub(self.bucket + 1)} = {general} = {terms} = {total}")

    def _coin(self) -> Stage:
        decision, edge = self.decision, self.edge
        if edge is None:
            sentence = f"With no sign change there is no coin: the threshold is {self.threshold:g}."
            return Stage("Coin", sentence, "q = 0 if every C > 0; q = 1 if every C < 0")
        below, above = np.abs(decision.c[edge - 1 : edge + 1])
        ratio = f"|C{_sub(edge + 1)}| / (|C{_sub(edge + 1)}| + |C{_sub(edge)}|)"
        filled = f"{above:.2g} / ({above:.2g} + {below:.2g})" if above + below else "0/0, taken as"
        return Stage(
            "Coin",
            f"A coin picks a threshold on one side of that edge, favouring the shorter bar. It "
            f"picks {self.threshold:g}.",
            f"p = {ratio} = {filled} {'= ' * bool(above + below)}{decision.p_low:.2f} for q = "
            f"{edge}/{BUCKETS} − 1/({RESOLUTION} × {BUCKETS})",
        )

    def _score(self) -> Stage:
        verdict = "within the threshold: a hit" if self.covered else "past the threshold: a miss"
        return Stage(
            "Score",
            f"Only now is the forecast’s error revealed. It lands {verdict}.",
            f"s = {self.score:.3f} {'≤' if self.covered else '>'} q = {self.threshold:g}",
        )

    def _book(self) -> Stage:
        before, after = self.errors[:, 0, self.bucket]
        change = f"gains {DELTA}" if self.covered else f"loses {1 - DELTA}"
        return Stage(
            "Update",
            f"In the bucket that was played, each of these groups {change}. "
            "Four hits cancel a miss.",
            f"V ← V + δ − miss. Everyone: {signed(before)} + {DELTA} − {int(not self.covered)} = "
            f"{signed(after)}",
        )


def signed(value: float, digits: str = ".1f") -> str:
    return f"{value:+{digits}}".replace("-", "−") if value else "0"


def _sub(digit: int) -> str:
    return "₀₁₂₃₄₅₆₇₈₉"[digit]
