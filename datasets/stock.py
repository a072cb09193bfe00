"""Real prices that ship with the `arch` package."""

from importlib import import_module
from typing import Literal

import pandas as pd
from pydantic import Field

from mvp_explorer.data.download.disk_cache import cached_table
from mvp_explorer.data.models.volatility import Volatility
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream

_SERIES = {
    "NASDAQ": ("nasdaq", "Close"),
    "S&P 500": ("sp500", "Close"),
    "WTI crude oil": ("wti", "DCOILWTICO"),
}


class Stock(Volatility):
    title = "Stock volatility"
    holds_only_public_data = True
    kind: Literal["stock"] = "stock"
    series: Literal["NASDAQ", "S&P 500", "WTI crude oil"] = Field(
        "NASDAQ", title="Series", description="Real daily closing prices; no network is needed."
    )

    def load(self, context: Context) -> Stream:
        module, column = _SERIES[self.series]

        def from_arch() -> pd.DataFrame:
            return import_module(f"arch.data.{module}").load()[[column]].dropna()

        # Cached only because importing arch takes seconds.
        prices = cached_table("arch", module.encode(), from_arch)[column]
        years = f"{prices.index[0].year}–{prices.index[-1].year}"
        credit = f"{self.series} closing prices, {years}, from the arch package."
        return self.volatility_stream(prices, f"{self.series} volatility", credit, context)
