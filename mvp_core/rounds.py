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
    """Gives one of the dashboard's data sets as a plain table.

    It does not read a file by itself. Use pandas for that.

    Parameters
    ----------
    source : str
        The name of a built-in data set, such as "flights", or the `s` of a link to a run.
    *files : str or path
        The files that the link names.

    Returns
    -------
    pandas.DataFrame
        The rounds that have an outcome, in the order of play. These are its columns:

        - `actual`, and either `predicted` or `lower` and `upper`, are in the data's unit. They
          are there where the sets are intervals.
        - `score` is the score, in [0, 1].
        - `made` and `known` are whole numbers. A round may use the outcomes whose `known` is at
          most its own `made`.
        - `history` says whether a round is replayed first, and `scored` whether it counts.
        - `in group 0` and so on are the protected groups.
        - `of class 0` and so on are 1 minus each class's score. They are there where a class is
          protected, or sets are never empty.
        - `exact` says whether the error model took the forecast as exact, if there is one.
        - `series`, `horizon`, `weight` and the data's own columns follow, where there are any.
          Of a user's file, only the columns that define groups are given.

    Examples
    --------
    >>> from mvp_core import load_rounds
    >>> flights = load_rounds("flights")
    >>> sorted(flights["airport"].unique())
    ['JFK', 'LaGuardia', 'Newark']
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
