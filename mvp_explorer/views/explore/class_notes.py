"""What a run of label sets says of protected classes and of empty sets. Plain text."""

import numpy as np

from mvp_core.scores.sets import ClassSets
from mvp_explorer.experiments.formats import label, percent
from mvp_explorer.experiments.run import Result

_MANY_EMPTY = 0.01


def class_notes(result: Result) -> list[str]:
    if not isinstance(result.setup.stream.sets, ClassSets):
        return []
    return list(filter(None, [_protection(result), _empty_sets(result)]))


def _protection(result: Result) -> str:
    setup = result.setup
    if setup.log.classes:
        return (
            "A true class is protected. Each label is tested against the threshold that the method "
            "would play if that label were the true one, so each method’s guarantee for groups "
            "holds for the class too. Methods that ignore groups are unchanged."
        )
    short = np.any([verdict.short for verdict in result.verdicts.values()], axis=0)
    column = setup.stream.hindsight.columns[0]
    failing = (group for group, is_short in zip(setup.groups, short, strict=True) if is_short)
    if any(condition.column == column for group in failing for condition in group.conditions):
        return (
            f"A true class falls short. Protect it (--group “{column}”), at the cost of larger "
            "sets."
        )
    return ""


def _empty_sets(result: Result) -> str:
    name = result.lead_method
    sets = result.runs[name].sets
    summary = result.summaries[name]
    assert isinstance(sets, ClassSets)
    if sets.never_empty and sets.filled is not None:
        scored = result.setup.scored
        filled = sets.filled[scored]
        if not filled.any():
            return f"None of {label(name)}’s sets was empty, so never-empty sets cost it nothing."
        rescued = np.mean(filled & result.runs[name].scored.covered)
        return (
            f"{percent(filled.mean(), 1)} of {label(name)}’s sets were empty, and got the top "
            f"guess. That takes their mean size from {summary.mean_width - filled.mean():.2f} to "
            f"{summary.mean_width:.2f} labels, and their coverage from "
            f"{percent(summary.coverage - rescued, 1)} to {percent(summary.coverage, 1)}."
        )
    if summary.empty_share < _MANY_EMPTY:
        return ""
    return (
        f"{percent(summary.empty_share, 1)} of {label(name)}’s sets are empty: no label was likely "
        "enough, and the target allows those misses. Never-empty sets (--never-empty) give them "
        f"the top guess, which adds {summary.empty_share:.2f} labels to the mean size."
    )
