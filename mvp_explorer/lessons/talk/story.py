"""The runs behind the talk. They do not depend on the presenter's words or prices."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core.evaluation.metrics import STRETCH, rolling_coverage
from mvp_core.evaluation.verdicts import Verdict, too_few_rounds
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.by_width import WidthBins, width_bins
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import MethodRun, Result, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.weak_spots import WeakSpot, searcher_for, spots_of
from mvp_explorer.lessons.talk.money import Account
from mvp_explorer.lessons.talk.options import OPTIONS, Option, recommended

PROMISES = range(80, 100)  # in percent
_CAST = ("split", "mvp", "adaptive", "conservative")
_MOST_FOUND = 3
_SAMPLES = 400
_MISSES_TO_COMPARE = 10  # expected, before a run can tell methods apart


def seconds_to_tell(settings: Settings, stream: Stream) -> float:
    """Roughly. Each promise is priced by a whole run of one method."""
    cast = 2 * estimated_seconds(settings.changed(methods=_CAST), stream)
    return cast + len(PROMISES) * estimated_seconds(settings.changed(methods=("mvp",)), stream)


@dataclass(frozen=True)
class Story:
    result: Result  # without an error model, as the audience works today
    options: dict[str, Option]
    context: Context = field(default_factory=Context)  # for the progress of later runs

    @classmethod
    def about(cls, settings: Settings, context: Context | None = None) -> "Story":
        context = context or Context()
        settings = settings.without_presenter().changed(methods=_CAST)
        story = cls._played(settings, context)
        named = list(story.result.setup.groups[1:])
        groups = named
        if settings.groups is None and any(o.verdict.short[1:].any() for o in story.compared):
            # Some default groups are only watched. No option is blamed for one it was not given.
            groups = [replace(group, protected=True) for group in named]
        groups = groups + [spot.group for spot in story._spots_that_matter()]
        return story if groups == named else cls._played(settings.changed(groups=groups), context)

    @classmethod
    def _played(cls, settings: Settings, context: Context) -> "Story":
        """Each change is played alone, and with the other, so that each gets its own credit."""
        asked = run(settings, context)
        results = {asked.setup.has_error_model: asked}
        if asked.setup.has_error_model:
            results[False] = run(_without_error_model(asked), context)
        options = {}
        for name, (method, has_model) in OPTIONS.items():
            result = results.get(has_model)
            # Intervals that make another promise cannot stand for today's way to keep this one.
            if result and method in result.runs and not (name == GIVEN and result.other_level):
                alone = result.settings.changed(methods=("split" if name == GIVEN else method,))
                options[name] = Option(name, result.runs[method], alone)
        return cls(results[False], options, context)

    def _spots_that_matter(self) -> list[WeakSpot]:
        """Today's weak spots, but for those that a named group's shortfall already tells."""
        spots = [spot for spot in spots_of(self.today.run) if not spot.is_named]
        if group := self.today.verdict.worst_failing_group:
            members = self.result.setup.scored_membership[:, group]
            coverage = self.today.verdict.coverage[group]
            spots = [
                spot
                for spot in spots
                if spot.found.high < coverage and not members[spot.members].mean() > 0.75
            ]
        return list({spot.group.name: spot for spot in spots}.values())[:_MOST_FOUND]

    @property
    def today(self) -> Option:
        """What the audience would use without this talk."""
        return self.options.get(GIVEN) or self.options["split"]

    @cached_property
    def recommendation(self) -> Option:
        return self.options[recommended(self._verdicts)]

    @cached_property
    def unsteady_rival(self) -> Option | None:
        """What would be recommended but for its worst stretch, if the decision rests on that."""
        rival = self.options[recommended(self._verdicts, by_stretches=False)]
        return None if rival is self.recommendation else rival

    @property
    def _verdicts(self) -> dict[str, Verdict]:
        return {name: option.verdict for name, option in self.options.items()}

    @property
    def remedy(self) -> Option:
        """The first change that the talk introduces. Where none is needed, it shows MVP."""
        changes = (self.unsteady_rival, self.recommendation, self.options["mvp"])
        return next(option for option in changes if option and option is not self.today)

    @property
    def compared(self) -> list[Option]:
        """Each change alone and both together, and all that the decision could rest on."""
        wanted = {self.recommendation.name, self.remedy.name}
        if any(name.startswith("adaptive") for name in wanted) or not self.has_error_model:
            wanted.add("adaptive")
        if self.groups and not self.has_error_model:
            wanted.add("conservative")
        optional = ("adaptive", "adaptive+model", "conservative")
        return [o for name, o in self.options.items() if name in wanted or name not in optional]

    @property
    def has_error_model(self) -> bool:
        return any(option.run.setup.has_error_model for option in self.options.values())

    @cached_property
    def groups(self) -> list[int]:
        """Those that differ from everyone, and are large enough to judge."""
        sizes = self.result.group_sizes
        distinct = (sizes > 0) & (sizes < sizes[0])
        failing = np.any([verdict.short for verdict in self._verdicts.values()], axis=0)
        return np.flatnonzero(distinct & (failing | ~self.result.too_small)).tolist()

    def groups_of(self, option: Option) -> list[int]:
        """A file's own intervals may leave out a whole group."""
        return [group for group in self.groups if option.run.summary.group_sizes[group]]

    def weak_spot(self, option: Option) -> WeakSpot | None:
        return next(iter(spots_of(option.run)), None)

    def is_searched(self, option: Option) -> bool:
        return bool(searcher_for(option.run).columns)

    @cached_property
    def by_width(self) -> tuple[WidthBins, WidthBins] | None:
        """A rival and MVP, if either keeps its promise at some widths only.

        The rival is today's method if that shows it, and otherwise ACI.
        """
        mvp = width_bins(self.options["mvp"].run)
        if not mvp.can_be_compared:
            return None
        aci = MethodRun.play("aci", self.result.setup, self.result.settings)
        bounded = [each for each in (self.today.run, aci) if not each.verdict.too_many_unbounded]
        comparable = [bins for bins in map(width_bins, bounded) if bins.can_be_compared]
        telling = [rival for rival in comparable if rival.is_uneven]
        if not telling and mvp.is_uneven:
            telling = comparable
        return (telling[0], mvp) if telling else None

    @property
    def has_stretches(self) -> bool:
        """Whether the run is longer than one stretch."""
        return all(option.run.has_set.sum() > STRETCH for option in self.options.values())

    def stretches(self, option: Option) -> tuple[Ints, Floats]:
        """Each stretch's middle among the scored rounds, and its coverage."""
        rounds = np.flatnonzero(option.run.has_set)
        coverage = rolling_coverage(option.run.scored.covered[rounds], STRETCH)[STRETCH - 1 :]
        return rounds[STRETCH // 2 :][: len(coverage)], coverage

    @property
    def too_short(self) -> bool:
        rounds = self.result.effective_sizes[0]
        return bool(too_few_rounds(rounds, self.result.settings.delta, misses=_MISSES_TO_COMPARE))

    @property
    def out_of_reach(self) -> bool:
        """The run is too short to expect one miss, or only sets that say nothing keep it."""
        chosen = self.recommendation.verdict
        if self.result.setup.rounds * self.result.settings.delta < 1 or chosen.too_many_unbounded:
            return True
        kept_by_unbounded_sets = any(
            verdict.too_many_unbounded and not verdict.short.any()
            for verdict in self._verdicts.values()
        )
        return kept_by_unbounded_sets and bool(chosen.short[0])

    @property
    def priced_option(self) -> Option:
        """A file's own intervals cannot be made again for another promise."""
        return self.options["split"] if self.recommendation.name == GIVEN else self.recommendation

    @cached_property
    def promises(self) -> dict[int, tuple[Verdict, Account]]:
        """From a whole run for each of `PROMISES`."""
        option = self.priced_option
        promises = {}
        for promise in PROMISES:
            settings = option.settings.changed(delta=(100 - promise) / 100)
            played = MethodRun.play(
                option.run.name, option.run.setup, settings, self.context.progress
            )
            promises[promise] = played.verdict, Account.of(played)
        return promises

    @property
    def nearest_promise(self) -> int:
        return min(PROMISES, key=lambda promise: abs(promise - 100 * self.result.target))

    def typical_cases(self, count: int) -> Ints:
        """One scored round from each of `count` equal parts of the run.

        Of many such samples, this one misses as often as the run, and its largest error and
        widest set are middling.
        """
        rounds = np.flatnonzero(self.today.run.has_set)
        outcome = self.today.run.scored[rounds]
        count = min(count, len(rounds))
        edges = np.linspace(0, len(rounds), count + 1).astype(np.int64)
        samples = np.random.default_rng(0).integers(edges[:-1], edges[1:], (_SAMPLES, count))
        off = np.abs(outcome.covered[samples].sum(axis=1) - count * self.today.verdict.overall)
        samples = samples[off == off.min()]
        extremes = np.array([outcome.scores[samples], outcome.widths[samples]]).max(axis=2)
        ranks = extremes.argsort(kind="stable").argsort(kind="stable")
        return rounds[samples[np.abs(ranks - len(samples) / 2).max(axis=0).argmin()]]


def _without_error_model(result: Result) -> Settings:
    """With the same warm-up, so that the same rounds are scored."""
    settings = result.settings
    scale = result.setup.stream.plain_scale if isinstance(settings.data, Upload) else "auto"
    return settings.changed(data=settings.data.changed(scale=scale), warm_up=result.setup.warm_up)
