"""The quick mode of all nine experiments, each computed once for the whole server."""

import threading
from collections.abc import Iterator

from cachetools import cached

from datasets.source import Context
from experiments.paper.protocols import Request
from experiments.paper.reproduce import Reproduction, reproduce

_QUICKEST_FIRST = (8, 1, 2, 9, 4, 3, 5, 6, 7)


@cached({}, key=lambda number, context: number, condition=threading.Condition())
def quick(number: int, context: Context) -> Reproduction:
    return reproduce(number, Request(), context)


def all_quickly(context: Context) -> Iterator[dict[int, Reproduction]]:
    """All that are ready, each time that there is one more."""
    found: dict[int, Reproduction] = {}
    for number in _QUICKEST_FIRST:

        def progress(share: float, text: str) -> None:
            context.progress((len(found) + share) / len(_QUICKEST_FIRST), text)

        found[number] = quick(number, context.for_worker(progress))
        yield dict(found)
