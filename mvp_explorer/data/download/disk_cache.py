"""Results that are slow to get and hold nobody's own data: downloads, and runs on them."""

import contextlib
import hashlib
import json
import math
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from platformdirs import user_cache_path

MAX_BYTES = 500 * 2**20
# The folder may be one of the user's own, so only names that we could have written are ours.
_OURS = re.compile(
    r"(?:arch|flights|garch|openml|yahoo)-[0-9a-f]{24}\.parquet|result-[0-9a-f]{24}\.json"
)

Entry = TypeVar("Entry")


def folder() -> Path:
    return Path(os.environ.get("MVP_EXPLORER_CACHE") or user_cache_path("mvp-explorer"))


def cached_table(
    kind: str, key: bytes, make: Callable[[], pd.DataFrame], not_before: float = -math.inf
) -> pd.DataFrame:
    """The table stored since the unix time `not_before`, or else `make()`."""
    path = _path(kind, key, "parquet")
    return _cached(path, make, pd.read_parquet, pd.DataFrame.to_parquet, not_before)


def cached_json(kind: str, key: bytes, make: Callable[[], Any], not_before: float) -> Any:
    """The same for lists and dictionaries."""

    def read(path: Path) -> Any:
        return json.loads(path.read_bytes())

    def write(value: Any, path: Path) -> None:
        path.write_text(json.dumps(value, default=lambda number: number.item()), encoding="ascii")

    return _cached(_path(kind, key, "json"), make, read, write, not_before)


def _path(kind: str, key: bytes, ending: str) -> Path:
    return folder() / f"{kind}-{hashlib.sha256(key).hexdigest()[:24]}.{ending}"


def _cached(
    path: Path,
    make: Callable[[], Entry],
    read: Callable[[Path], Entry],
    write: Callable[[Entry, Path], object],
    not_before: float,
) -> Entry:
    """A damaged entry or a read-only disk only costs time."""
    with contextlib.suppress(OSError, ValueError):
        if path.stat().st_mtime >= not_before:
            return read(path)
    entry = make()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        # Written aside and then renamed, so that an interruption leaves no half of a file.
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            write(entry, Path(scratch) / path.name)
            (Path(scratch) / path.name).replace(path)
        _drop_oldest(path.parent)
    return entry


def _drop_oldest(cache: Path) -> None:
    total = 0
    entries = [path for path in cache.iterdir() if _OURS.fullmatch(path.name)]
    for entry in sorted(entries, key=lambda path: -path.stat().st_mtime):
        total += entry.stat().st_size
        if total > MAX_BYTES:
            entry.unlink()
