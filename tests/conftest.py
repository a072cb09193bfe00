import json
import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

from mvp_explorer.commands import cli
from tests.pages import driver

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # Not in pyproject.toml, since the wheel is tested without that file.
    config.addinivalue_line("markers", "slow: left out of `make test-quick`")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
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
    folder = ROOT / os.environ.get("MVP_SHARED", "../shared")
    if not folder.is_dir():
        pytest.skip("The reference data is absent; set MVP_SHARED to its folder.")
    return folder


@pytest.fixture(scope="session")
def browser():
    if not driver.chromium_path():
        pytest.skip("No Chromium was found; install it, or name it in MVP_BROWSER.")
    with driver.chromium() as launched:
        yield launched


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
