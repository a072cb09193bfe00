"""Prices, whose volatility is forecast as for the built-in stocks."""

import pandas as pd

from datasets.own.guessing.prices import refuse_several_tickers
from datasets.own.rows import Rows
from datasets.source import Context
from datasets.stream import Stream
from datasets.volatility import Volatility


def load(rows: Rows, context: Context) -> Stream:
    options, prices = rows.options, rows.numbers("price")
    if options.order == "shuffle":
        raise ValueError("Prices cannot be shuffled: returns need the days in order.")
    refuse_several_tickers(rows.table, rows.roles)
    rows.leave_out(prices.isna(), "no price")
    prices = prices.loc[rows.turns]
    if (prices <= 0).any():
        row = (prices <= 0).idxmax()
        raise ValueError(
            f"Row {row:,}, column “{prices.name}”: a price of {prices[row]:g} gives no "
            "return. Correct it, or empty the cell to leave that day out."
        )
    if rows.dates is None:
        rows.notes.append("The first row is taken as the oldest price.")
    else:
        _refuse_repeats(rows)
        if rows.dates.dtype.kind == "M":
            prices = prices.set_axis(pd.DatetimeIndex(rows.dates.loc[rows.turns]))
    model = Volatility(**{name: getattr(options, name) for name in Volatility.model_fields})
    credit = f"“{prices.name}” prices from {options.name}."
    return model.volatility_stream(prices, options.name, credit, context, private=True)


def _refuse_repeats(rows: Rows) -> None:
    assert rows.instants is not None
    days = rows.instants.loc[rows.turns]
    if days.duplicated().any():
        day = days[days.duplicated()].iloc[0]
        one, other = sorted(days.index[days == day])[:2]
        written = f"{day:%Y-%m-%d}" if days.dtype.kind == "M" else f"{day:g}"
        raise ValueError(
            f"Rows {one:,} and {other:,}, column “{days.name}”: the trading day {written} is "
            "repeated. Keep one row per day, for one ticker (--where COL=VALUE)."
        )
