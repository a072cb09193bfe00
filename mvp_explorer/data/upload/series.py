"""Which columns tell a table's series apart."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_core.scores.typical_error import MAX_SERIES
from mvp_explorer.data.reader import Table

_COLUMNS_SEEN = 60
_CANDIDATES = 8
_SAMPLE = 50_000
_REPEATS = 0.02  # of the rows may stand twice, as in real logs
_UNLIKE = 5  # series whose predictions are this many times apart need scales of their own
_ID = r"id\b|\b(series|key|code|no|nr|number|station|store|shop|site|item|sku|location|region)\b"


def series_codes(table: Table, names: tuple[str, ...], rows: pd.Index) -> Ints:
    codes = _combined([table.labels(name).loc[rows].cat.codes.to_numpy() + 1 for name in names])
    if codes.max() >= MAX_SERIES:
        raise InputError(
            f"{' and '.join(names)} make {codes.max() + 1:,} series; the limit is {MAX_SERIES:,}. "
            "Choose other columns (--series COL), or none (--series none)."
        )
    return codes


def guess_series(
    table: Table,
    rows: pd.Index,
    moments: Ints | None,
    sizes: Floats | None,
    taken: set[str],
    fewest_columns: bool = False,
) -> tuple[str, ...]:
    """The labels that identify a row among those of its moment, or else one that sets its size.

    Names are preferred to a number that happens to differ as well, such as a price, unless the
    `fewest_columns` are wanted.
    """
    if moments is not None and len(rows) > _SAMPLE and _repeats(moments) > _REPEATS:
        chosen = moments % (len(rows) // _SAMPLE + 1) == 0
    else:
        chosen = np.arange(len(rows)) % (len(rows) // _SAMPLE + 1) == 0
    text, numbers = _labels(table, rows[chosen], taken, len(rows) // 3)
    if moments is not None and _repeats(moments) > _REPEATS:
        moments = np.unique(moments[chosen], return_inverse=True)[1]
        labels = text | {n: codes for n, codes in numbers.items() if _recurs(n, codes, moments)}
        choices = [c for n in (1, 2, 3) for c in combinations(list(labels)[:_CANDIDATES], n)]
        if not fewest_columns:
            amounts = {name for name in numbers if not re.search(_ID, name_key(name))}
            choices.sort(key=lambda names: not amounts.isdisjoint(names))
        for names in choices:
            series = _combined([labels[name] for name in names])
            few = series.max() < len(rows) // 3
            if few and _repeats(_combined([series, moments])) <= _REPEATS:
                return tuple(name for name in table.columns if name in names)
    if sizes is not None:
        labels = text | {n: codes for n, codes in numbers.items() if re.search(_ID, name_key(n))}
        shares = {name: _explained(codes, sizes[chosen]) for name, codes in labels.items()}
        if shares and max(shares.values()) > 0.8:
            return (max(shares, key=lambda name: round(shares[name], 1)),)
    return ()


def _labels(
    table: Table, rows: pd.Index, taken: set[str], most: int
) -> tuple[dict[str, Ints], dict[str, Ints]]:
    """The columns of text, and those of whole numbers, whose values come again and again."""
    text = {}
    numbers = {}
    for name in table.columns[:_COLUMNS_SEEN]:
        if name in taken:
            continue
        codes, values = pd.factorize(table.cells[name].loc[rows], use_na_sentinel=False)
        if not 1 < len(values) <= min(most, MAX_SERIES) or table.holds_dates(name):
            continue
        if table.share_of_numbers(name) < 0.9:
            text[name] = codes
        elif values.astype(str).str.fullmatch(r"[0-9]*(\.0)?").all():
            numbers[name] = codes
    return text, numbers


def _recurs(name: str, codes: Ints, moments: Ints) -> bool:
    """A number names a series if it is called so, or is there at most moments, unlike a count."""
    present = len(np.unique(_combined([codes, moments])))
    dense = present >= 0.7 * (codes.max() + 1) * (moments.max() + 1)
    return dense or bool(re.search(_ID, name_key(name)))


def _explained(codes: Ints, sizes: Floats) -> float:
    """The share of the variation in log size that the labels explain, if they differ widely."""
    logs = pd.Series(np.log(sizes[sizes > 0]))
    typical = logs.groupby(codes[sizes > 0]).transform("median")
    if not len(logs) or np.ptp(typical) < np.log(_UNLIKE) or 5 * codes.max() > len(codes):
        return 0.0
    return float(1 - (logs - typical).var() / logs.var())


def _combined(columns: list[Ints]) -> Ints:
    combined = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        combined = pd.factorize(combined * (int(codes.max()) + 1) + codes)[0]
    return combined.astype(np.int64)


def _repeats(codes: Ints) -> float:
    return 1 - len(pd.unique(codes)) / len(codes)
