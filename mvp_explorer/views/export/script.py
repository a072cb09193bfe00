"""A run as a short Python script over the library."""

from itertools import compress
from typing import Any

import numpy as np

from mvp_core.groups import Condition
from mvp_core.methods.registry import METHODS
from mvp_core.methods.split import CalibratedMethod
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.formats import label
from mvp_explorer.experiments.rounds import column_name, needs_label_calibrator
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.setup import Setup

_WITHOUT_EXACT = (
    "# No method sees an exact forecast. Its score is 1 if it was missed.",
    'past, log = past[~past["exact"]], log[~log["exact"]]',
)
_TESTS = {"is": "in", "is not": "not in", "≤": "<=", "≥": ">="}


def as_python(result: Result) -> str:
    """Users' text enters only through `repr`, so it cannot become code."""
    settings = result.settings
    setup = result.setup
    by_label = needs_label_calibrator(setup)
    reason = ""
    if setup.stream.holdout:
        reason = "here it refits a model of its own"
    elif by_label and settings.frozen:
        reason = "LabelCalibrator does not freeze it"
    left_out = [
        n for n in settings.methods if reason and issubclass(METHODS[n].cls, CalibratedMethod)
    ]
    calibrator = (
        "LabelCalibrator" if by_label else "Calibrator" if _suits_calibrator(result) else ""
    )
    loop = _with_calibrator(result, calibrator) if calibrator else _with_scores(result)
    methods = {n: setup.method(n, settings) for n in settings.methods if n not in left_out}
    classes = {type(method).__name__ for method in methods.values()} | {"load_rounds", calibrator}
    files = "".join(f", {file.name!r}" for file in getattr(settings.data, "files", ()))
    lines = [
        '"""Repeats a run of MVP Explorer with its library, and prints each method\'s coverage."""',
        "",
        f"from mvp_core import {', '.join(sorted(filter(None, classes)))}",
        "",
        f"LINK = {storage.to_token(settings.without_presenter())!r}",
        f"rounds = load_rounds(LINK{files})",
        'past, log = rounds[rounds["history"]], rounds[~rounds["history"]]',
        *(f"# {label(n)} is left out: {reason}." for n in left_out),
        "methods = [",
        *(f"    {method!r}," for method in methods.values()),
        "]",
        *loop,
        '    coverage = covered[rounds["scored"]].mean()',
        '    print(f"{type(method).__name__}: {coverage:.3%}")',
    ]
    return "\n".join(lines) + "\n"


def _suits_calibrator(result: Result) -> bool:
    stream = result.setup.stream
    settings = result.settings
    own_scale = isinstance(stream.sets, Intervals) and stream.scale is None
    special = settings.jitter or settings.frozen or stream.weights is not None or stream.holdout
    return own_scale and settings.protect_everyone and not special


def _with_calibrator(result: Result, calibrator: str) -> list[str]:
    setup = result.setup
    sets = setup.stream.sets
    lines = []
    if isinstance(sets, Intervals):
        options = _interval_options(setup, sets)
        given = '"predicted"' if sets.lower is sets.upper else '("lower", "upper")'
        covered = 'log["actual"].between(sets["lower"], sets["upper"])'
    else:
        assert isinstance(sets, ClassSets)
        options = _class_options(setup, sets)
        given = "probabilities"
        covered = 'sets.apply(lambda kept: kept & (log["actual"] == kept.name)).any(axis=1)'
        lines += [
            "# These hold 1 minus each class's score, which for LAC is the model's probability.",
            f'probabilities = [f"of class {{i}}" for i in range({len(sets.classes)})]',
        ]
    if result.settings.jitter:
        lines.append("# The library does not jitter scores, so its figures differ a little.")
    options = {"delta": result.settings.delta} | options
    written = ", ".join(f"{name}={value!r}" for name, value in options.items())
    times = ', date="known", made="made"'
    return [
        *lines,
        "groups = {",
        *(f"    {name!r}: {triples!r}," for name, triples in _conditions(setup).items()),
        "}",
        "for method in methods:",
        f"    calibrator = {calibrator}(groups=groups, method=method, {written})",
        f'    calibrator.fit(past, {given}, "actual"{times if setup.has_error_model else ""})',
        "    # From day to day, this would be calibrator.predict and, later, calibrator.update.",
        f'    sets = calibrator.replay(log, {given}, "actual"{times})',
        f"    covered = {covered}",
    ]


