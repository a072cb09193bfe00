"""A stream with its groups, warm-up and error scale settled: what the methods have in common."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.engine.log import JITTER, Log
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.engine.steps import awaited, suited_steps
from mvp_core.errors import InputError
from mvp_core.evaluation.chance import Blocks
from mvp_core.groups import EVERYONE, Group
from mvp_core.groups.group import membership_of
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.error_model.model import Covariates
from mvp_core.scores.sets import ABOVE, BELOW, Intervals
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_core.timing import Clock, Schedule, one_by_one
from mvp_explorer.data.source import IntervalSource, Source
from mvp_explorer.data.stream import Stream, Timing
from mvp_explorer.experiments import warm_up
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.methods import OWN_METHODS

_MOST_SAMPLED_CELLS = 2_000_000
_USUAL_WARM_UP = 100


@dataclass(frozen=True, eq=False)
class Setup:
    stream: Stream
    groups: tuple[Group, ...]  # "Everyone" comes first
    membership: Bools
    given: Bools  # which of the groups the methods are given
    log: Log
    timing: Timing
    clock: Clock
    schedule: Schedule
    delta: float  # that of an error model, if there is one
    notes: tuple[str, ...] = ()

    @property
    def warm_up(self) -> int:
        return self.schedule.warm_up

    @property
    def stop(self) -> int:
        """Rounds from here on teach nothing and are not scored."""
        return len(self.clock.outcome_times)

    @property
    def scored(self) -> slice:
        return slice(self.warm_up, self.stop)

    @property
    def rounds(self) -> int:
        return self.stop - self.warm_up

    @cached_property
    def given_membership(self) -> Bools:
        return _columns(self.membership, self.given)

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
        ends = getattr(self.log.sets, "ends", None)
        sizes = self.log.scores if ends is None else ends[:, BELOW] + ends[:, ABOVE]
        scores = sizes[self.scored][::stride]
        return np.einsum("t,tg->g", scores, members) / np.maximum(members.sum(axis=0), 1)

    @cached_property
    def exact(self) -> Bools:
        """Of the scored rounds, those whose forecast was taken as exact."""
        return self.log.exact[self.scored]

    @property
    def has_error_model(self) -> bool:
        return self.log.pipeline.is_learned

    @property
    def thresholds_are_in_units(self) -> bool:
        """Whether a raw threshold is a distance in the stream's unit, the same in every round."""
        sets = self.stream.sets
        if not isinstance(sets, Intervals) or self.stream.widths_of_bands:
            return False
        return np.ndim(sets.spread) == 0 and not self.has_error_model

    @cached_property
    def awaited(self) -> int:
        return awaited(self.schedule.events)

    def method(self, name: str, settings: Settings) -> OnlineMethod:
        if name in OWN_METHODS:
            spec = OWN_METHODS[name].spec(settings.arguments, settings.delta, settings.seed)
        else:
            given = {setting: value for setting, value in settings if value is not None}
            spec = MethodSpec(name, given | {"horizon": self.stop})
        return spec.build(self.log.n_groups, self.awaited, self.has_error_model)

    def steps(self, settings: Settings) -> dict[str, float]:
        """The rivals' steps and window, each as it was set or else as it suits the log."""
        suited = suited_steps(self.awaited)
        return {name: getattr(settings, name) or step for name, step in suited.items()}

    def at(self, delta: float) -> "Setup":
        """For another δ, which an error model has to learn its ends for."""
        if not self.has_error_model or delta == self.delta:
            return self
        return replace(self, delta=delta)._started_again()

    def only_watching(self, index: int) -> "Setup":
        """As if this group were given neither to the methods nor to an error model."""
        given = self.given.copy()
        given[index] = False
        membership, classes = _split_off_classes(self.groups, self.membership, given, self.stream)
        if not _is_grouped(membership, classes).all():
            given[0] = True
            membership, classes = _split_off_classes(
                self.groups, self.membership, given, self.stream
            )
        log = replace(self.log, membership=membership, classes=classes)
        setup = replace(self, given=given, log=log)
        return setup._started_again() if self.has_error_model else setup

    def _started_again(self) -> "Setup":
        fresh = _log(self.stream, self.clock, self.schedule, self.log.membership, self.delta)
        log = replace(self.log, pipeline=fresh.pipeline, sets=fresh.sets, limits=fresh.limits)
        return replace(self, stream=replace(self.stream, sets=log.sets), log=log)


