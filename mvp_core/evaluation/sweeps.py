"""Runs a method over a grid of parameters and seeds, on all cores."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mvp_core._support.arguments import PlainMethod
from mvp_core._support.arrays import as_bools, as_floats, whole_number
from mvp_core._support.parameters import defaults_of
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.steps import awaited
from mvp_core.errors import InputError
from mvp_core.evaluation.metrics import Outcome, summarize
from mvp_core.timing import events_for

Job = TypeVar("Job")
Result = TypeVar("Result")
Point = dict[str, Any]
Row = dict[str, Any]


def in_parallel(
    work: Callable[[Job], Result], jobs: Iterable[Job], n_jobs: int = -1, backend: Any = "threading"
) -> Generator[Result]:
    """Results in the jobs' order. Closing the generator abandons the jobs not yet started.

    The kernels release the GIL, so threads use every core and nothing is copied.
    """
    from joblib import Parallel, delayed

    abandoned = False

    def unless_abandoned(job: Job) -> Result | None:
        return None if abandoned else work(job)

    pool = Parallel(n_jobs, backend=backend, batch_size=1, return_as="generator")
    results = pool(delayed(unless_abandoned)(job) for job in jobs if not abandoned)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close the pool with a warning)
            yield result
    finally:
        abandoned = True
        for _ in results:
            pass


def over_grid(
    measure: Callable[[int, list[Point]], list[Row]],
    grid: Mapping[str, Iterable[Any]],
    seeds: int,
    points_per_job: int,
    n_jobs: int = -1,
    backend: Any = "threading",
) -> Generator[list[Row]]:
    """The rows of each seed and a few points. Seed by seed, so that a part spans the whole grid."""
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    firsts = range(0, len(points), points_per_job)
    jobs = ((seed, points[i : i + points_per_job]) for seed in range(seeds) for i in firsts)
    return in_parallel(lambda job: measure(*job), jobs, n_jobs, backend)


def sweep(
    method: Callable[..., PlainMethod],
    scores: ArrayLike,
    membership: ArrayLike | None = None,
    *,
    grid: Mapping[str, Sequence[object]],
    seeds: int = 10,
    warm_up: int = 0,
    n_jobs: int = -1,
    date: ArrayLike | None = None,
    made: ArrayLike | None = None,
) -> pd.DataFrame:
    """Runs a method at each point of a grid of parameters, with several seeds, on all cores.

    The data stay fixed, so a seed changes only the method's coin. It knows only scores, so its
    widths are on their scale. For the dashboard's figures, in the data's unit, use
    `mvp_explorer.sweep`.

    Parameters
    ----------
    method : class
        One of the library's methods, such as `MVP`, or any class with `predict(groups)` and
        `update(score, threshold, groups)`. It is given `delta`, `n_groups` and `seed` if it takes
        them.
    scores : array-like of float, shape (T,)
        The scores, in [0, 1].
    membership : array-like of bool, shape (T, groups), optional
        Which groups each round is in. The default is one group of all rounds.
    grid : dict of str to list
        Maps arguments of the method to the values to try.
    seeds : int, default 10
        The number of seeds, which count from 0.
    warm_up : int, default 0
        The number of first rounds that are played but not scored.
    n_jobs : int, default -1
        The number of threads, where -1 means one for each core.
    date, made : array-like of shape (T,), optional
        When each outcome became known, and when each forecast was made, as for `MVP.replay`.

    Returns
    -------
    pandas.DataFrame
        A row for each point and seed. Its figures are `coverage`, `worst_group_error`,
        `calibration_error`, `median_width`, `mean_width`, `unbounded_share`, `empty_share`,
        `pinball_loss` and `lowest_stretch`. A width is twice the threshold.

    Examples
    --------
    >>> import numpy as np
    >>> from mvp_core import MVP, sweep
    >>> scores = np.random.default_rng(0).random(500)
    >>> sweep(MVP, scores, grid={"m": [5, 10]}, seeds=2)[["m", "seed"]].values.tolist()
    [[5, 0], [5, 1], [10, 0], [10, 1]]
    """
    values = as_floats(scores)
    groups = np.ones((len(values), 1), np.bool_) if membership is None else np.asarray(membership)
    if groups.ndim != 2 or len(groups) != len(values):
        raise InputError(f"membership must have shape ({len(values)}, groups), not {groups.shape}")
    scored = slice(whole_number("warm_up", warm_up, 0, len(values) - 1), None)
    scored_groups = as_bools(groups[scored])
    seed_count = whole_number("seeds", seeds, 1, 10**6)
    spec = MethodSpec.of(method)
    accepted = defaults_of(spec.make)
    if unknown := [name for name in grid if name not in accepted or name in ("seed", "n_groups")]:
        raise InputError(f"Cannot sweep {unknown[0]!r}; this method takes {', '.join(accepted)}")
    at_once = awaited(events_for(len(values), date, made))

    def measure(seed: int, points: list[Point]) -> list[Row]:
        (point,) = points
        parameters = spec.parameters | point | {"seed": seed}
        fresh = replace(spec, parameters=parameters).build(groups.shape[1], at_once)
        thresholds = fresh.replay(values, groups, date, made)
        outcome = Outcome(values, thresholds, 2 * thresholds.clip(0, 1))[scored]
        return [point | {"seed": seed} | summarize(outcome, scored_groups, fresh.delta).figures()]

    rows = [row for (row,) in over_grid(measure, grid, seed_count, 1, n_jobs)]
    points = len(rows) // seed_count
    return pd.DataFrame([row for point in range(points) for row in rows[point::points]])
