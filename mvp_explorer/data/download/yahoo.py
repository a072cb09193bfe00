"""Asks Yahoo Finance through yfinance's public calls, and says why an answer failed."""

import json
import threading
from datetime import date, timedelta
from itertools import count

import pandas as pd

from mvp_core.errors import InputError

_ONE_AT_A_TIME = threading.Lock()  # yfinance has one session for the whole process
# yfinance remembers the reply to each request, also a failed one. A request with another timeout
# counts as a new one, so a retry really asks again.
_TIMEOUTS = (15 + attempt / 1e6 for attempt in count())
_NO_SUCH_TICKER = "No data found"  # how Yahoo's own reasons begin
_NO_SUCH_DAYS = "Data doesn't exist"


def daily_prices(symbol: str, start: date, end: date) -> pd.DataFrame:
    """Adjusted Open and Close, both days included. Days with no price are kept."""
    import yfinance as yf

    yf.config.debug.hide_exceptions = False  # otherwise every failure is just an empty table
    no_prices = f"Yahoo Finance has no prices for {symbol} from {start} to {end}. Try other dates."
    with _ONE_AT_A_TIME:
        try:
            history = yf.Ticker(symbol).history(
                start=str(start),
                end=str(end + timedelta(days=1)),
                keepna=True,
                timeout=next(_TIMEOUTS),
            )
            prices = history[["Open", "Close"]].tz_localize(None).astype(float)
        except MemoryError:
            raise
        except Exception as error:  # the service is undocumented, and its answers change
            raise InputError(_reason(error, symbol) or no_prices) from None
    prices = prices.loc[str(start) : str(end)]  # yfinance passes on days that were not asked for
    if not (prices > 0).any(axis=None):
        raise InputError(no_prices)
    return prices


def _reason(error: Exception, symbol: str) -> str | None:
    """None if the ticker is known and only has no prices on those days."""
    from yfinance import exceptions

    if isinstance(error, exceptions.YFRateLimitError):
        return "Yahoo Finance is limiting requests from this address. Wait a few minutes and retry."
    if isinstance(error, exceptions.YFPricesMissingError):
        reason = getattr(error, "yahoo_reason", None) or _NO_SUCH_DAYS
        if reason.startswith(_NO_SUCH_DAYS):
            return None
        if reason.startswith(_NO_SUCH_TICKER):
            return f"Yahoo Finance does not know the ticker “{symbol}”. Check its spelling there."
        return f"Yahoo Finance failed to serve the request ({reason}). Try again later."
    if isinstance(error, json.JSONDecodeError | exceptions.YFDataException):
        return "Yahoo Finance gave an answer that could not be read. Try again later."
    # yfinance drops Yahoo's reason when its first request, for the ticker's time zone, is refused.
    was_refused = getattr(getattr(error, "response", None), "status_code", 0) >= 400
    if isinstance(error, exceptions.YFTzMissingError) or was_refused:
        return (
            f"Yahoo Finance does not know the ticker “{symbol}”, or failed to serve the request. "
            "Check its spelling there, or try again later."
        )
    if isinstance(error, OSError):
        return (
            "Yahoo Finance could not be reached. Check the network, or use “Stock volatility”, "
            "which works offline."
        )
    return f"Yahoo Finance gave an answer that could not be read ({error}). Try again later."
