"""The dashboard's data sets, as plain tables for the library."""

import io
import os
import subprocess
import sys
from os import PathLike
from pathlib import Path

import pandas as pd

from mvp_core._launcher import app_folder
from mvp_core.errors import InputError

_REFUSED = 2  # the command's exit status for a user's mistake
_RUN = (
    "import sys; sys.path[:0] = sys.argv[1:3]; from commands.rounds import main; main(sys.argv[3:])"
)


def load_rounds(source: str, *files: str | PathLike[str]) -> pd.DataFrame:
    """The rounds that have an outcome, in playing order; docs/library.md lists the columns.

    `source` is a built-in data set's name, or the `s` of a link, with any files that it names.
    """
    # In a process of its own, because the app's `datasets` would collide with Hugging Face's.
    places = app_folder(), Path(__file__).resolve().parents[1]
    command = [sys.executable, "-c", _RUN, *map(str, (*places, source, *files))]
    environment = {**os.environ, "PYTHONIOENCODING": "utf-8"}  # whatever the console's is
    done = subprocess.run(command, capture_output=True, check=False, env=environment)
    if done.returncode:
        message = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(message) if done.returncode == _REFUSED else RuntimeError(message)
    return pd.read_parquet(io.BytesIO(done.stdout))
