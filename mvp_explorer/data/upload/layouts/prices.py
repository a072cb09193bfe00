"""Prices, whose volatility is forecast as for the built-in stocks."""

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.models.volatility import Volatility
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.detect.prices import refuse_several_tickers
from mvp_explorer.data.upload.price_faults import jump_notes, leave_out_copies, leave_out_spikes
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    options = rows.options
    prices = rows.numbers("price")
    if options.order == "shuffle":
        raise InputError("Prices cannot be shuffled: returns need them in order.")
    refuse_several_tickers(rows.table, rows.roles)
    rows.leave_out(prices.isna(), "no price")
    prices = prices.loc[rows.play_order]
    if (prices <= 0).any():
        row = (prices <= 0).idxmax()
        raise InputError(
            f"Row {row:,}, column “{prices.name}”: a price of {prices[row]:g} gives no "
            "return. Correct it, or empty the cell to leave it out."
        )
    leave_out_copies(rows, prices)
    leave_out_spikes(rows, prices)
    prices = prices.loc[rows.play_order]
    rows.notes += jump_notes(prices)
    if rows.dates is None:
        rows.notes.append("The first row is taken as the oldest price.")
    elif rows.dates.dtype.kind == "M":
        prices = prices.set_axis(pd.DatetimeIndex(rows.dates.loc[rows.play_order]))
    shared = Volatility.model_fields.keys() - {"scale"}
    model = Volatility(**{name: getattr(options, name) for name in shared})
    credit = f"“{prices.name}” prices from {options.name}."
    return model.volatility_stream(prices, options.name, credit, context)
