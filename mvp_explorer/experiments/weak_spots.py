"""Each method's weak spots: the groups that a search finds, whether or not anybody named them."""

from dataclasses import dataclass

import numpy as np

from mvp_core._support.arrays import Bools, Ints
from mvp_core.evaluation.weak.search import Searcher, WeakGroup
from mvp_core.groups import ROUND, Group
from mvp_core.groups.group import membership_of
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.group_names import name_of
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup
from mvp_explorer.plugins.methods import METHODS

# These tell when, not for whom. A bad month cannot be confirmed, and shows as a low stretch.
_TIMES = (ROUND, "month", "year")


@dataclass(frozen=True, eq=False)
class WeakSpot:
    method: str
    found: WeakGroup
    group: Group  # the run's own group if one has just these rounds, and else a new one
    is_named: bool
    members: Bools  # among the scored rounds

    def mean_width(self, run: MethodRun) -> float:
        widths = run.scored.widths[self.members]
        finite = widths[np.isfinite(widths)]
        return float(finite.mean()) if len(finite) else np.inf


@remembered
def searcher_of(setup: Setup) -> Searcher:
    return _searcher(setup, setup.scored)


def _searcher(setup: Setup, rounds: slice | Ints) -> Searcher:
    stream = setup.stream
    features = stream.features.iloc[rounds]
    columns = {
        str(name): column.astype(np.float64) if column.dtype == bool else column
        for name, column in features.items()
        if name not in (*_TIMES, *stream.from_outcome)
    }
    dates = stream.identity.get("date", stream.identity.get("step"))
    dates = None if dates is None or dates.hasnans else dates.iloc[rounds]
    return Searcher(columns, len(features), dates, stream.identifiers)


@remembered
def searcher_for(run: MethodRun) -> Searcher:
    """Of the rounds for which it has a set."""
    if run.has_set.all():
        return searcher_of(run.setup)
    return _searcher(run.setup, run.setup.warm_up + np.flatnonzero(run.has_set))


@remembered
def spots_of(run: MethodRun) -> list[WeakSpot]:
    """The worst first."""
    found = searcher_for(run).weak_groups(run.scored.covered[run.has_set], run.delta)
    return [_spot(run, group) for group in found]


def _spot(run: MethodRun, found: WeakGroup) -> WeakSpot:
    setup = run.setup
    name = name_of(found.conditions, setup.stream.phrases)
    while name in {group.name for group in setup.groups}:
        name += " (found)"
    group = Group(name, found.conditions, found=True)
    members = membership_of([group], setup.stream.features)[setup.scored, 0]
    alike = np.flatnonzero(run.summary.group_sizes == found.rows)
    same = [g for g in alike if np.array_equal(setup.scored_membership[:, g], members)]
    return WeakSpot(run.name, found, setup.groups[same[0]] if same else group, bool(same), members)


def unnamed_spots(result: Result) -> dict[str, WeakSpot]:
    """Each method's worst spot that is not among the run's groups, if it has one."""
    worst = {
        name: next((spot for spot in spots_of(run) if not spot.is_named), None)
        for name, run in result.runs.items()
    }
    return {name: spot for name, spot in worst.items() if spot}


def with_group(result: Result, group: Group) -> Settings:
    """The run's settings with this group added, or in place of the one that has its name."""
    groups = {other.name: other for other in (*result.setup.groups[1:], group)}
    return result.settings.changed(groups=tuple(groups.values()))


def uses_groups(method: str) -> bool:
    return method != GIVEN and "n_groups" in METHODS[method].parameters


def gains_from_groups(run: MethodRun) -> bool:
    """By using them, or through an error model that does."""
    return uses_groups(run.name) or (run.name != GIVEN and run.setup.has_error_model)


def unprotected(result: Result, index: int) -> dict[str, MethodRun]:
    """Each method's run as it would be if this group were only watched."""
    return {
        name: _played_without(run, index, result.settings) if gains_from_groups(run) else run
        for name, run in result.runs.items()
    }


@remembered
def _played_without(run: MethodRun, index: int, settings: Settings) -> MethodRun:
    return MethodRun.play(run.name, _setup_without(run.setup, index), settings)


@remembered
def _setup_without(setup: Setup, index: int) -> Setup:
    return setup.only_watching(index)
