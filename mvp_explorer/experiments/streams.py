"""Keeps loaded streams, so that moving m, r, η or δ never refits a model."""

import threading

from cachetools import LRUCache, cached

from mvp_explorer.data.source import Context, Source
from mvp_explorer.data.stream import Stream

SHARED_BYTES = 400 * 2**20


@cached(
    LRUCache(SHARED_BYTES, getsizeof=Stream.size_in_bytes),
    key=lambda source, context: source,
    condition=threading.Condition(),  # a class that arrives together loads each stream once
)
def _shared(source: Source, context: Context) -> Stream:
    return source.load(context)


def load_stream(source: Source, context: Context) -> Stream:
    if not source.private:
        return _shared(source, context)
    if source not in context.streams:
        context.streams[source] = source.load(context)
    return context.streams[source]
