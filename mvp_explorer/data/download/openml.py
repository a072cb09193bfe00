"""Numeric tables from OpenML: scikit-learn's loader, given the progress and time-out it lacks."""

import math
import tempfile
import threading
import time
import warnings
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from urllib.error import HTTPError, URLError

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.download.disk_cache import cached_table
from mvp_explorer.data.source import Context, NeedsDownload

TIMEOUT = 60.0
_INSTEAD = "Try again, give the data as a file, or use the stand-in."
_USUAL_BYTES = 20 * 2**20  # the size is not known beforehand; this only paces the progress bar
# Codes such as SEX would be read as categories, on which the loader fails with pandas 3.1.
_AS_NUMBERS = {"dtype": None, "quotechar": "'"}
_under_way: dict[int, "_Download"] = {}  # so that a page which reruns does not start afresh
_lock = threading.Lock()


def fetch(data_id: int, what: str, columns: set[str], context: Context) -> pd.DataFrame:
    """The table, from the disk cache if it is there. It must have at least `columns`."""

    def download() -> pd.DataFrame:
        if not context.may_download:
            raise NeedsDownload(f"{what} comes from OpenML (data set {data_id}).")
        table = _await_table(data_id, what, context)
        if missing := columns - set(table.columns):
            raise InputError(
                f"OpenML's data set {data_id} is not the expected table: it lacks "
                f"{', '.join(sorted(missing))}. Give the data as a file instead."
            )
        return table

    return cached_table("openml", str(data_id).encode(), download)


class _Download:
    """Runs in a thread that can be left behind, and is watched through the files it writes."""

    def __init__(self, data_id: int) -> None:
        self.table: Future[pd.DataFrame] = Future()
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        threading.Thread(target=self._run, args=[data_id], name="openml", daemon=True).start()

    def bytes_received(self) -> int:
        with suppress(OSError):  # a file was moved just now
            return sum(path.stat().st_size for path in Path(self._folder.name).rglob("*.gz"))
        return 0

    def _run(self, data_id: int) -> None:
        try:
            with self._folder as home:
                table = _load(data_id, home)
            self.table.set_result(table)
        except Exception as error:
            self.table.set_exception(error)


def _await_table(data_id: int, what: str, context: Context) -> pd.DataFrame:
    context.progress(0, f"Asking OpenML for {what}")
    with _lock:
        download = _under_way[data_id] = _under_way.get(data_id) or _Download(data_id)
    received = 0
    deadline = time.monotonic() + TIMEOUT
    while not wait([download.table], 0.2).done and time.monotonic() < deadline:
        if (size := download.bytes_received()) != received:
            received = size
            deadline = time.monotonic() + TIMEOUT
        share = 1 - math.exp(-received / _USUAL_BYTES)
        context.progress(share, f"{received / 2**20:.1f} MB received from OpenML")
    _under_way.pop(data_id, None)
    if not download.table.done():
        raise InputError(f"OpenML sent nothing for {TIMEOUT:g} seconds. {_INSTEAD}")
    table = download.table.result()
    context.progress(1, "Received from OpenML")
    return table


def _load(data_id: int, home: str) -> pd.DataFrame:
    from sklearn.datasets import fetch_openml

    warnings.filterwarnings("ignore", module=r"sklearn\.datasets\._openml")  # one for each retry
    try:
        return fetch_openml(
            data_id=data_id, data_home=home, target_column=None, read_csv_kwargs=_AS_NUMBERS
        ).frame
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"{_reason(error, data_id)} {_INSTEAD}") from error


def _reason(error: Exception, data_id: int) -> str:
    if isinstance(error, HTTPError):
        return f"OpenML refused the request (HTTP {error.code})."
    if isinstance(error, URLError | TimeoutError):
        return "OpenML could not be reached; is the network up?"
    if isinstance(error, OSError):
        return f"The download from OpenML broke off ({error.strerror or error})."
    if type(error).__name__ == "OpenMLError":  # scikit-learn does not export it
        return f"OpenML does not have data set {data_id} at present."
    if "checksum" in str(error):
        return "The download from OpenML was cut short or damaged on the way."
    return "OpenML's answer broke off or was unreadable."
