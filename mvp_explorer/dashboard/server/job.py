"""Long work in a thread of its own, so that the page stays live and can show partial results."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.faults import log_fault, message_for

_PATIENCE_SECONDS = 3  # for a lost connection to come back


class _Abandoned(Exception):
    pass


class Job:
    """`value` is the result once `done`. Before that, the work may put partial results there."""

    def __init__(self, key: Hashable, is_connected: Callable[[], bool] = lambda: True) -> None:
        self.key = key
        self.value: Any = None
        self.error: InputError | None = None
        self.share = 0.0
        self.text = "Starting"
        self.finished = threading.Event()
        self.abandoned = False
        self._is_connected = is_connected
        self._connected_at = time.monotonic()

    @property
    def done(self) -> bool:
        return self.finished.is_set()

    def progress(self, share: float, text: str) -> None:
        """Stops the work, by raising, once the job is abandoned or its visitor has left."""
        if self._is_connected():
            self._connected_at = time.monotonic()
        elif time.monotonic() > self._connected_at + _PATIENCE_SECONDS:
            self.abandoned = True
        if self.abandoned:
            raise _Abandoned
        self.share = min(float(share), 1.0)
        self.text = text

    def perform(self, work: "Work", context: Context) -> None:
        try:
            self.value = work(self, context)
        except _Abandoned:
            pass
        except InputError as error:
            self.error = error.with_traceback(None)
        except Exception as error:
            log_fault(error)
            self.error = InputError(message_for(error))
        finally:
            self.finished.set()


Work = Callable[[Job, Context], Any]
