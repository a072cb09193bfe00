"""Settings → stream → thresholds → metrics."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.log import play
from mvp_core.evaluation.metrics import (
    STRETCH,
    Outcome,
    Summary,
    binned_means,
    rolling_coverage,
    summarize,
)
from mvp_core.evaluation.scoring import interval_score, score_given, score_thresholds
from mvp_core.evaluation.verdicts import Verdict, judge
from mvp_core.methods.mvp import MVP
from mvp_core.methods.split import CalibratedMethod
from mvp_core.scores.sets import PredictionSets
from mvp_explorer.data.source import Context, Progress, ignore_progress
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.bands import PREFIX, band_widths
from mvp_explorer.experiments.formats import GIVEN, label
from mvp_explorer.experiments.settings import OF_THE_METHODS, Settings
from mvp_explorer.experiments.setup import Setup, prepare
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.plugins.faults import OwnFault
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS

_MVP_FAMILY = ("mvp", "adaptive", "multiscale")
_KNOBS = {"methods", "arguments", "normalize", *OF_THE_METHODS}


@dataclass(frozen=True, eq=False)
class MethodRun:
    """One method's play of a setup. Its figures are worked out when they are first asked for."""

    name: str
    setup: Setup
    delta: float  # a file's own intervals may state another than that of the settings
    sets: PredictionSets
    raw_thresholds: Floats  # of every round, also with no outcome yet; NaN in the warm-up
    scored: Outcome
    eta: float | None = None  # for MVP and its multiscale form

    @classmethod
    def play(
        cls, name: str, setup: Setup, settings: Settings, progress: Progress = ignore_progress
    ) -> "MethodRun":
        def report(share: float) -> None:
            progress(share, f"Playing {label(name)}")

        report(1 / setup.stop)  # a share of 0 would be shown at once
        setup = setup.at(settings.delta)
        log = setup.log
        stream = setup.stream
        if name == GIVEN and stream.given:
            level = stream.given_level
            delta = settings.delta if level is None else round(1 - level, 9)
            return cls(name, setup, delta, *score_given(log, stream.given, setup.scored))
        own = OWN_METHODS.get(name)
        with own.playing(setup.stop) if own else nullcontext():
            method = setup.method(name, settings)
            # A user's subclass has steps of its own, which the held-out model would not call.
            if stream.holdout and isinstance(method, CalibratedMethod) and not own:
                log = replace(log, sets=stream.holdout.sets)
                thresholds = stream.holdout.thresholds(method, log)
            else:
                thresholds = play(method, log, settings.seed, progress=report)
        eta = method.eta if isinstance(method, MVP) and not own else None
        run = cls(
            name, setup, settings.delta, *score_thresholds(log, thresholds, setup.scored), eta
        )
        if stream.widths_of_bands:
            return run._with_widths(band_widths(run.sets, run.raw_thresholds))
        return run

    def _with_widths(self, widths: Floats) -> "MethodRun":
        return replace(self, scored=replace(self.scored, widths=widths[self.setup.scored]))

    def exported(self, figures_of: Callable[["MethodRun"], dict[str, Any]]) -> dict[str, Any]:
        """The run's figures as CSV and JSON hold them. For prices, each width stands twice."""
        figures = figures_of(self)
        if not self.setup.stream.widths_of_bands:
            return figures
        of_bands = {PREFIX + name: figures[name] for name in figures if name.endswith("_width")}
        return figures_of(self._with_widths(self.sets.sizes(self.raw_thresholds))) | of_bands

    @cached_property
    def has_set(self) -> Bools:
        """Of the scored rounds. Only a file's own intervals can be missing, and are not judged."""
        if self.name == GIVEN:
            return self.setup.stream.has_given(self.setup.scored)
        return np.ones(self.setup.rounds, np.bool_)

    def summary_of(self, among: Bools) -> Summary:
        rounds = among & self.has_set
        if rounds.all():
            summary = summarize(self.scored, self.setup.scored_membership, self.delta)
        else:
            membership = self.setup.scored_membership[rounds]
            summary = summarize(self.scored[np.flatnonzero(rounds)], membership, self.delta)
        return summary.counting_half_lines() if self.name == GIVEN else summary

    @cached_property
    def summary(self) -> Summary:
        """Exact forecasts are rightly covered more often, so the two errors leave them out."""
        summary = self.summary_of(self.has_set)
        if not (inexact := self._summary_of_inexact):
            return replace(summary, empty_share=0.0) if self.setup.exact.all() else summary
        return replace(
            summary,
            worst_group_error=inexact.worst_group_error,
            calibration_error=inexact.calibration_error,
            empty_share=inexact.empty_share * float(np.mean(~self.setup.exact)),
        )

    @cached_property
    def _summary_of_inexact(self) -> Summary | None:
        """None unless some forecasts are exact and some are not."""
        exact = self.setup.exact[self.has_set]
        return self.summary_of(~self.setup.exact) if exact.any() and not exact.all() else None

    @cached_property
    def interval_score(self) -> float:
        rounds = self.setup.warm_up + np.flatnonzero(self.has_set)
        return interval_score(self.sets, self.raw_thresholds, rounds, self.delta)

    @cached_property
    def worst_stretch(self) -> Ints:
        """The rounds of the lowest stretch, counted among all of the stream's."""
        rounds = np.flatnonzero(self.has_set)
        length = min(STRETCH, len(rounds))
        first = rolling_coverage(self.scored.covered[rounds], length)[length - 1 :].argmin()
        return self.setup.warm_up + rounds[first : first + length]

    @cached_property
    def verdict(self) -> Verdict:
        covered = self.scored.covered
        membership = self.setup.scored_membership
        if not self.has_set.all():
            membership = membership & self.has_set[:, None]
        inflation = self.setup.variance_inflation(covered, membership)
        verdict = judge(self.name, self.summary, self.delta, self.summary.group_sizes / inflation)
        if not self.setup.exact.any():
            return verdict
        over_covered = np.zeros_like(verdict.over_covered)  # a single point wastes nothing
        if inexact := self._summary_of_inexact:
            rest = judge(self.name, inexact, self.delta, inexact.group_sizes / inflation)
            over_covered = verdict.over_covered & rest.over_covered
        return replace(verdict, over_covered=over_covered)


