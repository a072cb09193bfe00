"""A game in which the player picks each round's group and score, to break the methods."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mvp_core import MVP
from mvp_core.arrays import Bools
from mvp_core.errors import InputError
from mvp_core.methods.base import OnlineMethod
from mvp_core.metrics import (
    COVERED,
    ROUNDS,
    Outcome,
    Summary,
    bucket_tallies,
    chance_margin,
    rate,
    summarize,
)
from mvp_core.registry import METHODS

DELTA = 0.1
GROUPS = ("A", "B")
OPPONENTS = ("mvp", "aci", "split", "gcaci")
CHEATER = "Cheater"
CALM = 200  # unscored rounds before the game
CALM_TOPS = (0.3, 0.6)  # each group's top score in those
MIN_ROUNDS = 20
LONG_RUN = 2000
MAX_ROUNDS = 20_000
SLACK = 0.03  # beyond chance, before a promise counts as broken
JITTER = 0.03
USELESS = 0.25  # a share of sets that cover everything
COMMON = 0.05  # a bucket of thresholds is judged if it holds this share of the rounds
_HAIR = 1e-6
_ROUGH = 0.05
_MANY_LOOKS = 3  # standard deviations, for the worst of many buckets


@dataclass(frozen=True)
class Verdict:
    """Coverage overall, in each group, and at the worst threshold; and which of them fall short."""

    summary: Summary
    coverages: tuple[float, ...]
    short: tuple[bool, ...]

    @property
    def gave_up(self) -> bool:
        return self.summary.unbounded_share > USELESS

    @property
    def hides_a_group(self) -> bool:
        overall, *groups, _ = self.short
        return any(groups) and not overall


@dataclass(frozen=True)
class Challenge:
    title: str
    goal: str
    victim: str
    met: Callable[[Verdict], bool]
    rounds: int = MIN_ROUNDS


CHALLENGES = (
    Challenge(
        "Sink split conformal", "Turn its overall figure red.", "split", lambda v: v.short[0]
    ),
    Challenge(
        "Hide a group from ACI", "Fine overall, short in a group.", "aci", lambda v: v.hides_a_group
    ),
    Challenge(
        "Make ACI give up", "Over a quarter of its sets useless.", "aci", lambda v: v.gave_up
    ),
    Challenge(
        "Beat MVP in the long run",
        f"Short or useless after {LONG_RUN:,} rounds.",
        "mvp",
        lambda v: any(v.short) or v.gave_up,
        LONG_RUN,
    ),
)


class Game:
    """The lists begin with the calm rounds. `won` maps a challenge's title to how it was won."""

    def __init__(self, won: dict[str, str] | None = None) -> None:
        offered = {"delta": DELTA, "n_groups": 1 + len(GROUPS)}
        self.methods: dict[str, OnlineMethod] = {n: METHODS[n].build(offered) for n in OPPONENTS}
        self.rng = np.random.default_rng(0)
        groups = self.rng.integers(len(GROUPS), size=CALM)
        scores = self.rng.random(CALM) * np.take(CALM_TOPS, groups)
        self.scores: list[float] = scores.tolist()
        self.groups: list[int] = groups.tolist()
        self.thresholds: dict[str, list[float]] = {
            name: method.run(scores, _membership(groups)).tolist()
            for name, method in self.methods.items()
        }
        self.thresholds[CHEATER] = [_cheat(number) for number in range(1, CALM + 1)]
        self.aimed = 0  # scores within a hair's breadth of MVP's threshold
        self.won = dict(won or {})

    def __len__(self) -> int:
        return len(self.scores) - CALM

    def play(self, group: int, score: float, jitter: bool = False) -> None:
        if len(self) >= MAX_ROUNDS:
            raise InputError(f"A game ends after {MAX_ROUNDS:,} rounds. Start again.")
        if jitter:
            score = (1 - JITTER) * score + JITTER * self.rng.random()
        row = np.array([True, group == 0, group == 1])
        mvp = self.methods["mvp"]
        assert isinstance(mvp, MVP)
        decision = mvp.explain(row)
        for name, method in self.methods.items():
            threshold = method.predict(row)
            method.update(score, threshold, row)
            self.thresholds[name].append(threshold)
        self.aimed += decision.low - _HAIR <= score <= decision.high + _HAIR
        self.scores.append(score)
        self.groups.append(group)
        self.thresholds[CHEATER].append(_cheat(len(self.scores)))

    def missed(self, name: str) -> bool:
        return self.scores[-1] > self.thresholds[name][-1]

    def verdict(self, name: str) -> Verdict:
        """On the player's rounds; before the first, on the later half of the calm ones."""
        start = CALM if len(self) else CALM // 2
        thresholds = np.array(self.thresholds[name][start:])
        outcome = Outcome(np.array(self.scores[start:]), thresholds, thresholds.clip(0, 1))
        summary = summarize(outcome, _membership(np.array(self.groups[start:])), DELTA)
        buckets = bucket_tallies(outcome)
        at_threshold = rate(buckets, COVERED)
        room = at_threshold + chance_margin(buckets[:, ROUNDS], DELTA, _MANY_LOOKS)
        common = buckets[:, ROUNDS] >= max(MIN_ROUNDS / 2, COMMON * len(thresholds))
        judged = np.where(common, room, np.inf)
        worst = judged.argmin()
        coverages = np.r_[
            summary.group_coverage, at_threshold[worst] if judged[worst] < np.inf else np.nan
        ]
        sizes = summary.group_sizes
        best_case = np.r_[summary.group_coverage + chance_margin(sizes, DELTA), judged[worst]]
        short = (best_case < 1 - DELTA - SLACK) & (np.r_[sizes, sizes[0]] >= MIN_ROUNDS)
        return Verdict(summary, tuple(coverages.tolist()), tuple(short.tolist()))

    def award(self, how: str) -> None:
        """Notes the challenges that are met now. A win stays won."""
        for challenge in CHALLENGES:
            due = challenge.title not in self.won and len(self) >= challenge.rounds
            if due and challenge.met(self.verdict(challenge.victim)):
                self.won[challenge.title] = f"Won in round {len(self):,}, {how}."

    def excuse(self) -> str | None:
        """Why MVP is short or driven to useless sets, where it is."""
        verdict = self.verdict("mvp")
        if len(self) < MIN_ROUNDS or not (any(verdict.short) or verdict.gave_up):
            return None
        if (share := self.aimed / len(self)) >= _ROUGH:
            return (
                f"You broke MVP’s smoothness assumption: {share:.0%} of your scores fell within a "
                "hair of its threshold, which the theorem excludes. Try again with jitter."
            )
        if not any(verdict.short):
            return "MVP keeps its promise only by covering everything: no lower threshold will do."
        return (
            "A fair win against MVP: it learns each group and threshold apart, and its guarantee "
            "is for the long run."
        )


def _membership(groups: np.ndarray) -> Bools:
    return np.c_[groups >= 0, groups == 0, groups == 1]


def _cheat(number: int) -> float:
    """The paper's footnote: the full set nine times, then the empty one."""
    return 1.0 if number % round(1 / DELTA) else -np.inf
