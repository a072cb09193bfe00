"""Settings → stream → thresholds → metrics."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from datasets.source import Context
from datasets.stream import Stream, Timing
from experiments import warm_up
from experiments.formats import GIVEN
from experiments.problem import Played, Problem
from experiments.settings import Settings
from experiments.streams import load_stream
from experiments.verdicts import Verdict, judge
from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.chance import Blocks
from mvp_core.errors import InputError
from mvp_core.groups import EVERYONE, Group, membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.mvp import MVP
from mvp_core.metrics import Summary, summarize
from mvp_core.pipeline import Pipeline
from mvp_core.registry import METHODS
from mvp_core.timing import Schedule

_MOST_SAMPLED_CELLS = 2_000_000
_MVP_FAMILY = ("mvp", "adaptive", "multiscale")
_KNOBS = {"methods", "delta", "m", "r", "eta", "normalize", "gamma", "lookback", "lr"}


@dataclass(frozen=True, eq=False)
class Setup:
    """A stream with its groups and warm-up settled: all that the methods have in common."""

    stream: Stream
    groups: tuple[Group, ...]  # "Everyone" comes first
    membership: Bools
    problem: Problem
    timing: Timing
    notes: tuple[str, ...] = ()

    @property
    def scored(self) -> slice:
        return self.problem.scored

    @property
    def rounds(self) -> int:
        return self.problem.stop - self.problem.warm_up

    @property
    def scored_membership(self) -> Bools:
        return self.membership[self.scored]

    @cached_property
    def shared_luck(self) -> list[Blocks]:
        """The ways in which scored rounds hit and miss together, as those of one date do."""
        membership = self.scored_membership
        return [Blocks(labels[self.scored], membership) for labels in self.timing.blocks]

    @cached_property
    def mean_scores(self) -> Floats:
        """Of each group. On a long stream they come from a sample, which is enough to rank them."""
        stride = math.ceil(self.membership.size / _MOST_SAMPLED_CELLS)
        members = self.scored_membership[::stride]
        scores = self.problem.scores[self.scored][::stride]
        return np.einsum("t,tg->g", scores, members) / np.maximum(members.sum(axis=0), 1)

    def method(self, name: str, settings: Settings) -> OnlineMethod:
        sizes = {"n_groups": self.problem.membership.shape[1], "horizon": self.problem.stop}
        return METHODS[name].build({**vars(settings), **sizes})


@dataclass(frozen=True, eq=False)
class MethodRun:
    """One method's play of a setup. Its figures are worked out when they are first asked for."""

    name: str
    setup: Setup
    played: Played
    delta: float
    eta: float | None = None  # for MVP and its multiscale form

    @classmethod
    def play(cls, name: str, setup: Setup, settings: Settings) -> "MethodRun":
        if name == GIVEN and setup.stream.given:
            return cls(name, setup, setup.problem.score_given(setup.stream.given), settings.delta)
        method = setup.method(name, settings)
        eta = method.eta if isinstance(method, MVP) else None
        return cls(name, setup, setup.problem.play(method, settings.seed), settings.delta, eta)

    @cached_property
    def summary(self) -> Summary:
        return summarize(self.played.scored, self.setup.scored_membership, self.delta)

    @cached_property
    def verdict(self) -> Verdict:
        covered = self.played.scored.covered
        inflations = [blocks.variance_inflation(covered) for blocks in self.setup.shared_luck]
        inflation = np.max(inflations, axis=0) if inflations else 1.0
        return judge(self.name, self.summary, self.delta, self.summary.group_sizes / inflation)


@dataclass(frozen=True)
class Result:
    settings: Settings
    setup: Setup
    runs: dict[str, MethodRun]

    @cached_property
    def played(self) -> dict[str, Played]:
        return {name: run.played for name, run in self.runs.items()}

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        return {name: run.summary for name, run in self.runs.items()}

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return {name: run.verdict for name, run in self.runs.items()}

    @property
    def target(self) -> float:
        return 1 - self.settings.delta

    @cached_property
    def group_sizes(self) -> Ints:
        return next(iter(self.summaries.values())).group_sizes

    @cached_property
    def effective_sizes(self) -> Floats:
        """How many independent rounds each group is worth: the median over the methods."""
        return np.median([verdict.effective_sizes for verdict in self.verdicts.values()], axis=0)

    @cached_property
    def too_small(self) -> Bools:
        """The groups that have rounds, but too few to judge every method by."""
        for_some = np.any([verdict.too_small for verdict in self.verdicts.values()], axis=0)
        return for_some & (self.group_sizes > 0)

    @property
    def lead_method(self) -> str:
        """The method that the run is about: the first of MVP's family, or else the first."""
        return min(self.runs, key=lambda name: name not in _MVP_FAMILY)

    def eta(self, name: str = "mvp") -> float:
        """The η in use, which may be the one from theory."""
        if name in self.runs and (eta := self.runs[name].eta):
            return eta
        method = self.setup.method(name, self.settings)
        assert isinstance(method, MVP)
        return method.eta


