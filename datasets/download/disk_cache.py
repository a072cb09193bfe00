"""Results that are slow to get and hold nobody's own data: downloads, and GARCH on them."""

import contextlib
import hashlib
import math
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from platformdirs import user_cache_path

MAX_BYTES = 500 * 2**20
# The folder may be one of the user's own, so only names that we could have written are ours.
_OURS = re.compile(r"(?:arch|flights|garch|openml|yahoo)-[0-9a-f]{24}\.parquet")


def folder() -> Path:
    return Path(os.environ.get("MVP_EXPLORER_CACHE") or user_cache_path("mvp-explorer"))


def cached_table(
    kind: str, key: bytes, make: Callable[[], pd.DataFrame], not_before: float = -math.inf
) -> pd.DataFrame:
    """The table stored since the unix time `not_before`, or else `make()`.

    A damaged entry or a read-only disk only costs time.
    """
    path = folder() / f"{kind}-{hashlib.sha256(key).hexdigest()[:24]}.parquet"
    with contextlib.suppress(OSError, ValueError):
        if path.stat().st_mtime >= not_before:
            return pd.read_parquet(path)
    table = make()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        # Written aside and then renamed, so that an interruption leaves no half of a file.
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            table.to_parquet(Path(scratch) / path.name)
            (Path(scratch) / path.name).replace(path)
        _drop_oldest(path.parent)
    return table


def _drop_oldest(cache: Path) -> None:
    total = 0
    entries = [path for path in cache.iterdir() if _OURS.fullmatch(path.name)]
    for entry in sorted(entries, key=lambda path: -path.stat().st_mtime):
        total += entry.stat().st_size
        if total > MAX_BYTES:
            entry.unlink()
