"""yfinance's real code, whose requests a fake of Yahoo Finance answers."""

import json
import os
from datetime import date

import numpy as np
import pandas as pd
import pytest
import yfinance
from curl_cffi import requests
from mvp_explorer.datasets.ticker import Ticker

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context, NeedsDownload

ALLOWED = Context(may_download=True)
WINDOW = 251  # days before the first round


def chart(days, prices):
    stamps = (days + pd.Timedelta("14h30min")).as_unit("s").astype(int).tolist()
    session = {"timezone": "EST", "start": stamps[-1], "end": stamps[-1] + 1, "gmtoffset": -18000}
    meta = {
        **{"currency": "USD", "instrumentType": "EQUITY", "priceHint": 2, "validRanges": ["1d"]},
        **{"exchangeTimezoneName": "America/New_York", "regularMarketTime": stamps[-1]},
        "currentTradingPeriod": dict.fromkeys(["pre", "regular", "post"], session),
    }
    volume = [1 if price else 0 for price in prices]
    quote = dict.fromkeys(["open", "high", "low", "close"], prices) | {"volume": volume}
    indicators = {"quote": [quote], "adjclose": [{"adjclose": prices}]}
    result = {"meta": meta, "timestamp": stamps, "indicators": indicators}
    return json.dumps({"chart": {"result": [result], "error": None}})


def failure(description):
    return json.dumps({"chart": {"result": None, "error": {"description": description}}})


class FakeYahoo:
    """`trouble` is a status and a body. With `late`, the time zone's look-up still succeeds."""

    def __init__(self):
        self.days = pd.bdate_range("2010-01-04", periods=400)
        steps = np.random.default_rng(0).normal(0, 0.01, 400)
        self.prices = (50 * np.exp(steps.cumsum())).tolist()
        self.charts, self.trouble, self.late = 0, None, False

    def answer(self, url, params):
        if self.trouble == "offline":
            raise requests.exceptions.ConnectionError("no route")
        if "/finance/quote" in url:
            return 401, "{}"
        if "/chart/" not in url:
            return 200, "crumb"
        self.charts += 1
        if self.trouble and not (self.late and "range" in params):
            return self.trouble
        return 200, chart(self.days, self.prices[: len(self.days)])


@pytest.fixture
def yahoo(monkeypatch, empty_cache, tmp_path):
    fake = FakeYahoo()

    def request(session, method, url, params=None, **options):
        response = requests.Response()
        response.status_code, body = fake.answer(url, params)
        response.content, response.url = body.encode(), url
        response.ok = response.status_code < 400
        return response

    monkeypatch.setattr(requests.Session, "request", request)
    monkeypatch.setattr("curl_cffi.Curl.perform", lambda *_: pytest.fail("A real request"))
    yfinance.set_tz_cache_location(str(tmp_path / "zones"))
    return fake


def test_prices_are_fetched_only_when_allowed_and_only_once(yahoo):
    with pytest.raises(NeedsDownload):
        Ticker().load(Context())
    assert yahoo.charts == 0
    stream, asked = Ticker().load(ALLOWED), yahoo.charts
    assert len(stream) == 400 - WINDOW and not stream.notes
    assert np.array_equal(Ticker().load(Context()).sets.scores(), stream.sets.scores())
    assert yahoo.charts == asked > 0


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ((403, "<html>Forbidden</html>"), "could not be read"),
        ((500, failure("Internal Server Error")), "failed to serve"),
        ((503, "Will be right back"), "could not be read"),
        ((200, ""), "could not be read"),
        ((429, "Too Many Requests"), "limiting requests"),
        ((404, failure("No data found")), "does not know the ticker “AMD”"),
        ("offline", "could not be reached"),
    ],
)
def test_each_failure_is_named_and_a_retry_asks_again(yahoo, trouble, message, late):
    yahoo.trouble, yahoo.late = trouble, late
    with pytest.raises(InputError, match=message):
        Ticker().load(ALLOWED)
    yahoo.trouble, yahoo.days = None, yahoo.days[:60]
    with pytest.raises(InputError, match="too short: 60 days"):
        Ticker().load(ALLOWED)


def test_dates_without_prices_are_named_and_not_stored(yahoo):
    yahoo.trouble, yahoo.late = (400, failure("Data doesn't exist for startDate")), True
    with pytest.raises(InputError, match="no prices for AMD"):
        Ticker().load(ALLOWED)
    yahoo.trouble, prices, yahoo.prices = None, yahoo.prices, [None] * 400
    with pytest.raises(InputError, match="no prices for AMD"):
        Ticker().load(ALLOWED)
    yahoo.prices = prices
    assert len(Ticker().load(ALLOWED)) == 400 - WINDOW


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ticker": "A B"}, "not a ticker"),
        ({"start": date(2200, 1, 1), "end": date(2201, 1, 1)}, "must come before"),
    ],
)
def test_a_senseless_request_is_not_sent(yahoo, options, message):
    with pytest.raises(InputError, match=message):
        Ticker(**options).load(ALLOWED)
    assert yahoo.charts == 0


def test_a_day_still_being_traded_is_left_out(yahoo):
    today = pd.Timestamp.now("America/New_York").date()
    yahoo.days = pd.date_range(end=today, periods=400)
    stream = Ticker(end=today).load(ALLOWED)
    last = stream.identity["date"].max().date()
    assert 1 <= (today - last).days <= 2 and f"end on {last}" in stream.notes[0]


def test_days_after_the_last_one_asked_for_are_left_out(yahoo):
    end = yahoo.days[-5].date()
    stream = Ticker(end=end).load(ALLOWED)
    assert stream.identity["date"].max().date() == end


def test_days_before_the_first_one_asked_for_are_left_out(yahoo):
    stream = Ticker(start=yahoo.days[5].date()).load(ALLOWED)
    assert len(stream) == 395 - WINDOW


def test_prices_stored_on_their_last_day_are_fetched_again(yahoo, empty_cache):
    Ticker().load(ALLOWED)
    noon = pd.Timestamp("2020-12-31 12:00", tz="America/New_York").timestamp()
    os.utime(next(empty_cache.glob("yahoo-*")), (noon, noon))
    with pytest.raises(NeedsDownload):
        Ticker().load(Context())


def test_days_without_a_price_are_reported(yahoo):
    yahoo.prices[5], yahoo.prices[300], yahoo.prices[301] = 0, None, -1
    stream = Ticker().load(ALLOWED)
    assert len(stream) == 397 - WINDOW
    assert "3 days" in stream.notes[0] and "2010-01-11" in stream.notes[0]
