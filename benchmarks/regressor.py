"""`IntervalRegressor`: what many groups cost, and its coverage and width over many fits."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.regressor_cases import Case, cities, conditions, patients, two_columns
from benchmarks.timing import Measurements, seconds

_FITS = 200
_NEW = 2000  # rows or subjects


def _fit_and_predict(case: Case) -> None:
    case.fitted().predict_interval(case.X)


def _times() -> Measurements:
    nine, ten = seconds(
        *(partial(_fit_and_predict, cities(20_000, 0, rarest=rarest)) for rarest in (9, 10))
    )
    yield (
        "116 groups on 20,000 rows: one has 9 held-out rows, against 10",
        f"{nine / ten:.2f}× ({nine:.2f} s)",
    )
    case = conditions(1600, 0)
    models = case.fitted(), replace(case, groups=case.groups[:1]).fitted()
    new = conditions(1000, 1).X
    many, one = seconds(*(partial(model.predict_interval, new) for model in models))
    yield (
        "1,000 intervals: 15 overlapping conditions, against one",
        f"{many / one:.1f}× ({many:.3f} s)",
    )


def _coverage() -> Measurements:
    cases: dict[str, tuple[Callable[[int, int], Case], int]] = {
        "Two overlapping columns, 4,000 rows": (two_columns, 4000),
        "15 overlapping conditions, 1,600 rows": (conditions, 1600),
        "300 subjects of 20 rows, a fifth of them in a group": (patients, 300),
        "The same, with 2 or 60 rows each": (partial(patients, unequal=True), 300),
        "The same, and the group varies within a subject": (
            partial(patients, unequal=True, varying=True),
            300,
        ),
    }
    for name, (make, size) in cases.items():
        new = make(_NEW, _FITS)
        coverage = []
        widths = []
        for seed in range(_FITS):
            sets = make(size, seed).fitted().predict_interval(new.X)
            coverage.append(new.coverage_by_group(sets))
            widths.append(new.relative_width(sets))
        yield name, f"{np.mean(coverage, axis=0).min():.1%}", f"{np.mean(widths):.2f}×"


def rows() -> Measurements:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The intervals are unbounded")
        yield from _times()
        yield from _coverage()
