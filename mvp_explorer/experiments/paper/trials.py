"""Runs an experiment's trials in parallel. Trial k always has seed k, on any number of workers."""

import queue
import tempfile
import threading
from collections.abc import Generator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits

from mvp_core.evaluation.metrics import Summary
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import Result, run_on
from mvp_explorer.experiments.settings import Settings

_HEARTBEAT_SECONDS = 0.3


@dataclass(frozen=True)
class Trial:
    summaries: dict[str, Summary]
    exported: dict[str, dict[str, float]]  # each method's figures, as JSON holds them
    group_names: tuple[str, ...]
    threshold_steps: dict[str, float]  # the mean change from one round to the next


class _Stopped(Exception):
    pass


class _SharedBlasLimit:
    """Holds BLAS at one thread for as long as any run is under way.

    The limit is the whole process's. If each run restored what it found, the second of two
    overlapping runs would restore the first one's limit.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._runs:
                self._limit = threadpool_limits(1, user_api="blas")
            self._runs += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._runs -= 1
            if not self._runs:
                self._limit.restore_original_limits()


_ONE_BLAS_THREAD = _SharedBlasLimit()


def trial_of(result: Result) -> Trial:
    steps = {
        name: float(np.abs(np.diff(run.scored.thresholds.clip(0, 1))).mean())
        for name, run in result.runs.items()
    }
    exported = {
        name: run.exported(lambda each: each.summary.figures()) for name, run in result.runs.items()
    }
    names = tuple(group.name for group in result.setup.groups)
    return Trial(result.summaries, exported, names, steps)


def run_trials(
    variants: Mapping[str, Settings], seeds: range, context: Context, n_jobs: int, processes: bool
) -> Generator[dict[str, Trial] | None]:
    """Each trial in order, and None as a heartbeat between them. Closing it stops the work.

    Processes pay seconds to start, which only long runs earn back.
    """
    finished: queue.Queue[dict[str, Trial] | BaseException] = queue.Queue()
    # Workers in other processes learn of a stop from this folder's disappearance.
    with tempfile.TemporaryDirectory() as lease, _ONE_BLAS_THREAD:
        progress = partial(_stop_unless_leased, Path(lease))

        def collect() -> None:
            config = (
                {"backend": "loky", "inner_max_num_threads": 1}
                if processes
                else {"backend": "threading"}
            )
            jobs = (delayed(_trial)(variants, s, context.for_worker(progress)) for s in seeds)
            try:
                with parallel_config(**config):
                    # No memory mapping: that would write a visitor's data to disk.
                    for trial in Parallel(n_jobs, return_as="generator", max_nbytes=None)(jobs):
                        finished.put(trial)
            except BaseException as error:
                finished.put(error)

        threading.Thread(target=collect, daemon=True).start()
        remaining = len(seeds)
        while remaining:
            try:
                item = finished.get(timeout=_HEARTBEAT_SECONDS)
            except queue.Empty:
                item = None
            if isinstance(item, BaseException):
                raise item
            remaining -= item is not None
            yield item


def _stop_unless_leased(lease: Path, share: float = 0, text: str = "") -> None:
    if not lease.exists():
        raise _Stopped


def _trial(variants: Mapping[str, Settings], seed: int, context: Context) -> dict[str, Trial]:
    trials = {}
    for name, settings in variants.items():
        context.progress(0, "")
        seeded = settings.reseeded(seed, redraw=True)
        with threadpool_limits(1, user_api="openmp"):  # OpenMP's limit is set per thread
            trials[name] = trial_of(run_on(seeded.data.load(context), seeded))
    return trials