def with_chosen_scale(stream: Stream, source: Source) -> Stream:
    """On request, an error model replaces a built-in data set's scale, and split's own model."""
    if not isinstance(source, IntervalSource) or source.scale == "auto":
        return stream
    warm_up = max(stream.warm_up, min(len(stream) // 10, _USUAL_WARM_UP), MIN_WARM_UP)
    return replace(stream, error_scale="learned", scale=None, holdout=None, warm_up=warm_up)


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
    protected, classes = _split_off_classes(groups, membership, given, stream)
    grouped = _is_grouped(protected, classes)
    if not grouped.all():
        raise InputError(
            f"Round {grouped.argmin() + 1:,} is in no protected group, so it has no "
            f"guarantee. Turn on Protect “{EVERYONE}”."
        )
    log = replace(
        _log(stream, clock, schedule, protected, settings.delta),
        classes=classes,
        weights=stream.weights,
        jitter=_jitter(clock, len(membership), settings.seed) if settings.jitter else None,
        frozen=settings.frozen,
    )
    stream = replace(stream, sets=log.sets)
    notes = [note] if note else []
    scored = slice(schedule.warm_up, len(clock.outcome_times))
    if stream.given and stream.has_given(scored).sum() < warm_up.MIN_SCORED:
        stream = replace(stream, given=None)
        notes.append("Your own intervals are not scored: too few of the scored rows have them.")
    return Setup(
        stream,
        groups,
        membership,
        given,
        log,
        timing,
        clock,
        schedule,
        settings.delta,
        tuple(notes),
    )


def _log(stream: Stream, clock: Clock, schedule: Schedule, membership: Bools, delta: float) -> Log:
    past = schedule.history
    return Log.started(
        stream.sets,
        Covariates(membership, stream.series, stream.horizons),
        # Only an error model learns from the history's delays.
        clock.events_among(past) if stream.error_scale == "learned" else one_by_one(past),
        schedule.events,
        kind=stream.error_scale,
        delta=delta,
        scale=stream.scale,
    )


def _jitter(clock: Clock, rounds: int, seed: int) -> Floats:
    noise = np.zeros(rounds)
    noise[clock.order] = JITTER * np.random.default_rng([seed, 1]).random(len(clock.order))
    return noise


def _given_groups(groups: tuple[Group, ...], membership: Bools, stream: Stream) -> Bools:
    """The protected ones that have rounds. A class always counts, since its rounds lie ahead."""
    protected = np.array([group.protected for group in groups])
    of_a_class = np.array([_tests_the_class(group, stream) for group in groups])
    return protected & (of_a_class | membership.any(axis=0))


def _is_grouped(membership: Bools, classes: ProtectedClasses | None) -> Bools:
    """Whether each round is in a protected group, whatever its class turns out to be."""
    every_class = classes is not None and (classes.groups >= 0).all()
    return np.asarray(membership.any(axis=1) | every_class)


def _columns(membership: Bools, chosen: Bools) -> Bools:
    return membership if chosen.all() else np.ascontiguousarray(membership[:, chosen])


def _tests_the_class(group: Group, stream: Stream) -> bool:
    return any(condition.column in stream.hindsight for condition in group.conditions)


def _split_off_classes(
    groups: tuple[Group, ...], membership: Bools, given: Bools, stream: Stream
) -> tuple[Bools, ProtectedClasses | None]:
    """The given groups that are known beforehand, and those that are true classes."""
    names = getattr(stream.sets, "classes", ())
    group_of_class = np.full(len(names), -1)
    others = given.copy()
    for column, group in enumerate(groups):
        if not given[column] or not _tests_the_class(group, stream):
            continue
        (condition, *more) = group.conditions
        if more or condition.test != "is" or len(condition.values) > 1:
            raise InputError(
                f"The group “{group.name}” depends on the true class. To be protected, it must be "
                "one class and nothing else. It can be watched (--watch) as it is."
            )
        if condition.values[0] in names:
            group_of_class[names.index(condition.values[0])] = column
            others[column] = False
    if (group_of_class < 0).all():
        return _columns(membership, given), None
    classes = ProtectedClasses.of(group_of_class)
    classes.check_size(len(stream.features))
    return _columns(membership, others), classes
