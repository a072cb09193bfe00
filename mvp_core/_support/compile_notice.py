"""Says why a first call is slow, once in a process."""

import logging
import multiprocessing
import time
from typing import Any
from weakref import WeakKeyDictionary

from numba.core import event

KEPT = "MVP Explorer is compiling the code that this needs, which happens only once."
NOT_KEPT = (
    "MVP Explorer is compiling the code that this needs, and cannot keep it for next time "
    "(NUMBA_CACHE_DIR can name a folder to write to)."
)
_QUIET_SECONDS = 1.0  # of the processor's time, so that a busy machine makes no difference


class _Notice(event.Listener):
    """Numba compiles in one thread at a time, and reports nothing that it loads from the disk."""

    def __init__(self) -> None:
        self.is_kept: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()
        self._outermost: event.Event | None = None
        self._started = 0.0
        self._spent = 0.0
        self._is_said = False

    def on_start(self, start: event.Event) -> None:
        if self._outermost is None and start.data["dispatcher"] in self.is_kept:
            self._outermost = start
            self._started = time.thread_time()
        if self._outermost is None or self._is_said:
            return
        is_worker = multiprocessing.parent_process() is not None
        if self._spent + time.thread_time() - self._started >= _QUIET_SECONDS and not is_worker:
            self._is_said = True
            is_kept = self.is_kept[self._outermost.data["dispatcher"]]
            # Python shows nothing below a warning unless logging has been set up.
            logging.getLogger("mvp_core").warning(KEPT if is_kept else NOT_KEPT)

    def on_end(self, end: event.Event) -> None:
        if self._outermost is not None and end.data is self._outermost.data:
            self._outermost = None
            self._spent += time.thread_time() - self._started


_NOTICE = _Notice()
event.register("numba:compile", _NOTICE)


def announce_compiling(compiled: Any, is_kept: bool) -> None:
    """Counts the time that this kernel takes to compile. Other people's kernels are ignored."""
    _NOTICE.is_kept[compiled] = is_kept
