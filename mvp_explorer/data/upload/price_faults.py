"""Slips in a price file, each of which would spoil the volatility fit for a whole window."""

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader.messages import listed_rows
from mvp_explorer.data.upload.rows import Rows

_NEIGHBOURS = 5
_SPIKE = 5  # times the prices on both sides, as when pence stand for pounds
_JUMP = 1.8  # a little under a split of two for one


def leave_out_copies(rows: Rows, prices: pd.Series) -> None:
    """Two prices for one time are refused, since either could be the right one."""
    if rows.instants is None:
        return
    times = rows.instants.loc[rows.play_order]
    copies = pd.DataFrame({"time": times, "price": prices.loc[rows.play_order]}).duplicated()
    rows.leave_out(copies, "the same time and price stand twice")
    times = times[~copies]
    if times.duplicated().any():
        time = times[times.duplicated()].iloc[0]
        first, second = sorted(times.index[times == time])[:2]
        assert rows.dates is not None
        raise InputError(
            f"Rows {first:,} and {second:,}, column “{times.name}”: {_named(rows.dates, first)} is "
            "repeated with another price. Keep one row for each, for one ticker "
            "(--where COL=VALUE)."
        )


def leave_out_spikes(rows: Rows, prices: pd.Series) -> None:
    prices = prices.loc[rows.play_order]
    before, after = (
        run.rolling(_NEIGHBOURS, min_periods=1).median().shift() for run in (prices, prices[::-1])
    )
    low = np.minimum(before, after[::-1])
    high = np.maximum(before, after[::-1])
    rows.leave_out(
        (prices > _SPIKE * high) | (prices < low / _SPIKE),
        f"the price in “{prices.name}” is over {_SPIKE} times off those before and after it",
    )


def jump_notes(prices: pd.Series) -> list[str]:
    ratios = prices / prices.shift()
    jumps = ratios.index[(ratios > _JUMP) | (ratios < 1 / _JUMP)]
    if jumps.empty:
        return []
    first = jumps[0]
    lead_in = "first from" if len(jumps) > 1 else "from"
    return [
        f"“{prices.name}” jumps in {listed_rows(jumps)}, {lead_in} "
        f"{prices.shift()[first]:g} to {prices[first]:g}, which widens the sets after it. If that "
        "is a split or a slip, use adjusted prices or correct it."
    ]


def _named(dates: pd.Series, row: int) -> str:
    if dates.dtype.kind != "M":
        return f"step {dates[row]:g}"
    if dates.dt.time.nunique() > 2:
        return f"the time {dates[row]}"
    return f"the trading day {dates[row]:%Y-%m-%d}"
