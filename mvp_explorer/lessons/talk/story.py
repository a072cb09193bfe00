"""The runs behind the talk."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core.evaluation.metrics import STRETCH, rolling_coverage
from mvp_core.evaluation.verdicts import Verdict, too_few_rounds
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.by_width import WidthBins, width_bins
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import MethodRun, Result, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.weak_spots import spots_of, with_group
from mvp_explorer.lessons.talk.decision import PREFERENCE, recommended
from mvp_explorer.lessons.talk.vocabulary import Vocabulary

CAST = tuple(name for name in PREFERENCE if name != GIVEN)
PROMISES = range(80, 100)  # in percent
_BASELINES = (GIVEN, "split", "conservative")
_SAMPLES = 400
_MISSES_TO_COMPARE = 10  # expected, before a run can tell methods apart


def seconds_to_tell(settings: Settings, stream: Stream) -> float:
    """Roughly. Each promise is priced by a whole run of one method."""
    cast = estimated_seconds(settings.changed(methods=CAST), stream)
    return cast + len(PROMISES) * estimated_seconds(settings.changed(methods=("mvp",)), stream)


@dataclass(frozen=True)
class Story:
    result: Result
    context: Context = field(default_factory=Context)  # for the progress of later runs

    @classmethod
    def about(cls, settings: Settings, context: Context | None = None) -> "Story":
        context = context or Context()
        story = cls._with_plain_baselines(settings.changed(methods=CAST), context)
        if not settings.data.private or story.baseline.worst_failing_group:
            return story
        # No named group of the user's file tells the story, so one that a search finds may.
        spots = spots_of(story.result.runs[story.baseline.method])
        spot = next((spot for spot in spots if not spot.is_named), None)
        if spot is None:
            return story
        return cls._with_plain_baselines(with_group(story.result, spot.group), context)

    @classmethod
    def _with_plain_baselines(cls, settings: Settings, context: Context) -> "Story":
        """The audience uses no error model today, so its methods are shown without one."""
        result = run(settings, context)
        if result.other_level:  # intervals that make another promise are no baseline for this one
            result = replace(result, runs={name: result.runs[name] for name in CAST})
        if not result.setup.has_error_model:
            return cls(result, context)
        plain = result.setup.without_error_model()
        baselines = {
            name: MethodRun.play(name, plain, result.settings)
            for name in _BASELINES
            if name in result.runs
        }
        return cls(replace(result, runs=result.runs | baselines), context)

    @cached_property
    def words(self) -> Vocabulary:
        return Vocabulary(self.result)

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return self.result.verdicts

    @property
    def baseline(self) -> Verdict:
        """What the audience would use without this talk."""
        return self.verdicts.get(GIVEN) or self.verdicts["split"]

    @cached_property
    def recommendation(self) -> Verdict:
        return recommended(self.verdicts)

    @cached_property
    def groups(self) -> list[int]:
        """Those that differ from everyone, and are large enough to judge."""
        sizes = self.result.group_sizes
        distinct = (sizes > 0) & (sizes < sizes[0])
        return np.flatnonzero(distinct & ~self.result.too_small).tolist()

    def lowest_group(self, verdict: Verdict) -> int:
        return min([0, *self.groups], key=lambda group: verdict.coverage[group])

    @cached_property
    def by_width(self) -> tuple[WidthBins, WidthBins] | None:
        """A rival and MVP, if either keeps its promise at some widths only.

        The rival is the baseline if that shows it, and otherwise ACI, which is in no other scene.
        """
        mvp = width_bins(self.result.runs["mvp"])
        if not mvp.can_be_compared:
            return None
        baseline = self.result.runs[self.baseline.method]
        aci = MethodRun.play("aci", baseline.setup, self.result.settings)
        rivals = [width_bins(run) for run in (baseline, aci) if not run.verdict.too_many_unbounded]
        comparable = [rival for rival in rivals if rival.can_be_compared]
        telling = [rival for rival in comparable if rival.is_uneven]
        if not telling and mvp.is_uneven:
            telling = comparable
        return (telling[0], mvp) if telling else None

    @property
    def has_stretches(self) -> bool:
        """Whether the run is longer than one stretch."""
        return all(played.has_set.sum() > STRETCH for played in self.result.runs.values())

    def stretches(self, method: str) -> Floats:
        """The coverage of each stretch, by its first round."""
        played = self.result.runs[method]
        rounds = np.flatnonzero(played.has_set)
        coverage = rolling_coverage(played.scored.covered[rounds], STRETCH)[STRETCH - 1 :]
        firsts = np.arange(self.result.setup.rounds - STRETCH + 1)
        return np.interp(firsts, rounds[: len(coverage)], coverage)

    @property
    def too_short(self) -> bool:
        rounds = self.result.effective_sizes[0]
        return bool(too_few_rounds(rounds, self.result.settings.delta, misses=_MISSES_TO_COMPARE))

    @property
    def out_of_reach(self) -> bool:
        """The run is too short to expect one miss, or only sets that say nothing keep it."""
        if self.result.setup.rounds * self.result.settings.delta < 1:
            return True
        if self.recommendation.too_many_unbounded:
            return True
        kept_by_unbounded_sets = any(
            verdict.too_many_unbounded and not verdict.short.any()
            for verdict in self.verdicts.values()
        )
        return kept_by_unbounded_sets and bool(self.recommendation.short[0])

    @property
    def priced_method(self) -> str:
        """A file's own intervals cannot be made again for another promise."""
        return "split" if self.recommendation.method == GIVEN else self.recommendation.method

    @cached_property
    def prices(self) -> dict[int, Verdict]:
        """From a whole run for each of `PROMISES`."""
        setup = self.result.runs[self.priced_method].setup
        prices = {}
        for promise in PROMISES:
            settings = self.result.settings.changed(delta=(100 - promise) / 100)
            priced = MethodRun.play(self.priced_method, setup, settings, self.context.progress)
            prices[promise] = priced.verdict
        return prices

    @property
    def nearest_promise(self) -> int:
        return min(PROMISES, key=lambda promise: abs(promise - 100 * self.result.target))

    def typical_cases(self, count: int) -> Ints:
        """One scored round from each of `count` equal parts of the run.

        Of many such samples, this one misses as often as the run, and its largest error and
        widest set are middling.
        """
        baseline = self.result.runs[self.baseline.method]
        rounds = np.flatnonzero(baseline.has_set)
        outcome = baseline.scored[rounds]
        count = min(count, len(outcome.scores))
        edges = np.linspace(0, len(outcome.scores), count + 1).astype(np.int64)
        samples = np.random.default_rng(0).integers(edges[:-1], edges[1:], (_SAMPLES, count))
        off = np.abs(outcome.covered[samples].sum(axis=1) - count * self.baseline.overall)
        samples = samples[off == off.min()]
        extremes = np.array([outcome.scores[samples], outcome.widths[samples]]).max(axis=2)
        ranks = extremes.argsort(kind="stable").argsort(kind="stable")
        return rounds[samples[np.abs(ranks - len(samples) / 2).max(axis=0).argmin()]]
