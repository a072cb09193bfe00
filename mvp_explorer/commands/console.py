"""Progress and text, for the commands."""

import sys
import time

import pandas as pd

from mvp_explorer.commands.failures import printable
from mvp_explorer.data.source import MAX_FILE_BYTES, Context

_QUIET_SECONDS = 2


def new_context(may_download: bool = False) -> Context:
    """Reports progress on standard error, once the work has taken a while."""
    last = time.monotonic()

    def progress(share: float, text: str) -> None:
        nonlocal last
        if time.monotonic() - last > _QUIET_SECONDS:
            print(f"{share:4.0%} {printable(text)}", file=sys.stderr, flush=True)
            last = time.monotonic()

    return Context(progress, may_download, byte_limit=MAX_FILE_BYTES)


def show(*parts: str | pd.DataFrame) -> None:
    texts = (part if isinstance(part, str) else part.to_string(index=False) for part in parts)
    print(printable("\n\n".join(text for text in texts if text)))
