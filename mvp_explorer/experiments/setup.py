"""A stream with its groups, warm-up and error scale settled: what the methods have in common."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.engine.pipeline import is_exact
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.errors import InputError
from mvp_core.evaluation.chance import Blocks
from mvp_core.groups import EVERYONE, Group, membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.registry import METHODS
from mvp_core.scores.sets import ABOVE, BELOW, Intervals
from mvp_explorer.data.stream import Stream, Timing
from mvp_explorer.experiments import warm_up
from mvp_explorer.experiments.problem import Problem
from mvp_explorer.experiments.scaling import scaled, with_chosen_scale
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.steps import steps_in_use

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
    def _shared_luck(self) -> list[Blocks]:
        """The ways in which scored rounds hit and miss together, as those of one date do."""
        return [Blocks(labels[self.scored]) for labels in self.timing.blocks]

    def variance_inflation(self, covered: Bools, membership: Bools) -> Floats:
        """For each group of scored rounds, how many of them are worth one independent round."""
        inflations = [luck.variance_inflation(covered, membership) for luck in self._shared_luck]
        return np.max([np.ones(membership.shape[1]), *inflations], axis=0)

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

    @property
    def thresholds_are_in_units(self) -> bool:
        """Whether a raw threshold is a distance in the stream's unit, the same in every round."""
        sets = self.stream.sets
        if not isinstance(sets, Intervals) or self.stream.widths_of_bands:
            return False
        return np.ndim(sets.spread) == 0 and not self.has_error_model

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

    @cached_property
    def given(self) -> Bools:
        """Which groups the methods are given."""
        return _given_groups(self.groups, self.membership, self.stream)

    def only_watching(self, index: int) -> "Setup":
        """As if this group were given neither to the methods nor to an error model."""
        given = self.given.copy()
        given[index] = False
        classes = _protected_classes(compress(self.groups, given), self.stream)
        if not _is_grouped(self.membership[:, given], classes).all():
            given[0] = True
            classes = _protected_classes(compress(self.groups, given), self.stream)
        membership = np.ascontiguousarray(self.membership[:, given])
        if self.has_error_model:
            return self._scaled_again(self.stream, membership)
        return replace(self, problem=replace(self.problem, membership=membership, classes=classes))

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
    membership = membership_of(groups, stream.visible)
    given = _given_groups(groups, membership, stream)
    classes = _protected_classes(compress(groups, given), stream)
    protected = membership if given.all() else np.ascontiguousarray(membership[:, given])
    grouped = _is_grouped(protected, classes)
    if not grouped.all():
        raise InputError(
            f"Round {grouped.argmin() + 1:,} is in no protected group, so it has no "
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
        classes=classes,
        weights=stream.weights,
        holdout=stream.holdout,
        jitter_seed=settings.seed if settings.jitter else None,
        frozen=settings.frozen,
        widths_of_bands=stream.widths_of_bands,
    )
    stream = replace(stream, sets=sets)
    notes = (note,) if note else ()
    return Setup(stream, groups, membership, problem, timing, settings.delta, notes)


def _given_groups(groups: tuple[Group, ...], membership: Bools, stream: Stream) -> Bools:
    """The protected ones that have rounds. A class always counts, since its rounds lie ahead."""
    protected = np.array([group.protected for group in groups])
    of_a_class = np.array([_tests_the_class(group, stream) for group in groups])
    return protected & (of_a_class | membership.any(axis=0))


def _is_grouped(membership: Bools, classes: ProtectedClasses | None) -> Bools:
    """Whether each round is in a protected group, whatever its class turns out to be."""
    if classes is None:
        return np.asarray(membership.any(axis=1))
    others, _ = classes.parted(membership)
    return np.asarray(others.any(axis=1) | (classes.groups >= 0).all())


def _tests_the_class(group: Group, stream: Stream) -> bool:
    return any(condition.column in stream.hindsight for condition in group.conditions)


def _protected_classes(given: Iterable[Group], stream: Stream) -> ProtectedClasses | None:
    names = getattr(stream.sets, "classes", ())
    group_of_class = np.full(len(names), -1)
    for column, group in enumerate(given):
        if not _tests_the_class(group, stream):
            continue
        (condition, *others) = group.conditions
        if others or condition.test != "is" or len(condition.values) > 1:
            raise InputError(
                f"The group “{group.name}” depends on the true class. To be protected, it must be "
                "one class and nothing else. It can be watched (--watch) as it is."
            )
        if condition.values[0] in names:
            group_of_class[names.index(condition.values[0])] = column
    if (group_of_class < 0).all():
        return None
    classes = ProtectedClasses.of(group_of_class)
    classes.check_size(len(stream.features))
    return classes
