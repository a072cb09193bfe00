"""Ctrl-C gives one line and status 130, wherever it lands. This must import nothing heavy.

Catching `KeyboardInterrupt` is not enough: the compiler's callbacks swallow it, extension modules
turn it into `ImportError`, and threads and worker processes go on to report their own ends.
"""

import atexit
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn

INTERRUPTED = 130
_SECONDS_TO_TIDY_UP = 2
_STDERR = 2


def end_plainly_on_ctrl_c() -> None:
    """For the rest of this process. Call it before any other `atexit` handler is registered."""
    pressed = False

    def on_ctrl_c(*_: object) -> None:
        nonlocal pressed
        if pressed:
            _leave()
        pressed = True
        with suppress(OSError):
            os.write(sys.stderr.fileno(), b"mvp-explorer: Interrupted.\n")
        _silence(sys.stderr.fileno())
        deadline = threading.Timer(_SECONDS_TO_TIDY_UP, _leave)
        deadline.daemon = True
        deadline.start()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # not in a background job
        atexit.register(lambda: pressed and _leave())
        signal.signal(signal.SIGINT, on_ctrl_c)


def silence_workers() -> None:
    """Ctrl-C reaches worker processes too. Their real errors are passed back, and still show."""
    if sys.stderr is sys.__stderr__:
        sys.stderr = os.fdopen(os.dup(_STDERR), "w", buffering=1, errors="backslashreplace")
        _silence(_STDERR)


def _silence(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _leave() -> NoReturn:
    try:
        if processes := sys.modules.get("multiprocessing"):
            for worker in processes.active_children():
                worker.terminate()
    finally:
        os._exit(INTERRUPTED)
