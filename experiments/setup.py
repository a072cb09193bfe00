"""A stream with its groups, warm-up and error scale settled: what the methods have in common."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from datasets.stream import Stream, Timing
from experiments import warm_up
from experiments.problem import Problem
from experiments.scaling import scaled, with_chosen_scale
from experiments.settings import Settings
from experiments.steps import steps_in_use
from mvp_core.arrays import Bools, Floats
from mvp_core.chance import Blocks
from mvp_core.errors import InputError
from mvp_core.groups import EVERYONE, Group, membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.pipeline import is_exact
from mvp_core.registry import METHODS
from mvp_core.sets import ABOVE, BELOW, Intervals

_MOST_SAMPLED_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Setup:
    stream: Stream
    groups: tuple[Group, ...]  # "Everyone" comes first
    membership: Bools
    problem: Problem
    timing: Timing
    delta: float  # that of an error model, if there is one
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
        """Of each group, or under an error model its mean reach, which ranks them as well.

        On a long stream they come from a sample.
        """
        stride = math.ceil(self.membership.size / _MOST_SAMPLED_CELLS)
        members = self.scored_membership[::stride]
        ends = getattr(self.problem.sets, "ends", None)
        sizes = self.problem.scores if ends is None else ends[:, BELOW] + ends[:, ABOVE]
        scores = sizes[self.scored][::stride]
        return np.einsum("t,tg->g", scores, members) / np.maximum(members.sum(axis=0), 1)

    @cached_property
    def exact(self) -> Bools:
        """Of the scored rounds, those whose forecast was taken as exact."""
        return is_exact(self.problem.sets, len(self.membership))[self.scored]

    @property
    def has_error_model(self) -> bool:
        return self.problem.pipeline.is_learned

    def method(self, name: str, settings: Settings) -> OnlineMethod:
        of_the_data = {
            "n_groups": self.problem.membership.shape[1],
            "horizon": self.problem.stop,
            "steady": self.has_error_model or None,
            **steps_in_use(settings, self.problem.schedule),
        }
        return METHODS[name].build({**vars(settings), **of_the_data})

    def at(self, delta: float) -> "Setup":
        """For another δ, which an error model has to learn its ends for."""
        if not self.has_error_model or delta == self.delta:
            return self
        return replace(self, delta=delta)._scaled_again(self.stream, self.problem.membership)

    def protecting(self, membership: Bools) -> "Setup":
        """With these groups given to the methods, and to an error model."""
        if self.has_error_model:
            return self._scaled_again(self.stream, membership)
        return replace(self, problem=replace(self.problem, membership=membership))

    def without_error_model(self) -> "Setup":
        stream = self.stream
        if not isinstance(stream.sets, Intervals) or not self.has_error_model:
            return self
        plain = replace(
            stream, sets=replace(stream.sets, ends=None), error_scale=stream.plain_scale
        )
        return self._scaled_again(plain, self.problem.membership)

    def _scaled_again(self, stream: Stream, membership: Bools) -> "Setup":
        problem = self.problem
        sets, pipeline, limits = scaled(
            stream, problem.clock, problem.schedule, membership, self.delta
        )
        problem = replace(
            problem, sets=sets, pipeline=pipeline, limits=limits, membership=membership
        )
        return replace(self, stream=replace(stream, sets=sets), problem=problem)


def chosen_groups(settings: Settings, stream: Stream) -> tuple[Group, ...]:
    return stream.groups if settings.groups is None else settings.groups


def timing_of(settings: Settings, stream: Stream) -> Timing:
    return stream.timing or Timing.by_rounds(
        len(stream.features), len(stream), settings.data.horizon
    )


def prepare(settings: Settings, stream: Stream, length: int | None = None) -> Setup:
    stream = with_chosen_scale(stream, settings.data)
    timing = timing_of(settings, stream)
    clock = timing.clock.until(length or len(stream))
    warm_up_length, note = warm_up.settle(stream, timing, clock, settings.warm_up)
    schedule = clock.schedule(warm_up_length)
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
    sets, pipeline, limits = scaled(stream, clock, schedule, protected, settings.delta)
    problem = Problem(
        sets=sets,
        pipeline=pipeline,
        membership=protected,
        clock=clock,
        schedule=schedule,
        limits=limits,
        weights=stream.weights,
        holdout=stream.holdout,
        jitter_seed=settings.seed if settings.jitter else None,
        frozen=settings.frozen,
    )
    stream = replace(stream, sets=sets)
    notes = (note,) if note else ()
    return Setup(stream, groups, membership, problem, timing, settings.delta, notes)


def _refuse_hindsight(groups: tuple[Group, ...], stream: Stream) -> None:
    for group in groups:
        if group.protected and any(c.column in stream.hindsight for c in group.conditions):
            raise InputError(
                f"The group “{group.name}” is known only once the outcome is, so it can be "
                "watched (--watch) but not protected."
            )
