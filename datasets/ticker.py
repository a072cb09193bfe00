"""Any ticker's prices, from Yahoo Finance through yfinance."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta, timezone
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core.errors import InputError
from mvp_explorer.data.download.disk_cache import cached_table
from mvp_explorer.data.download.yahoo import daily_prices
from mvp_explorer.data.models.volatility import Volatility
from mvp_explorer.data.source import Context, NeedsDownload
from mvp_explorer.data.stream import Stream

_WESTERNMOST = timezone(timedelta(hours=-8))  # a day that is over here is over on every exchange


class Ticker(Volatility):
    title = "Stock volatility, any ticker"
    holds_only_public_data = True
    kind: Literal["ticker"] = "ticker"
    ticker: str = Field(
        "AMD", title="Ticker", description="As Yahoo Finance spells it: AAPL, ^GSPC, SAP.DE."
    )
    start: date = Field(date(2000, 1, 1), title="From", description="The first day.")
    end: date = Field(date(2020, 12, 31), title="To", description="The last day.")
    price: Literal["Open", "Close"] = Field(
        "Open", title="Price", description="The paper uses opening prices."
    )

    def load(self, context: Context) -> Stream:
        symbol = self.ticker.strip().upper()
        if not symbol or not all(letter.isalnum() or letter in "^.-=&" for letter in symbol):
            raise InputError(f"“{self.ticker}” is not a ticker. Enter one symbol, such as AAPL.")
        last = min(self.end, datetime.now(_WESTERNMOST).date() - timedelta(days=1))
        if self.start >= last:
            raise InputError(f"The first day must come before the last day, {last}.")

        def fetch() -> pd.DataFrame:
            if not context.may_download:
                raise NeedsDownload(f"{symbol} prices for these dates come from Yahoo Finance.")
            context.progress(0, f"Asking Yahoo Finance for {symbol}")
            return daily_prices(symbol, self.start, last)

        key = f"{symbol} {self.start} {last}".encode()
        final = datetime.combine(last, time.max, _WESTERNMOST).timestamp()
        prices = cached_table("yahoo", key, fetch, not_before=final)[self.price]
        usable = np.isfinite(prices) & (prices > 0)
        notes = [_gaps_note(prices.index[~usable])] if not usable.all() else []
        if last < self.end:
            notes.append(f"Prices end on {last} at the latest, since later ones may not be final.")
        credit = f"{symbol} {self.price.lower()} prices, adjusted, from Yahoo Finance."
        stream = self.volatility_stream(prices[usable], f"{symbol} volatility", credit, context)
        return replace(stream, notes=(*stream.notes, *notes))


def _gaps_note(days: pd.Index) -> str:
    which = f"{len(days):,} days, the first on " if len(days) > 1 else ""
    return (
        f"Left out for a missing, zero or negative price: {which}{days[0]:%Y-%m-%d}. The next "
        "return spans the gap."
    )
