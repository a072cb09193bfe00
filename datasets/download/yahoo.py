"""Asks Yahoo Finance through yfinance, and says truly why an answer failed."""

import threading
from datetime import date, timedelta
from functools import cache
from http import HTTPStatus
from typing import Any

import pandas as pd

from mvp_core.errors import InputError

_TIMEOUT = 15
_ONE_AT_A_TIME = threading.Lock()  # yfinance has one session for the whole process


class _WatchedSession:
    """yfinance's session, and the status of its last reply about prices, which yfinance drops."""

    def __init__(self) -> None:
        from yfinance.data import new_session

        self.status: int | None = None
        self.session = new_session()
        self.session.request = self._request

    def _request(self, method: str, url: str, **options: Any) -> Any:
        about_prices = "/finance/chart/" in url
        if about_prices:
            self.status = None
        response = type(self.session).request(self.session, method, url, **options)
        if about_prices:
            self.status = response.status_code
        return response


_watched_session = cache(_WatchedSession)


def daily_prices(symbol: str, start: date, end: date) -> pd.DataFrame:
    """Adjusted Open and Close, both days included. Days with no price are kept."""
    import yfinance as yf
    from yfinance.data import YfData

    yf.config.debug.hide_exceptions = False  # otherwise every failure is just an empty table
    no_prices = f"Yahoo Finance has no prices for {symbol} from {start} to {end}. Try other dates."
    with _ONE_AT_A_TIME:
        watched = _watched_session()
        watched.status = None
        YfData.cache_get.cache_clear()  # it remembers failed replies too
        try:
            history = yf.Ticker(symbol, session=watched.session).history(
                start=str(start), end=str(end + timedelta(days=1)), keepna=True, timeout=_TIMEOUT
            )
            prices = history[["Open", "Close"]].tz_localize(None).astype(float)
        except MemoryError:
            raise
        except Exception as error:  # the service is undocumented, and its answers change
            raise InputError(_reason(error, watched.status, symbol) or no_prices) from None
    prices = prices.loc[str(start) : str(end)]  # yfinance passes on days that were not asked for
    if not (prices > 0).any(axis=None):
        raise InputError(no_prices)
    return prices


def _reason(error: Exception, status: int | None, symbol: str) -> str | None:
    """None if the ticker is known and only has no prices on those days."""
    from yfinance.exceptions import YFPricesMissingError, YFRateLimitError

    if isinstance(error, YFRateLimitError):
        return "Yahoo Finance is limiting requests from this address. Wait a few minutes and retry."
    if status is None and isinstance(error, OSError):
        return (
            "Yahoo Finance could not be reached. Check the network, or use “Stock volatility”, "
            "which works offline."
        )
    if status == HTTPStatus.NOT_FOUND:
        return f"Yahoo Finance does not know the ticker “{symbol}”. Check its spelling there."
    if isinstance(error, YFPricesMissingError) and status in (
        HTTPStatus.OK,
        HTTPStatus.BAD_REQUEST,
    ):
        return None
    if status and status >= HTTPStatus.BAD_REQUEST:
        return f"Yahoo Finance failed to serve the request (HTTP {status}). Try again later."
    return f"Yahoo Finance gave an answer that could not be read ({error}). Try again later."
