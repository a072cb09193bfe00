"""Settings → stream → thresholds → metrics."""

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
from mvp_core.arrays import Bools, Floats
from mvp_core.chance import variance_inflation
from mvp_core.errors import InputError
from mvp_core.groups import EVERYONE, Group, membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.metrics import Summary, summarize
from mvp_core.pipeline import Pipeline
from mvp_core.registry import METHODS
from mvp_core.timing import Schedule

_KNOBS = {"methods", "delta", "m", "r", "eta", "normalize", "gamma", "lookback", "lr"}


@dataclass(frozen=True)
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

    def method(self, name: str, settings: Settings) -> OnlineMethod:
        sizes = {"n_groups": self.problem.membership.shape[1], "horizon": self.problem.stop}
        return METHODS[name].build({**vars(settings), **sizes})

    def play(self, name: str, settings: Settings) -> Played:
        if name == GIVEN and self.stream.given:
            return self.problem.score_given(self.stream.given)
        return self.problem.play(self.method(name, settings), settings.seed)


@dataclass(frozen=True)
class Result:
    settings: Settings
    setup: Setup
    played: dict[str, Played]

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        membership = self.setup.scored_membership
        delta = self.settings.delta
        return {name: summarize(p.scored, membership, delta) for name, p in self.played.items()}

    @property
    def target(self) -> float:
        return 1 - self.settings.delta

    @property
    def group_sizes(self) -> np.ndarray:
        return next(iter(self.summaries.values())).group_sizes

    def effective_sizes(self, method: str | None = None) -> Floats:
        """How many independent rounds each group is worth; with no method, the median of all."""
        sizes = self._effective_sizes
        return sizes[method] if method else np.median(list(sizes.values()), axis=0)

    @cached_property
    def _effective_sizes(self) -> dict[str, Floats]:
        setup = self.setup
        sizes = {}
        for name, played in self.played.items():
            inflations = [
                variance_inflation(played.scored.covered, setup.scored_membership, b[setup.scored])
                for b in setup.timing.blocks
            ]
            sizes[name] = self.group_sizes / (np.max(inflations, axis=0) if inflations else 1.0)
        return sizes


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
    played = {name: setup.play(name, settings) for name in contenders(settings, setup.stream)}
    return Result(settings, setup, played)


def rerun(earlier: Result, settings: Settings) -> Result | None:
    """If only the methods' own knobs have moved, replays just the methods that have them."""
    moved = {name for name, value in settings if value != getattr(earlier.settings, name)}
    if not moved <= _KNOBS:
        return None
    setup = earlier.setup
    played = {}
    for name in contenders(settings, setup.stream):
        stale = name not in earlier.played or (name != GIVEN and moved & METHODS[name].parameters)
        played[name] = setup.play(name, settings) if stale else earlier.played[name]
    return Result(settings, setup, played)


def run(settings: Settings, context: Context | None = None) -> Result:
    return run_on(load_stream(settings.data, context or Context()), settings)
