"""The dashboard's data sets, as plain tables for the library."""

from os import PathLike

import pandas as pd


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
    # The one place where the library calls on the app.
    from mvp_explorer.experiments.rounds import rounds_named

    return rounds_named(source, files)
