"""What a reader must know about a run before trusting it. Plain text."""

from collections import defaultdict

import numpy as np

from mvp_core import MVP
from mvp_core._support.arrays import Floats
from mvp_core._support.wording import listed
from mvp_core.evaluation.metrics import largest_tie_share, share_near_edges
from mvp_core.groups import BLANK
from mvp_core.groups.condition import show
from mvp_core.methods import theory
from mvp_explorer.experiments.formats import label, percent
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.setup import Setup
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.views.explore.class_notes import class_notes
from mvp_explorer.views.explore.guarantees import adaptive_promise
from mvp_explorer.views.explore.log_notes import log_notes
from mvp_explorer.views.explore.search_notes import hindsight_notes
from mvp_explorer.views.explore.worst_stretch import stretch_notes

_ROUGH = 0.05
_LUCK = 2
_MOST_NAMED = 5
_SCORES_EXAMINED = 100_000
_ABOUT_THE_IDEAL = (
    "The ideal threshold covers each single round with exactly the target's chance, around the "
    "model's prediction. It takes the truth, which no method is told."
)


def caveats(result: Result) -> list[str]:
    """What a reader must know about this run before trusting it."""
    settings = result.settings
    setup = result.setup
    notes = [*setup.notes, *_empty_groups(result)]
    if small := np.count_nonzero(result.too_small):
        subject = "One group has" if small == 1 else f"{small} groups have"
        notes.append(f"{subject} too few rounds to judge coverage by.")
    for name, run in result.runs.items():
        if run.eta and run.eta >= theory.ETA_LIMIT:
            notes.append(f"η = {run.eta:.3g} is not below ½, so {label(name)}’s guarantee is off.")
        if name in OWN_METHODS and not OWN_METHODS[name].takes("delta"):
            notes.append(
                f"{name} takes no delta, so it is not told the target that it is judged by."
            )
    notes += _roughness(result)
    if settings.frozen and setup.stream.holdout:
        notes.append("Split conformal is not frozen here, because its own model keeps changing.")
    if "weighted" in result.runs and setup.stream.weights is None:
        notes.append("This data has no known shift, so weighted split equals split conformal.")
    notes += [*_labels_without_group(result), *_replaced_groups(result)]
    notes += stretch_notes(result)
    return [*notes, *hindsight_notes(result), *class_notes(result), *log_notes(result)]


def _empty_groups(result: Result) -> list[str]:
    sizes = zip(result.setup.groups, result.group_sizes, strict=True)
    empty = [group for group, size in sizes if not size]
    notes = []
    for group in empty[:_MOST_NAMED]:
        reason = group.misfit(result.setup.stream.visible)
        reason = reason or f"no scored round has {group.describe()}"
        notes.append(f"The group “{group.name}” is empty and left out: {reason}.")
    if len(empty) > _MOST_NAMED:
        notes.append(f"{len(empty) - _MOST_NAMED} more groups are empty.")
    return notes


def _roughness(result: Result) -> list[str]:
    """MVP's guarantee needs smooth scores, and ties are only one way not to be."""
    settings = result.settings
    scores = _first_scores(result.setup)
    if (
        settings.jitter
        or not len(scores)
        or not any(issubclass(METHODS[name].cls, MVP) for name in settings.methods)
    ):
        return []
    ties = _tie_share(result.setup)
    near_edges = share_near_edges(scores, settings.m, settings.r)
    if ties >= _ROUGH:
        what = f"{percent(ties)} of the scores are tied at one value"
    elif near_edges >= _ROUGH + _LUCK * 2 / settings.r:  # smooth scores put 2/r there
        what = f"{percent(near_edges)} of the scores lie within 1/(rm) of the edge of a bucket"
    else:
        return []
    return [
        f"{what}, which breaks the smoothness that MVP assumes. Jitter the scores (--jitter), or "
        "use Adaptive MVP, which assumes nothing of them."
    ]


@remembered
def _tie_share(setup: Setup) -> float:
    return largest_tie_share(_first_scores(setup))


def _first_scores(setup: Setup) -> Floats:
    """Of those that the methods see."""
    rounds = np.arange(min(setup.stop, _SCORES_EXAMINED))
    return setup.log.scores[setup.log.without_exact(rounds)]


def _labels_without_group(result: Result) -> list[str]:
    """Groups that were made for one file miss the labels that the next one adds."""
    features = result.setup.stream.features
    named: defaultdict[str, set] = defaultdict(set)
    if not result.settings.data.private or not result.settings.groups:
        return []
    for group in result.settings.groups:
        first, *others = group.conditions or (None,)
        if first and not others and first.test == "is" and first.column in features:
            named[first.column].update(first.values)
    notes = []
    for column, values in named.items():
        counts = features[column].astype(object).fillna(BLANK).value_counts()
        new = counts[~counts.index.isin(values)]
        if len(values) > 1 and len(new) and column != "weekday":  # a few days are picked on purpose
            labels = ", ".join(f"“{show(label)}”" for label in new.index[:_MOST_NAMED])
            more = f" and {len(new) - _MOST_NAMED:,} more" if len(new) > _MOST_NAMED else ""
            notes.append(
                f"No group by “{column}” holds {labels}{more} ({new.sum():,} rows), so coverage "
                "there is neither protected nor shown. To include them, make the groups again "
                "(--group COL)."
            )
    return notes


def _replaced_groups(result: Result) -> list[str]:
    stream = result.setup.stream
    in_use = {c.column for group in result.setup.groups for c in group.conditions}
    usual = [c.column for group in stream.groups if group.protected for c in group.conditions]
    dropped = [f"“{column}”" for column in dict.fromkeys(usual) if column not in in_use]
    if not (stream.columns and dropped):
        return []
    return [f"The chosen groups replace this file’s default ones, by {listed(dropped)}."]


def circumstances(result: Result) -> list[str]:
    """What is proved, where the data came from, and the settings left to the data or to theory."""
    setup = result.setup
    run = f"{setup.rounds:,} rounds are scored, after a warm-up of {setup.warm_up:,}."
    if result.settings.eta is None and "mvp" in result.runs:
        run += f" MVP’s η from theory is {result.eta():.3g}."
    promise = [adaptive_promise(result)] if "adaptive" in result.runs else []
    if setup.stream.truth:
        promise.append(_ABOUT_THE_IDEAL)
    return [*promise, setup.stream.source, setup.timing.text, run]
