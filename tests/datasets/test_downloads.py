"""The real loading code, against fakes of Yahoo Finance and OpenML."""

import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
import requests
import yfinance

from datasets import openml, ticker
from datasets.airfoil import Airfoil
from datasets.income import Income
from datasets.source import Context, NeedsDownload
from datasets.state_shift import StateShift

ALLOWED = Context(may_download=True)


def chart(days):
    stamps = pd.bdate_range("2010-01-04 14:30", periods=days).as_unit("s").astype(int).tolist()
    prices = (50 * np.exp(np.random.default_rng(0).normal(0, 0.01, days).cumsum())).tolist()
    session = {"timezone": "EST", "start": stamps[-1], "end": stamps[-1] + 1, "gmtoffset": -18000}
    meta = {
        **{"currency": "USD", "instrumentType": "EQUITY", "priceHint": 2, "validRanges": ["1d"]},
        **{"exchangeTimezoneName": "America/New_York", "regularMarketTime": stamps[-1]},
        "currentTradingPeriod": dict.fromkeys(["pre", "regular", "post"], session),
    }
    quote = dict.fromkeys(["open", "high", "low", "close"], prices) | {"volume": [1] * days}
    indicators = {"quote": [quote], "adjclose": [{"adjclose": prices}]}
    return {
        "result": [{"meta": meta, "timestamp": stamps, "indicators": indicators}],
        "error": None,
    }


class FakeYahoo(requests.Session):
    """Answers every request itself, by the ticker asked for."""

    charts = 0
    trouble = None

    def request(self, method, url, **options):
        if self.trouble == "offline":
            raise requests.ConnectionError("no route")
        status, body = 200, "crumb"
        if self.trouble == "limited":
            status, body = 429, "Too Many Requests"
        elif "/chart/" in url and "NOPE" not in url:
            self.charts += 1
            body = json.dumps({"chart": chart(60 if "YOUNG" in url else 600)})
        elif "/finance/" in url:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            status, body = 404, json.dumps({"chart": {"result": None, "error": error}})
        response = requests.Response()
        response.status_code, response._content, response.url = status, body.encode(), url
        return response


@pytest.fixture
def yahoo(monkeypatch, empty_cache, tmp_path):
    session = FakeYahoo()
    yfinance.set_tz_cache_location(str(tmp_path / "zones"))
    monkeypatch.setattr(ticker, "new_session", lambda: session)
    return session


def test_prices_are_fetched_only_when_allowed_and_only_once(yahoo):
    with pytest.raises(NeedsDownload):
        ticker.Ticker().load(Context())
    assert yahoo.charts == 0
    stream, asked = ticker.Ticker().load(ALLOWED), yahoo.charts
    assert len(stream) == 600 - 251
    assert np.array_equal(ticker.Ticker().load(Context()).sets.scores(), stream.sets.scores())
    assert yahoo.charts == asked > 0


@pytest.mark.parametrize(
    ("symbol", "trouble", "message"),
    [
        ("NOPE", None, "does not know the ticker “NOPE”"),
        ("YOUNG", None, "history is too short"),
        ("BUSY", "limited", "limiting requests"),
        ("AWAY", "offline", "could not be reached"),
        ("A B", None, "not a ticker"),
    ],
)
def test_each_failure_of_yahoo_has_its_own_message(yahoo, symbol, trouble, message):
    yahoo.trouble = trouble
    with pytest.raises(ValueError, match=message):
        ticker.Ticker(ticker=symbol).load(ALLOWED)


def arff(table):
    header = "".join(f"@ATTRIBUTE {name} NUMERIC\n" for name in table)
    return f"@RELATION fake\n{header}@DATA\n{table.to_csv(index=False, header=False)}".encode()


def census(rows=9000):
    rng = np.random.default_rng(0)
    people = {"AGEP": rng.integers(18, 70, rows), "SEX": rng.integers(1, 3, rows)}
    people |= {"RAC1P": rng.choice([1, 2, 6], rows), "ST": rng.choice([6, 42, 48], rows)}
    return pd.DataFrame(people).assign(PINCP=rng.lognormal(10, 1, rows))


class FakeOpenML(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        if server.trouble == "slow":
            return time.sleep(0.5)
        if server.trouble == "refusing":
            return self.send_error(503)
        body = server.content
        if self.path != "/file":
            about = {"url": f"{server.url}/file", "md5_checksum": hashlib.md5(body).hexdigest()}
            body = json.dumps({"data_set_description": about}).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        spoiled = {"cut": body[:-99], "damaged": body[::-1]} if self.path == "/file" else {}
        return self.wfile.write(spoiled.get(server.trouble, body))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def service(monkeypatch, empty_cache):
    with ThreadingHTTPServer(("127.0.0.1", 0), FakeOpenML) as server:
        server.url, server.trouble = f"http://127.0.0.1:{server.server_port}", None
        server.content = arff(
            pd.DataFrame(np.random.default_rng(0).random((1503, 6))).add_prefix("x")
        )
        monkeypatch.setattr(openml, "API", server.url)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("slow", "did not answer"),
        ("refusing", "HTTP 503"),
        ("cut", "broke off"),
        ("damaged", "damaged"),
    ],
)
def test_a_failed_download_is_explained_and_spoils_nothing(service, monkeypatch, trouble, message):
    source, service.trouble = Airfoil(origin="download"), trouble
    with monkeypatch.context() as patch, pytest.raises(ValueError, match=message):
        patch.setattr(openml, "TIMEOUT", 0.2 if trouble == "slow" else 30)
        source.load(ALLOWED)
    with pytest.raises(NeedsDownload):
        source.load(Context())
    service.trouble = None
    assert not source.load(ALLOWED).stand_in
    assert len(source.load(Context())) == 752


def test_being_offline_is_explained(service):
    service.shutdown()
    service.server_close()
    with pytest.raises(ValueError, match="could not be reached"):
        Airfoil(origin="download").load(ALLOWED)


def test_the_census_download_is_checked_and_serves_both_experiments(service):
    with pytest.raises(ValueError, match="lacks AGEP"):
        Income(origin="download").load(ALLOWED)
    service.content, shares = arff(census()), []
    context = Context(lambda share, text: shares.append(share), may_download=True)
    assert "OpenML" in Income(origin="download").load(context).source
    assert shares[0] == 0 and shares[-1] == 1
    assert "California to Pennsylvania" in StateShift(origin="download").load(Context()).title
