"""A run as a short Python script over the library."""

from itertools import compress
from typing import Any

import numpy as np

from mvp_core.engine.pipeline import is_exact
from mvp_core.groups import Group
from mvp_core.methods.registry import METHODS
from mvp_core.methods.split import CalibratedMethod
from mvp_core.scores.sets import Intervals, LabelSets
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.formats import label
from mvp_explorer.experiments.rounds import column_name, grouped_by, needs_label_calibrator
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
    if by_label:
        calibrators, loop = {"LabelCalibrator"}, _with_label_calibrator(result)
    elif _suits_calibrator(result):
        calibrators, loop = {"Calibrator"}, _with_calibrator(result)
    else:
        calibrators, loop = set(), _with_scores(result)
    methods = {n: setup.method(n, settings) for n in settings.methods if n not in left_out}
    classes = {type(method).__name__ for method in methods.values()} | {"load_rounds"}
    classes |= calibrators
    files = "".join(f", {file.name!r}" for file in getattr(settings.data, "files", ()))
    lines = [
        '"""Repeats a run of MVP Explorer with its library, and prints each method\'s coverage."""',
        "",
        f"from mvp_core import {', '.join(sorted(classes))}",
        "",
        f"LINK = {storage.to_token(settings)!r}",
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
    numbers = (stream.features[name] for name in grouped_by(result.setup))
    blanks = any(column.dtype != "category" and column.hasnans for column in numbers)
    return own_scale and settings.protect_everyone and not special and not blanks


def _with_label_calibrator(result: Result) -> list[str]:
    setup = result.setup
    sets = setup.stream.sets
    assert isinstance(sets, LabelSets)
    hindsight = setup.stream.hindsight
    of_classes = [
        g for g in setup.groups[1:] if g.protected and g.conditions[0].column in hindsight
    ]
    others = [
        index
        for index, group in enumerate(compress(setup.groups, setup.given))
        if group.conditions and group not in of_classes
    ]
    options = {
        "delta": result.settings.delta,
        "classes": list(sets.classes),
        "protect_classes": [g.conditions[0].values[0] for g in of_classes],
        "never_empty": sets.never_empty,
        "protect_everyone": result.settings.protect_everyone,
    }
    if len(of_classes) == len(sets.classes):
        options["protect_classes"] = True
    jitter = ["# The library does not jitter scores, so its figures differ a little."]
    return [
        *(jitter if result.settings.jitter else ()),
        "# These hold 1 minus each class's score, which for LAC is the model's probability.",
        f'probabilities = [f"of class {{i}}" for i in range({len(sets.classes)})]',
        f'groups = {{f"group {{i}}": f"`in group {{i}}` == True" for i in {others!r}}}',
        f"options = {options!r}",
        "for method in methods:",
        "    calibrator = LabelCalibrator(groups=groups, method=method, **options)",
        '    calibrator.fit(past, probabilities, "actual")',
        '    sets = calibrator.replay(log, probabilities, "actual", date="known", made="made")',
        '    covered = sets.apply(lambda kept: kept & (log["actual"] == kept.name)).any(axis=1)',
    ]


def _with_calibrator(result: Result) -> list[str]:
    stream = result.setup.stream
    sets = result.setup.stream.sets
    assert isinstance(sets, Intervals)
    options: dict[str, Any] = {
        "delta": result.settings.delta,
        "scale": stream.error_scale or "fixed",
    }
    learned = result.setup.has_error_model
    if stream.series is not None and stream.error_scale in ("series", "learned"):
        options["series"] = "series"
    if stream.horizons is not None and learned:
        options["horizon"] = "horizon"
    times = ', date="known", made="made"'
    options |= {"side": sets.side} if sets.side != "both" else {}
    options |= {
        n: v for n, v in (("floor", sets.floor), ("ceiling", sets.ceiling)) if np.isfinite(v)
    }
    written = ", ".join(f"{name}={value!r}" for name, value in options.items())
    predicted = '"predicted"' if sets.lower is sets.upper else '("lower", "upper")'
    return [
        "groups = {",
        *(f"    {group.name!r}: {_triples(group)!r}," for group in _protected(result.setup)),
        "}",
        "for method in methods:",
        f"    calibrator = Calibrator(groups=groups, method=method, {written})",
        f'    calibrator.fit(past, {predicted}, "actual"{times if learned else ""})',
        "    # From day to day, this would be calibrator.predict and, later, calibrator.update.",
        f'    sets = calibrator.replay(log, {predicted}, "actual"{times})',
        '    covered = log["actual"].between(sets["lower"], sets["upper"])',
    ]


def _with_scores(result: Result) -> list[str]:
    settings = result.settings
    shifted = result.setup.stream.weights is not None
    problem = result.setup.problem
    has_exact = is_exact(problem.sets, problem.stop).any()
    lines = [
        *(_WITHOUT_EXACT if has_exact else ()),
        f'groups = [f"in group {{i}}" for i in range({result.setup.problem.membership.shape[1]})]',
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


def _protected(setup: Setup) -> list[Group]:
    filled = setup.membership.sum(axis=0)
    return [g for g, some in zip(setup.groups, filled, strict=True) if g.protected and some][1:]


def _triples(group: Group) -> list[tuple[str, str, Any]]:
    return [
        (
            column_name(c.column),
            _TESTS.get(c.test, c.test),
            list(c.values) if c.test.startswith("is") else c.values[0],
        )
        for c in group.conditions
    ]
