import json
import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

from mvp_explorer.commands import cli
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.export.offline.explore import explore_file
from tests.pages import driver

ROOT = Path(__file__).parents[1]
SHARED = ROOT / os.environ.get("MVP_SHARED", "../shared")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # Not in pyproject.toml, since the wheel is tested without that file.
    config.addinivalue_line("markers", "slow: left out of `make test-quick`")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    # Without the reference data, as in a stranger's clone, the tests that need it may skip.
    if report.skipped and os.environ.get("CI") and SHARED.is_dir():
        report.outcome, report.longrepr = "failed", f"CI allows no skips: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _sealed(tmp_path_factory):
    """A cache of the tests' own, and no host but this one."""
    resolve = socket.getaddrinfo

    def local_only(host, *arguments, **options):
        assert host in ("localhost", "127.0.0.1", None), f"A test tried to reach {host}"
        return resolve(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MVP_EXPLORER_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("NO_PROXY", "localhost,127.0.0.1")
        patch.setattr(socket, "getaddrinfo", local_only)
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MVP_EXPLORER_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("The reference data is absent; set MVP_SHARED to its folder.")
    return SHARED


@pytest.fixture(scope="session")
def browser():
    if not driver.chromium_path():
        pytest.skip("No Chromium was found; install it, or name it in MVP_BROWSER.")
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def explore_html(tmp_path_factory):
    """The flights as one file, with few stops."""
    stops = {"delta": [0.1, 0.2], "m": [40, 1000, 5], "r": [1000, 1], "eta": [None, 1000]}
    path = tmp_path_factory.mktemp("explore") / "explore.html"
    path.write_bytes(explore_file(run(LANDING), stops).html)
    return path


@pytest.fixture(scope="session")
def learn_html(tmp_path_factory):
    path = tmp_path_factory.mktemp("learn") / "learn.html"
    assert cli.main(["export", "--page", "learn", "--out", str(path)]) == 0
    return path


class Command:
    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, *arguments):
        status = cli.main(list(map(str, arguments)))
        printed = self.capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"), parse_constant=pytest.fail)

    def refusal(self, *arguments):
        status = cli.main(list(map(str, arguments)))
        printed = self.capsys.readouterr()
        assert (status, printed.out, printed.err.count("\n")) == (2, "", 1), printed
        return printed.err

    def refusal_if_any(self, *arguments):
        status = cli.main([*map(str, arguments), "--method", "split"])
        printed = self.capsys.readouterr()
        assert status in (0, 2), printed.err
        return printed.err if status else ""


@pytest.fixture
def command(capsys, monkeypatch):
    # On a busy machine, a line of progress would come before the message that is tested.
    monkeypatch.setattr("mvp_explorer.commands.console._QUIET_SECONDS", float("inf"))
    return Command(capsys)
