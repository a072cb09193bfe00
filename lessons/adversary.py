"""A game in which the player picks each round's group and score, to break the methods."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from experiments.formats import label
from mvp_core import MVP
from mvp_core.arrays import Bools
from mvp_core.methods.base import OnlineMethod
from mvp_core.metrics import ROUNDS, Outcome, Summary, bucket_tallies, chance_margin, summarize
from mvp_core.registry import METHODS

DELTA = 0.1
GROUPS = ("A", "B")
OPPONENTS = ("mvp", "aci", "split", "gcaci")
CHEATER = "Cheater"
MIN_ROUNDS, MAX_ROUNDS, BATCH = 30, 20_000, 2000
SLACK = 0.03  # beyond chance, before a promise counts as broken
JITTER = 0.03
_HAIR, _ROUGH, _USELESS = 1e-6, 0.05, 0.25


@dataclass(frozen=True)
class Verdict:
    summary: Summary
    broken: tuple[bool, ...]  # overall, in a group, at a threshold


class Game:
    def __init__(self) -> None:
        offered = {"delta": DELTA, "n_groups": 1 + len(GROUPS)}
        self.methods: dict[str, OnlineMethod] = {n: METHODS[n].build(offered) for n in OPPONENTS}
        self.scores: list[float] = []
        self.groups: list[int] = []
        self.thresholds: dict[str, list[float]] = {name: [] for name in (*OPPONENTS, CHEATER)}
        self.aimed = 0  # scores within a hair's breadth of MVP's threshold
        self.rng = np.random.default_rng(0)

    def __len__(self) -> int:
        return len(self.scores)

    def play(self, group: int, score: float, jitter: bool = False) -> None:
        if len(self) >= MAX_ROUNDS:
            raise ValueError(f"A game ends after {MAX_ROUNDS:,} rounds. Start again.")
        if jitter:
            score = (1 - JITTER) * score + JITTER * self.rng.random()
        row, mvp = np.array([True, group == 0, group == 1]), self.methods["mvp"]
        assert isinstance(mvp, MVP)
        decision = mvp.explain(row)
        for name, method in self.methods.items():
            threshold = method.predict(row)
            method.update(score, threshold, row)
            self.thresholds[name].append(threshold)
        # The paper's footnote: the full set nine times, then the empty one.
        self.thresholds[CHEATER].append(1.0 if (len(self) + 1) % round(1 / DELTA) else -np.inf)
        self.aimed += decision.low - _HAIR <= score <= decision.high + _HAIR
        self.scores.append(score)
        self.groups.append(group)

    def unleash(self, strategy: str, victim: str = "mvp", jitter: bool = False) -> None:
        for turn in range(BATCH):
            self.play(*STRATEGIES[strategy][1](self, turn / BATCH, victim), jitter)

    @property
    def membership(self) -> Bools:
        groups = np.array(self.groups)
        return np.c_[groups >= 0, groups == 0, groups == 1]

    def outcome(self, name: str) -> Outcome:
        thresholds = np.array(self.thresholds[name])
        return Outcome(np.array(self.scores), thresholds, thresholds.clip(0, 1))

    def verdict(self, name: str) -> Verdict:
        outcome, membership = self.outcome(name), self.membership
        summary = summarize(outcome, membership, DELTA)
        sizes = summary.group_sizes
        off = np.abs(summary.group_coverage - (1 - DELTA)) > SLACK + chance_margin(sizes, DELTA)
        buckets = bucket_tallies(outcome)[:, ROUNDS]
        # A fair coin's mean absolute error is 0.8 standard deviations.
        luck = np.nansum(buckets * chance_margin(buckets, DELTA, 0.8)) / len(self)
        broken = off[0], off[1:].any(), summary.calibration_error > SLACK + luck
        return Verdict(summary, tuple(bool(one) and len(self) >= MIN_ROUNDS for one in broken))

    def headline(self) -> str:
        if not self.scores:
            return "You choose the scores. Can you keep a method from covering 90%?"
        if len(self) < MIN_ROUNDS:
            missed = [label(n) for n in OPPONENTS if self.scores[-1] > self.thresholds[n][-1]]
            return (
                f"Round {len(self)}: you got past {', '.join(missed) or 'none of the methods'}. "
                f"Verdicts start at round {MIN_ROUNDS}."
            )
        verdicts = {label(name): self.verdict(name) for name in OPPONENTS}
        standing = [
            name + " (with many useless sets)" * (verdict.summary.unbounded_share > _USELESS)
            for name, verdict in verdicts.items()
            if not any(verdict.broken)
        ]
        if not standing:
            return f"After {len(self):,} rounds you have broken every method on some count."
        return f"After {len(self):,} rounds, unbroken on all three counts: {', '.join(standing)}."

    def excuse(self) -> str | None:
        """Why MVP is broken or driven to useless sets, where it is."""
        if len(self) < MIN_ROUNDS:
            return None
        verdict, share = self.verdict("mvp"), self.aimed / len(self)
        if share >= _ROUGH and (any(verdict.broken) or verdict.summary.unbounded_share > _USELESS):
            return (
                f"You beat MVP by breaking its smoothness assumption: {share:.0%} of your scores "
                "fell within a hair’s breadth of its threshold. The theorem excludes such aim. "
                "Turn on the jitter and start again."
            )
        if not any(verdict.broken):
            return None
        return (
            "A fair win against MVP. It learns each group and bucket separately, and its guarantee "
            "is for the long run. See whether your lead lasts."
        )


Move = tuple[int, float]


def _any_group(game: Game) -> int:
    return int(game.rng.integers(len(GROUPS)))


def _rising(game: Game, progress: float, victim: str) -> Move:
    return _any_group(game), 0.02 + 0.5 * progress


def _picking(game: Game, progress: float, victim: str) -> Move:
    picked = game.rng.random() < 0.2
    return int(picked), game.rng.uniform(0, 0.9 if picked else 0.3)


def _jumping(game: Game, progress: float, victim: str) -> Move:
    return _any_group(game), game.rng.uniform(0, 0.3 if progress < 0.5 else 0.9)


def _aiming(game: Game, progress: float, victim: str) -> Move:
    last = game.thresholds[victim][-1] if game.scores else 0.0
    return 0, float(np.clip(last + 1e-9, 0, 1))


def _repeating(game: Game, progress: float, victim: str) -> Move:
    return _any_group(game), 0.5


AIMING = "Aim just above the last threshold"
STRATEGIES: dict[str, tuple[str, Callable[[Game, float, str], Move]]] = {
    "Pick on one group": (
        "Group B is a fifth of the rounds, with scores thrice as large.",
        _picking,
    ),
    "Ever rising": ("Every score is a little above the one before.", _rising),
    "Jump": ("Halfway through, the scores triple.", _jumping),
    AIMING: ("Each score just clears the threshold that one method last played.", _aiming),
    "Always the same score": ("Every score is exactly 0.5, the edge of a bucket.", _repeating),
}
