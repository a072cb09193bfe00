"""Any ticker's prices, from Yahoo Finance through yfinance."""

from datetime import date, timedelta
from typing import Any, Literal

import pandas as pd
from pydantic import Field

from datasets.disk_cache import cached_table
from datasets.source import Context, NeedsDownload
from datasets.stream import Stream
from datasets.volatility import Volatility

_TIMEOUT = 15
_OFFLINE = (
    "Yahoo Finance could not be reached. Check the network, or use “Stock volatility”, which "
    "works offline."
)


class Ticker(Volatility):
    title = "Stock volatility, any ticker"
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
            raise ValueError(f"“{self.ticker}” is not a ticker. Enter one symbol, such as AAPL.")
        if self.start >= self.end:
            raise ValueError("The first day must come before the last day.")

        def fetch() -> pd.DataFrame:
            if not context.may_download:
                raise NeedsDownload(f"{symbol} prices for these dates come from Yahoo Finance.")
            context.progress(0, f"Asking Yahoo Finance for {symbol}")
            return daily_prices(symbol, self.start, self.end)

        # A range that reaches today gains a row each day, so its key changes daily.
        key = f"{symbol} {self.start} {min(self.end, date.today())}"
        prices = cached_table("yahoo", key.encode(), fetch)[self.price]
        credit = f"{symbol} {self.price.lower()} prices, adjusted, from Yahoo Finance."
        return self.volatility_stream(prices[prices > 0], f"{symbol} volatility", credit, context)


def new_session() -> Any:
    """None lets yfinance choose its own HTTP session."""
    return None


def daily_prices(symbol: str, start: date, end: date) -> pd.DataFrame:
    import yfinance as yf
    from yfinance.exceptions import YFPricesMissingError, YFRateLimitError, YFTickerMissingError

    yf.config.debug.hide_exceptions = False  # otherwise every failure is just an empty table
    unknown = f"Yahoo Finance does not know the ticker “{symbol}”. Check its spelling there."
    try:
        history = yf.Ticker(symbol, session=new_session()).history(
            start=start.isoformat(), end=(end + timedelta(days=1)).isoformat(), timeout=_TIMEOUT
        )
        prices = history[["Open", "Close"]].tz_localize(None)
    except YFRateLimitError:
        raise ValueError(
            "Yahoo Finance is limiting requests from this address. Wait a few minutes and retry."
        ) from None
    except YFPricesMissingError:
        raise ValueError(
            f"Yahoo Finance has no prices for {symbol} from {start} to {end}. Try other dates."
        ) from None
    except YFTickerMissingError:
        raise ValueError(unknown) from None
    except OSError as error:  # an HTTP error is one too, and carries the service's answer
        status = getattr(getattr(error, "response", None), "status_code", 0)
        refused = f"Yahoo Finance refused the request (HTTP {status}). Try again later."
        raise ValueError(unknown if status == 404 else refused if status else _OFFLINE) from None
    except Exception as error:  # the service is undocumented, and its answers change
        raise ValueError(
            f"Yahoo Finance gave an answer that could not be read ({error}). Try again later."
        ) from None
    return prices
