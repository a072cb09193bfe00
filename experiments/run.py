"""Settings → stream → thresholds → metrics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from datasets.source import Context
from datasets.stream import Stream
from experiments.settings import Settings
from experiments.streams import load_stream
from mvp_core.arrays import Bools
from mvp_core.comparison import Played, Problem
from mvp_core.groups import EVERYONE, Group, membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.metrics import Summary, summarize
from mvp_core.registry import METHODS

MIN_SCORED = 10
_KNOBS = {"methods", "delta", "m", "r", "eta", "normalize", "gamma", "lookback", "lr"}


@dataclass(frozen=True)
class Setup:
    """A stream with its groups and warm-up settled: all that the methods have in common."""

    stream: Stream
    groups: tuple[Group, ...]  # "Everyone" comes first
    membership: Bools
    problem: Problem

    @property
    def scored(self) -> slice:
        return slice(self.problem.warm_up, self.problem.stop)

    @property
    def rounds(self) -> int:
        return self.problem.stop - self.problem.warm_up

    @property
    def scored_membership(self) -> Bools:
        return self.membership[self.scored]

    def method(self, name: str, settings: Settings) -> OnlineMethod:
        sizes = {"n_groups": self.problem.membership.shape[1], "horizon": self.problem.stop}
        return METHODS[name].build({**vars(settings), **sizes})

    def play(self, name: str, settings: Settings) -> Played:
        return self.problem.play(self.method(name, settings), settings.seed)


@dataclass(frozen=True)
class Result:
    settings: Settings
    setup: Setup
    played: dict[str, Played]

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        membership, delta = self.setup.scored_membership, self.settings.delta
        return {name: summarize(p.scored, membership, delta) for name, p in self.played.items()}

    @property
    def target(self) -> float:
        return 1 - self.settings.delta

    @property
    def group_sizes(self) -> np.ndarray:
        return next(iter(self.summaries.values())).group_sizes


def chosen_groups(settings: Settings, stream: Stream) -> tuple[Group, ...]:
    return stream.groups if settings.groups is None else settings.groups


def prepare(settings: Settings, stream: Stream, length: int | None = None) -> Setup:
    stop = min(length or len(stream), len(stream))
    warm_up = stream.warm_up if settings.warm_up is None else settings.warm_up
    if warm_up + MIN_SCORED > stop:
        raise ValueError(
            f"A warm-up of {warm_up:,} rounds leaves too few of the {stop:,} to score. Shorten it."
        )
    groups = (Group(EVERYONE, (), settings.protect_everyone), *chosen_groups(settings, stream))
    membership = membership_of(groups, stream.known)
    given = np.array([group.protected for group in groups]) & membership.any(axis=0)
    protected = membership if given.all() else np.ascontiguousarray(membership[:, given])
    if not settings.protect_everyone and not protected.any(axis=1).all():
        raise ValueError(
            f"Round {protected.any(axis=1).argmin() + 1:,} is in no protected group, so it has no "
            f"guarantee. Turn on Protect “{EVERYONE}”."
        )
    problem = Problem(
        sets=stream.sets,
        scale=stream.scale_for(warm_up),
        membership=protected,
        warm_up=warm_up,
        stop=stop,
        weights=stream.weights,
        holdout=stream.holdout,
        jitter_seed=settings.seed if settings.jitter else None,
        frozen=settings.frozen,
    )
    return Setup(stream, groups, membership, problem)


def run_on(stream: Stream, settings: Settings) -> Result:
    setup = prepare(settings, stream)
    return Result(settings, setup, {name: setup.play(name, settings) for name in settings.methods})


def rerun(earlier: Result, settings: Settings) -> Result | None:
    """If only the methods' own knobs have moved, replays just the methods that have them."""
    moved = {name for name, value in settings if value != getattr(earlier.settings, name)}
    if not moved <= _KNOBS:
        return None
    kept = {name: p for name, p in earlier.played.items() if not moved & METHODS[name].parameters}
    setup = earlier.setup
    played = {name: kept.get(name) or setup.play(name, settings) for name in settings.methods}
    return Result(settings, setup, played)


def run(settings: Settings, context: Context | None = None) -> Result:
    return run_on(load_stream(settings.data, context or Context()), settings)