def _interval_options(setup: Setup, sets: Intervals) -> dict[str, Any]:
    stream = setup.stream
    options: dict[str, Any] = {"scale": stream.error_scale or "fixed"}
    if stream.series is not None and stream.error_scale in ("series", "learned"):
        options["series"] = "series"
    if stream.horizons is not None and setup.has_error_model:
        options["horizon"] = "horizon"
    if sets.side != "both":
        options["side"] = sets.side
    limits = {"floor": sets.floor, "ceiling": sets.ceiling}
    return options | {name: limit for name, limit in limits.items() if np.isfinite(limit)}


def _class_options(setup: Setup, sets: ClassSets) -> dict[str, Any]:
    first_conditions = (group.conditions[0] for group in setup.groups[1:] if group.protected)
    protected = [c.values[0] for c in first_conditions if c.column in setup.stream.hindsight]
    return {
        "classes": list(sets.classes),
        "protect_classes": True if len(protected) == len(sets.classes) else protected,
        "never_empty": sets.never_empty,
        "protect_everyone": setup.groups[0].protected,
    }


def _with_scores(result: Result) -> list[str]:
    settings = result.settings
    shifted = result.setup.stream.weights is not None
    has_exact = result.setup.log.exact[: result.setup.stop].any()
    lines = [
        *(_WITHOUT_EXACT if has_exact else ()),
        f'groups = [f"in group {{i}}" for i in range({result.setup.given_membership.shape[1]})]',
        "for method in methods:",
    ]
    start = '    method.warm_start(past["score"], past[groups]'
    play = 'method.replay(log["score"], log[groups], log["known"], log["made"])'
    frozen = 'hasattr(method, "freeze")'
    if shifted:
        lines += [
            '    weighted = type(method).__name__ == "WeightedSplitConformal"',
            f'    weights = past["weight"] if weighted or not {frozen} else None',
        ]
        start += f", weights, seed={settings.seed}"
        play = f'method.run(log["score"], weights=log["weight"]) if weighted else {play}'
    if result.setup.has_error_model:
        lines.append('    if not getattr(method, "steady", False):  # which needs no history')
        start = f"    {start}"
    lines.append(f"{start})")
    if settings.frozen or shifted:
        lines += [f"    if {frozen if settings.frozen else 'weighted'}:", "        method.freeze()"]
    lines += [f"    thresholds = {play}", '    covered = log["score"] <= thresholds']
    if has_exact:
        lines.append('    covered = covered.reindex(rounds.index).fillna(rounds["score"] < 1)')
    return lines


def _conditions(setup: Setup) -> dict[str, list[tuple[str, str, Any]]]:
    """Of the protected groups, but for everyone and the classes."""
    conditions = {}
    for index, group in enumerate(compress(setup.groups, setup.given)):
        columns = {condition.column for condition in group.conditions}
        if group is setup.groups[0] or not columns.isdisjoint(setup.stream.hindsight):
            continue
        if columns and columns <= set(setup.stream.features):
            conditions[group.name] = list(map(_triple, group.conditions))
        else:  # the table has no such column, as it has no dates
            conditions[group.name] = [(f"in group {index}", "==", True)]
    return conditions


def _triple(condition: Condition) -> tuple[str, str, Any]:
    value = list(condition.values) if condition.test in ("is", "is not") else condition.values[0]
    return column_name(condition.column), _TESTS.get(condition.test, condition.test), value
