"""Runs a method over a grid of parameters and seeds, on all cores."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mvp_core._support.arrays import as_bools, as_floats, whole_number
from mvp_core.errors import InputError
from mvp_core.evaluation.metrics import Outcome, summarize
from mvp_core.methods.base import OnlineMethod

Job = TypeVar("Job")
Result = TypeVar("Result")


def grid_points(grid: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def in_threads(
    work: Callable[[Job], Result], jobs: Iterable[Job], n_jobs: int = -1
) -> Generator[Result]:
    """Results in the jobs' order. Closing the generator abandons the jobs not yet started.

    The kernels release the GIL, so threads use every core and nothing is copied.
    """
    from joblib import Parallel, delayed

    abandoned = False

    def unless_abandoned(job: Job) -> Result | None:
        return None if abandoned else work(job)

    pool = Parallel(n_jobs, backend="threading", return_as="generator")
    results = pool(delayed(unless_abandoned)(job) for job in jobs if not abandoned)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close the pool with a warning)
            yield result
    finally:
        abandoned = True
        for _ in results:
            pass


def sweep(
    method: Callable[..., OnlineMethod],
    scores: ArrayLike,
    membership: ArrayLike | None = None,
    *,
    grid: Mapping[str, Sequence[object]],
    seeds: int = 10,
    warm_up: int = 0,
    n_jobs: int = -1,
) -> pd.DataFrame:
    """Runs a method at each point of a grid of parameters, with several seeds, on all cores.

    The data stay fixed, so a seed changes only the method's coin.

    Parameters
    ----------
    method : class
        One of the library's methods, such as `MVP`.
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
    accepted = inspect.signature(method).parameters
    if unknown := [name for name in grid if name not in accepted or name in ("seed", "n_groups")]:
        raise InputError(f"Cannot sweep {unknown[0]!r}; this method takes {', '.join(accepted)}")

    def evaluate(point: dict[str, Any]) -> list[dict[str, Any]]:
        rows = []
        for seed in range(seed_count):
            offered = {"n_groups": groups.shape[1], "seed": seed}
            fresh = method(**{k: v for k, v in offered.items() if k in accepted}, **point)
            thresholds = fresh.run(values, groups)
            outcome = Outcome(values, thresholds, 2 * thresholds.clip(0, 1))[scored]
            figures = summarize(outcome, scored_groups, fresh.delta).figures()
            rows.append({**point, "seed": seed, **figures})
        return rows

    batches = in_threads(evaluate, grid_points(grid), n_jobs)
    return pd.DataFrame([row for batch in batches for row in batch])
