"""What the benchmarks share."""

import time
from collections.abc import Callable, Iterator
from statistics import median

Measurements = Iterator[tuple[str, ...]]


def seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each job's median time after a first, unmeasured call. The jobs take turns."""
    taken: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats + 1):
        for job, times in zip(jobs, taken, strict=True):
            started = time.perf_counter()
            job()
            times.append(time.perf_counter() - started)
    return [median(times[1:]) for times in taken]


def compared(ours: list[float], theirs: list[float], unit: str = "") -> str:
    """The ratio of the medians, as a row shows it."""
    ratio = median(ours) / median(theirs)
    return f"{ratio:.2f}× ({median(ours):.3g} against {median(theirs):.3g}{unit})"
