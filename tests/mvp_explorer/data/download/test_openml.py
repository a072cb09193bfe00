"""scikit-learn's real loader, against a local fake of OpenML."""

import hashlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.request import urlopen

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.airfoil import Airfoil
from mvp_explorer.datasets.income import Income
from mvp_explorer.datasets.state_shift import StateShift
from sklearn.datasets import _openml as loader

from mvp_core.errors import InputError
from mvp_explorer.data.download import openml
from mvp_explorer.data.source import Context, NeedsDownload

ALLOWED = Context(may_download=True)
HOST = "https://www.openml.org"
AIRFOIL = Airfoil(origin="download")


def arff(table):
    header = "".join(f"@ATTRIBUTE {name} NUMERIC\n" for name in table)
    return f"@RELATION fake\n{header}@DATA\n{table.to_csv(index=False, header=False)}".encode()


def census(rows=9000):
    rng = np.random.default_rng(0)
    people = {"AGEP": rng.integers(18, 70, rows), "SEX": rng.integers(1, 3, rows)}
    people |= {"RAC1P": rng.choice([1, 2, 6], rows), "ST": rng.choice([6, 42, 48], rows)}
    return pd.DataFrame(people).assign(PINCP=rng.lognormal(10, 1, rows))


def metadata(table, content):
    """The answers about a data set's description, features and qualities, in one."""
    about = {"url": f"{HOST}/file", "md5_checksum": hashlib.md5(content).hexdigest()}
    features = [
        {"name": name, "data_type": "nominal" if name in ("SEX", "RAC1P", "ST") else "numeric"}
        | {"is_target": str(name == "x0").lower(), "number_of_missing_values": "0"}
        | {"is_ignore": "false", "is_row_identifier": "false"}
        for name in table
    ]
    about |= {"status": "active", "format": "ARFF", "description": ""}
    return {"data_set_description": about, "data_features": {"feature": features}}


class FakeOpenML(BaseHTTPRequestHandler):
    def do_GET(self):
        server, is_file = self.server, self.path == "/file"
        server.downloads += is_file
        if server.trouble == "refusing" or (server.trouble, server.downloads) == ("once", 1):
            return self.send_error(503)
        if server.trouble == "withdrawn":
            return self.send_error(412)
        body = arff(server.table)
        if not is_file:
            body = json.dumps(metadata(server.table, body)).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if is_file and server.trouble == "stalling":
            server.released.wait(30)
        spoiled = {"cut": body[:-99], "damaged": body[::-1]} if is_file else {"portal": b"<html>"}
        return self.wfile.write(spoiled.get(server.trouble, body))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def service(monkeypatch, empty_cache):
    with ThreadingHTTPServer(("127.0.0.1", 0), FakeOpenML) as server:
        server.trouble, server.downloads, server.released = None, 0, threading.Event()
        server.table = pd.DataFrame(np.random.default_rng(0).random((1503, 6))).add_prefix("x")

        def open_locally(request):
            assert request.full_url.startswith(HOST)
            return urlopen(f"http://127.0.0.1:{server.server_port}{request.selector}")

        monkeypatch.setattr(loader, "urlopen", open_locally)
        monkeypatch.setattr(loader, "time", SimpleNamespace(sleep=lambda seconds: None))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.released.set()
        for thread in threading.enumerate():  # none may outlive the fake
            if thread.name == "openml":
                thread.join()
        server.shutdown()


def test_a_passing_failure_is_retried_and_the_table_arrives_as_it_is(service, recwarn):
    service.trouble = "once"
    pd.testing.assert_frame_equal(openml.fetch(1, "It", set(), ALLOWED), service.table)
    assert service.downloads == 2 and not recwarn.list


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("stalling", "sent nothing for"),
        ("refusing", "HTTP 503"),
        ("withdrawn", "does not have data set 44957"),
        ("cut", "damaged"),
        ("damaged", "damaged"),
        ("portal", "unreadable"),
    ],
)
def test_a_failed_download_is_explained_and_spoils_nothing(service, monkeypatch, trouble, message):
    service.trouble = trouble
    with monkeypatch.context() as patch, pytest.raises(InputError, match=message):
        patch.setattr(openml, "TIMEOUT", 0.2 if trouble == "stalling" else 30)
        AIRFOIL.load(ALLOWED)
    with pytest.raises(NeedsDownload):
        AIRFOIL.load(Context())
    service.trouble = None
    assert not AIRFOIL.load(ALLOWED).stand_in
    assert len(AIRFOIL.load(Context())) == 752


def test_being_offline_is_explained(service):
    service.shutdown()
    service.server_close()
    with pytest.raises(InputError, match="could not be reached"):
        AIRFOIL.load(ALLOWED)


def test_a_page_that_reruns_takes_up_the_download_under_way(service):
    def rerun(share, text):
        if service.downloads:
            raise InterruptedError

    service.trouble = "stalling"
    with pytest.raises(InterruptedError):
        AIRFOIL.load(Context(rerun, may_download=True))
    service.released.set()
    assert len(AIRFOIL.load(ALLOWED)) == 752 and service.downloads == 1


def test_the_census_download_is_checked_and_serves_both_experiments(service):
    with pytest.raises(InputError, match="lacks AGEP"):
        Income(origin="download").load(ALLOWED)
    service.table, shares = census(), []
    context = Context(lambda share, text: shares.append(share), may_download=True)
    assert "OpenML" in Income(origin="download").load(context).source
    assert shares[0] == 0 and shares[-1] == 1
    assert "California to Pennsylvania" in StateShift(origin="download").load(Context()).title
