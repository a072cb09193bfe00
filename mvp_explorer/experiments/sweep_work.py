"""The jobs of a sweep, which can be sent to another process or another machine."""

import secrets
from functools import cached_property, lru_cache
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from mvp_core.evaluation.sweeps import Point, Row
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.figures import measure
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import contenders
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup, prepare
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.sweep_knobs import affects, cuts_short, is_of_the_methods, settings_at
from mvp_explorer.plugins import loading
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.plugins.sources import OwnSource

_STREAMS_KEPT = 16

_begun_here: "WeakValueDictionary[str, Work]" = WeakValueDictionary()  # by key


class _Stopped(Exception):
    pass


def is_random(settings: Settings, stream: Stream, method: str) -> bool:
    """The seed reaches every method through jitter and through a resampled warm-up."""
    return settings.jitter or stream.weights is not None or affects("seed", method)


class _Parcel(NamedTuple):
    key: str
    plugins: bytes
    settings: str
    redraw: bool
    halves: bool
    files: tuple[tuple[str, bytes], ...]
    byte_limit: int


class Work:
    """A call gives the rows of one seed at some points of the grid."""

    def __init__(self, settings: Settings, redraw: bool, halves: bool, context: Context) -> None:
        self._settings = settings
        self._redraw = redraw
        self._halves = halves
        self._context = context
        self._is_stopped = False
        self._shared = self._runner(settings, load_stream(settings.data, context))

    def __call__(self, seed: int, points: list[Point]) -> list[Row]:
        settings = self._settings.reseeded(seed, self._redraw)
        runner = self._shared
        if settings.data != self._settings.data:
            stream = settings.data.load(self._context.for_worker(self._checkpoint))
            runner = self._runner(settings, stream)
        return [row for point in points for row in runner.rows(settings, point)]

    def stop(self) -> None:
        """Threads that are still at work then end at their next run."""
        self._is_stopped = True

    @property
    def gains_from_processes(self) -> bool:
        """A user's Python holds the GIL, but may also hold what cannot be copied, as a lock."""
        is_own = isinstance(self._settings.data, OwnSource)
        if not is_own and OWN_METHODS.keys().isdisjoint(self._settings.methods):
            return False
        try:
            return bool(self._parcel)
        except Exception:  # pickling raises whatever the user's objects do
            return False

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (self._parcel,)

    @cached_property
    def _parcel(self) -> _Parcel:
        key = secrets.token_hex()
        _begun_here[key] = self
        settings = self._settings
        files = getattr(settings.data, "files", ())
        return _Parcel(
            key,
            loading.packed(settings.methods, settings.data.kind),
            storage.to_json(settings),
            self._redraw,
            self._halves,
            tuple((file.digest, self._context.content(file)) for file in files),
            self._context.byte_limit,
        )

    def _checkpoint(self, share: float, text: str) -> None:
        if self._is_stopped:
            raise _Stopped
        self._context.progress(share, text)

    def _runner(self, settings: Settings, stream: Stream) -> "_Runner":
        return _Runner(settings, stream, self._halves, self._context.for_worker(self._checkpoint))


def _unpacked(parcel: _Parcel) -> Work:
    return _begun_here.get(parcel.key) or _begun_again(parcel)


@lru_cache(maxsize=1)  # so that a worker loads the data once for all of its jobs
def _begun_again(parcel: _Parcel) -> Work:
    loading.unpack(parcel.plugins)
    settings = storage.from_json(parcel.settings.encode())
    context = Context(byte_limit=parcel.byte_limit, files=dict(parcel.files))
    return Work(settings, parcel.redraw, parcel.halves, context)


class _Runner:
    """Runs grid points on one stream, and skips runs that a point cannot change."""

    def __init__(self, settings: Settings, stream: Stream, halves: bool, context: Context) -> None:
        self._halves = halves
        self._settings = settings
        self._stream = stream
        self._checkpoint = context.progress
        self._load = lru_cache(maxsize=_STREAMS_KEPT)(
            lambda data: data.load(context.for_worker(context.progress))
        )
        self._figures: dict[tuple, Row] = {}
        self._setup = lru_cache(maxsize=2)(self._prepare)

    def rows(self, settings: Settings, point: Point) -> list[Row]:
        local = settings_at(settings, self._stream, point)
        rows = []
        for method in contenders(settings, self._stream):
            seed = settings.seed if is_random(settings, self._stream, method) else None
            key = (method, seed, *((k, v) for k, v in point.items() if affects(k, method)))
            if key not in self._figures:
                shape = tuple((k, v) for k, v in point.items() if not is_of_the_methods(k))
                setup = self._setup(shape, settings.seed if settings.jitter else 0)
                if method == GIVEN and not setup.stream.given:
                    continue  # too few of these rounds have them
                self._figures[key] = measure(
                    setup, method, local, halves=self._halves, progress=self._checkpoint
                )
            rows.append({**point, "seed": settings.seed, "method": method, **self._figures[key]})
        return rows

    def _prepare(self, shape: tuple, seed: int) -> Setup:
        point = dict(shape)
        settings = settings_at(self._settings.changed(seed=seed), self._stream, point)
        is_other = settings.data != self._settings.data
        stream = self._load(settings.data) if is_other else self._stream
        stop = point.get("length") if cuts_short("length", settings) else None
        return prepare(settings, stream, stop)