def contenders(settings: Settings, stream: Stream) -> tuple[str, ...]:
    """The chosen methods, and the data's own intervals where it has them."""
    return (*settings.methods, GIVEN) if stream.given else settings.methods


def chosen_groups(settings: Settings, stream: Stream) -> tuple[Group, ...]:
    return stream.groups if settings.groups is None else settings.groups


def timing_of(settings: Settings, stream: Stream) -> Timing:
    return stream.timing or Timing.by_rounds(
        len(stream.features), len(stream), settings.data.horizon
    )


def prepare(settings: Settings, stream: Stream, length: int | None = None) -> Setup:
    timing = timing_of(settings, stream)
    clock = timing.clock.until(length or len(stream))
    warm_up_length, note = warm_up.settle(stream, timing, clock, settings.warm_up)
    schedule = clock.schedule(warm_up_length)
    pipeline, stream = _through_pipeline(stream, schedule)
    groups = (Group(EVERYONE, (), settings.protect_everyone), *chosen_groups(settings, stream))
    _refuse_hindsight(groups, stream)
    membership = membership_of(groups, stream.visible)
    given = np.array([group.protected for group in groups]) & membership.any(axis=0)
    protected = membership if given.all() else np.ascontiguousarray(membership[:, given])
    if not settings.protect_everyone and not protected.any(axis=1).all():
        raise InputError(
            f"Round {protected.any(axis=1).argmin() + 1:,} is in no protected group, so it has no "
            f"guarantee. Turn on Protect “{EVERYONE}”."
        )
    problem = Problem(
        sets=stream.sets,
        pipeline=pipeline,
        membership=protected,
        clock=clock,
        schedule=schedule,
        weights=stream.weights,
        holdout=stream.holdout,
        jitter_seed=settings.seed if settings.jitter else None,
        frozen=settings.frozen,
    )
    return Setup(stream, groups, membership, problem, timing, (note,) if note else ())


def _through_pipeline(stream: Stream, schedule: Schedule) -> tuple[Pipeline, Stream]:
    """The pipeline that the warm-up gives, and the stream with each round's error scale."""
    if stream.scale is not None:
        return Pipeline(None, stream.scale), stream
    pipeline, sets = Pipeline.fit(stream.sets, schedule.history, stream.series, stream.error_scale)
    sets = pipeline.apply_error_scale(sets, schedule.events, stream.series)
    return pipeline, replace(stream, sets=sets)


def _refuse_hindsight(groups: tuple[Group, ...], stream: Stream) -> None:
    for group in groups:
        if group.protected and any(c.column in stream.hindsight for c in group.conditions):
            raise InputError(
                f"The group “{group.name}” is known only once the outcome is, so it can be "
                "watched (--watch) but not protected."
            )


def run_on(stream: Stream, settings: Settings, length: int | None = None) -> Result:
    setup = prepare(settings, stream, length)
    runs = {name: MethodRun.play(name, setup, settings) for name in contenders(settings, stream)}
    return Result(settings, setup, runs)


def rerun(earlier: Result, settings: Settings) -> Result | None:
    """If only the methods' own knobs have moved, replays just the methods that have them."""
    moved = {name for name, value in settings if value != getattr(earlier.settings, name)}
    if not moved <= _KNOBS:
        return None
    runs = {}
    for name in contenders(settings, earlier.setup.stream):
        its_knobs = {"delta"} if name == GIVEN else METHODS[name].parameters
        if name in earlier.runs and not moved & its_knobs:
            runs[name] = earlier.runs[name]
        else:
            runs[name] = MethodRun.play(name, earlier.setup, settings)
    return Result(settings, earlier.setup, runs)


def run(settings: Settings, context: Context | None = None) -> Result:
    return run_on(load_stream(settings.data, context or Context()), settings)
