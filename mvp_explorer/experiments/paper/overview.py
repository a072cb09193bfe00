"""The quick mode of all nine experiments, each computed once for the whole server."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached
from pydantic import TypeAdapter

from mvp_explorer.data.source import Context
from mvp_explorer.experiments.paper.evidence import Check, Evidence
from mvp_explorer.experiments.paper.protocols import Request
from mvp_explorer.experiments.paper.reproduce import Reproduction, reproduce
from mvp_explorer.experiments.stored import ANY_AGE, stored

_QUICKEST_FIRST = (8, 1, 2, 9, 4, 3, 5, 6, 7)


@dataclass(frozen=True)
class MethodFigures:
    """The coverage spans the groups, or else the middle 80% of the trials."""

    lowest_coverage: float
    highest_coverage: float
    mean_width: float


@dataclass(frozen=True)
class Synopsis:
    """The little of an experiment that the overview shows, and that is kept on disk."""

    verdict: str
    checks: list[Check]
    methods: dict[str, MethodFigures]
    unit: str


_AS_JSON = TypeAdapter(Synopsis)


@cached(
    LRUCache(len(_QUICKEST_FIRST)),
    key=lambda number, context, not_before=ANY_AGE: (number, not_before),
    condition=threading.Condition(),
)
def quick(number: int, context: Context, not_before: float = ANY_AGE) -> Reproduction:
    """A new `not_before` has it computed again."""
    return reproduce(number, Request(), context)


def all_quickly(context: Context, not_before: float = ANY_AGE) -> Iterator[dict[int, Synopsis]]:
    """All that are ready, each time that there is one more."""
    found: dict[int, Synopsis] = {}

    def progress(share: float, text: str) -> None:
        context.progress((len(found) + share) / len(_QUICKEST_FIRST), text)

    for number in _QUICKEST_FIRST:
        found[number] = _synopsis(number, context.for_worker(progress), not_before)
        yield dict(found)


def _synopsis(number: int, context: Context, not_before: float) -> Synopsis:
    def compute() -> object:
        reproduction = quick(number, context, not_before)
        run = reproduction.main
        methods = {method: _figures(run, method) for method in run.methods}
        unit = run.first.setup.stream.unit
        synopsis = Synopsis(reproduction.verdict, reproduction.claims, methods, unit)
        return _AS_JSON.dump_python(synopsis)

    return _AS_JSON.validate_python(stored(f"experiment {number}", compute, not_before))


def _figures(run: Evidence, method: str) -> MethodFigures:
    if len(run.group_names) > 1:
        groups = run.group_medians(method)
        low = np.nanmin(groups)
        high = np.nanmax(groups)
    else:
        low, high = np.quantile(run.values(method, "coverage"), [0.1, 0.9])
    return MethodFigures(float(low), float(high), run.mean(method, "mean_width"))
