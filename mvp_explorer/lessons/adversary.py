"""A game in which the player picks each round's group and score, to break the methods."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mvp_core import MVP
from mvp_core._support.arrays import Bools, Floats
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.errors import InputError
from mvp_core.evaluation.metrics import COVERED, ROUNDS, Outcome, bucket_tallies, rate, summarize
from mvp_core.evaluation.verdicts import Verdict, chance_margins, judge, off_target

DELTA = 0.1
GROUPS = ("A", "B")
OPPONENTS = ("mvp", "aci", "split", "gcaci")
CHEATER = "Cheater"
CALM = 200  # unscored rounds before the game
CALM_TOPS = (0.3, 0.6)  # each group's top score in those
MIN_ROUNDS = 20
LONG_RUN = 2000
MAX_ROUNDS = 20_000
# The game is judged after every move, which gives luck many tries, so a gap must be larger.
TOLERANCE = 0.03
JITTER = 0.03
UNBOUNDED_LIMIT = 0.25  # a method that covers everything this often has given up
COMMON = 0.05  # a range of thresholds is judged if it holds this share of the rounds
_HAIR = 1e-6
_ROUGH = 0.05


@dataclass(frozen=True)
class Scorecard:
    """Coverage overall, in each group, and at the worst threshold; and which of them fall short."""

    verdict: Verdict
    coverages: tuple[float, ...]
    short: tuple[bool, ...]

    @property
    def gave_up(self) -> bool:
        return self.verdict.too_many_unbounded

    @property
    def beaten(self) -> bool:
        return any(self.short) or self.gave_up

    @property
    def hides_a_group(self) -> bool:
        overall, *groups, _ = self.short
        return any(groups) and not overall


@dataclass(frozen=True)
class Challenge:
    title: str
    goal: str
    victim: str
    met: Callable[[Scorecard], bool]
    rounds: int = MIN_ROUNDS


CHALLENGES = (
    Challenge(
        "Sink split conformal", "Turn its overall figure red.", "split", lambda card: card.short[0]
    ),
    Challenge(
        "Hide a group from ACI",
        "Fine overall, short in a group.",
        "aci",
        lambda card: card.hides_a_group,
    ),
    Challenge(
        "Make ACI give up", "Over a quarter of its sets useless.", "aci", lambda card: card.gave_up
    ),
    Challenge(
        "Beat MVP in the long run",
        f"Short or useless after {LONG_RUN:,} rounds.",
        "mvp",
        lambda card: card.beaten,
        LONG_RUN,
    ),
)


class Game:
    """The lists begin with the calm rounds. `won` maps a challenge's title to how it was won."""

    def __init__(self, won: dict[str, str] | None = None) -> None:
        self.methods = {n: MethodSpec.of(n, DELTA).build(1 + len(GROUPS)) for n in OPPONENTS}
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

    def scorecard(self, name: str) -> Scorecard:
        """On the player's rounds; before the first, on the later half of the calm ones."""
        start = CALM if len(self) else CALM // 2
        thresholds = np.array(self.thresholds[name][start:])
        outcome = Outcome(np.array(self.scores[start:]), thresholds, thresholds.clip(0, 1))
        summary = summarize(outcome, _membership(np.array(self.groups[start:])), DELTA)
        verdict = judge(name, summary, DELTA, tolerance=TOLERANCE, unbounded_limit=UNBOUNDED_LIMIT)
        at_threshold, short_at_threshold = _worst_threshold(outcome)
        short = verdict.short & (summary.group_sizes >= MIN_ROUNDS)
        return Scorecard(
            verdict,
            coverages=(*verdict.coverage.tolist(), at_threshold),
            short=(*short.tolist(), short_at_threshold and len(thresholds) >= MIN_ROUNDS),
        )

    def award(self, how: str) -> None:
        """Notes the challenges that are met now. A win stays won."""
        for challenge in CHALLENGES:
            due = challenge.title not in self.won and len(self) >= challenge.rounds
            if due and challenge.met(self.scorecard(challenge.victim)):
                self.won[challenge.title] = f"Won in round {len(self):,}, {how}."

    def excuse(self) -> str | None:
        """Why MVP is short or driven to useless sets, where it is."""
        card = self.scorecard("mvp")
        if len(self) < MIN_ROUNDS or not card.beaten:
            return None
        if (share := self.aimed / len(self)) >= _ROUGH:
            return (
                f"You broke MVP’s smoothness assumption: {share:.0%} of your scores fell within a "
                "hair of its threshold, which the theorem excludes. Try again with jitter."
            )
        if not any(card.short):
            return "MVP keeps its promise only by covering everything: no lower threshold will do."
        return (
            "A fair win against MVP: it learns each group and threshold apart, and its guarantee "
            "is for the long run."
        )


def _worst_threshold(outcome: Outcome) -> tuple[float, bool]:
    """The coverage of the worst range of bounded thresholds, and whether it falls short."""
    fewest = max(MIN_ROUNDS / 2, COMMON * len(outcome.scores))
    common = _pooled(bucket_tallies(outcome[np.flatnonzero(outcome.thresholds < 1)]), fewest)
    if not len(common):
        return np.nan, False
    coverage = rate(common, COVERED)
    sizes = common[:, ROUNDS]
    sides = off_target(coverage, chance_margins(sizes, sizes, DELTA), DELTA, tolerance=TOLERANCE)
    return float(coverage[sides.argmin()]), bool(sides.min() < -1)


def _pooled(buckets: Floats, fewest: float) -> Floats:
    """The buckets that are played often enough to judge.

    Where those hold under half of the rounds, the others join their neighbours, so that a method
    cannot hide its misses by spreading them.
    """
    is_common = buckets[:, ROUNDS] >= fewest
    if 2 * buckets[is_common, ROUNDS].sum() >= buckets[:, ROUNDS].sum():
        return buckets[is_common]
    pools: list[Floats] = []
    for bucket in buckets[~is_common]:
        if pools and pools[-1][ROUNDS] < fewest:
            pools[-1] = pools[-1] + bucket
        else:
            pools.append(bucket)
    if len(pools) > 1 and pools[-1][ROUNDS] < fewest:
        pools[-2:] = [pools[-2] + pools[-1]]
    return np.array([*buckets[is_common], *(pool for pool in pools if pool[ROUNDS] >= fewest)])


def _membership(groups: np.ndarray) -> Bools:
    return np.c_[groups >= 0, groups == 0, groups == 1]


def _cheat(number: int) -> float:
    """The paper's footnote: the full set nine times, then the empty one."""
    return 1.0 if number % round(1 / DELTA) else -np.inf