@dataclass(frozen=True)
class Result:
    settings: Settings
    setup: Setup
    runs: dict[str, MethodRun]
    faults: dict[str, str] = field(default_factory=dict)  # of the user's methods that have no run

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        return {name: run.summary for name, run in self.runs.items()}

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return {name: run.verdict for name, run in self.runs.items()}

    @property
    def working_settings(self) -> Settings:
        """Without the methods that failed."""
        methods = [name for name in self.settings.methods if name not in self.faults]
        return self.settings.changed(methods=methods)

    @property
    def target(self) -> float:
        return 1 - self.settings.delta

    @property
    def other_level(self) -> float | None:
        """What the file's own intervals promise, if that is not the target."""
        own = self.runs.get(GIVEN)
        return 1 - own.delta if own and not np.isclose(own.delta, self.settings.delta) else None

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
        complete = [run for run in self.runs.values() if run.has_set.all()]
        for_some = np.any([run.verdict.too_small for run in complete], axis=0)
        failing = np.any([verdict.short for verdict in self.verdicts.values()], axis=0)
        return for_some & ~failing & (self.group_sizes > 0)

    @cached_property
    def ideal_thresholds(self) -> Floats | None:
        """Where the truth is known, those that cover each scored round with chance 1 − δ."""
        truth = self.setup.stream.truth
        return truth.thresholds(self.settings.delta)[self.setup.scored] if truth else None

    @cached_property
    def ideal_widths(self) -> Floats | None:
        """The mean of each group."""
        if self.ideal_thresholds is None:
            return None
        groups = np.arange(len(self.setup.groups))
        return (
            2 * binned_means(self.ideal_thresholds, self.setup.scored_membership, groups, 1)[:, 0]
        )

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


def run_on(stream: Stream, settings: Settings, progress: Progress = ignore_progress) -> Result:
    return _played(prepare(settings, stream), settings, {}, progress)


def rerun(
    earlier: Result, settings: Settings, progress: Progress = ignore_progress
) -> Result | None:
    """If only the methods' own knobs have moved, replays just the methods that have them."""
    moved = {name for name, value in settings if value != getattr(earlier.settings, name)}
    if not moved <= {*_KNOBS, "presenter"}:
        return None
    moved |= {name for name, _ in set(settings.arguments) - set(earlier.settings.arguments)}
    kept = {
        name: run
        for name, run in earlier.runs.items()
        if moved.isdisjoint({"delta"} if name == GIVEN else METHODS[name].parameters)
    }
    return _played(earlier.setup.at(settings.delta), settings, kept, progress)


def _played(
    setup: Setup, settings: Settings, kept: dict[str, MethodRun], progress: Progress
) -> Result:
    """A fault in a user's method stops the run only if no other method is left."""
    runs = {}
    faults = {}
    for name in contenders(settings, setup.stream):
        try:
            runs[name] = kept.get(name) or MethodRun.play(name, setup, settings, progress)
        except OwnFault as fault:
            faults[name] = str(fault)
            if len(faults) == len(settings.methods):
                raise
    return Result(settings, setup, runs, faults)


def after_move(earlier: Result, settings: Settings) -> Result:
    """For a dragged knob. Data that it changes is not kept, as it would crowd out all other."""
    return rerun(earlier, settings) or run_on(settings.data.load(Context()), settings)


def run(settings: Settings, context: Context | None = None) -> Result:
    context = context or Context()
    return run_on(load_stream(settings.data, context), settings, context.progress)
