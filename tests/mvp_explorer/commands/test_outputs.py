import os
import resource
import stat
from contextlib import contextmanager

import pytest

from mvp_core._support.files import write_files
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log

RUN = ("run", "log.csv", "--method", "aci")
SWEEP = ("sweep", "log.csv", "--method", "aci", "--vary", "gamma=0.01", "--seeds", 1, "--jobs", 1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_bytes(as_csv(forecast_log()))
    (tmp_path / "old.csv").write_bytes(b"yesterday")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("start", [RUN, SWEEP])
def test_a_failed_write_names_the_file_and_keeps_the_old_one(command, folder, start):
    command(*start)
    before = contents(folder)
    with files_limited_to(50):
        message = command.refusal(*start, "--out", "old.csv")
    assert "old.csv: File too large" in message and contents(folder) == before


def test_if_one_output_fails_none_is_replaced(folder):
    before = contents(folder)
    with files_limited_to(50), pytest.raises(OSError, match=r"new\.csv"):
        write_files({folder / "old.csv": b"fits", folder / "new.csv": bytes(51)})
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("new.csv", "new.csv"),
        ("new.csv", "inner/../new.csv"),
        ("new.csv", "NEW.csv"),
        ("new.csv", "to-new.csv"),
        ("old.csv", "hard.csv"),
    ],
)
def test_two_outputs_cannot_share_a_file(command, folder, first, second):
    (folder / "inner").mkdir()
    (folder / "to-new.csv").symlink_to("new.csv")
    (folder / "hard.csv").hardlink_to("old.csv")
    before = contents(folder)
    assert "--out and --groups-out" in command.refusal(*RUN, "--out", first, "--groups-out", second)
    assert contents(folder) == before


@pytest.mark.parametrize("start", [RUN, SWEEP])
@pytest.mark.parametrize("flag", ["--settings", "--labels"])
def test_no_input_is_overwritten(command, folder, start, flag):
    (folder / "old.csv").write_text(storage.to_json(Settings()), encoding="utf-8")
    assert "old.csv is an input" in command.refusal(*start, flag, "old.csv", "--out", "old.csv")


def test_a_folder_is_refused_before_the_work(command, folder):
    (folder / "out.csv").mkdir()
    assert "is a folder" in command.refusal(*RUN, "--score", "absent", "--out", "out.csv")


def test_links_and_permissions_survive(command, folder):
    (folder / "old.csv").chmod(0o660)
    (folder / "link.csv").symlink_to("old.csv")
    command(*RUN, "--out", "link.csv", "--groups-out", "new.csv")
    assert (folder / "link.csv").is_symlink() and b"aci_covered" in contents(folder)["old.csv"]
    assert stat.S_IMODE((folder / "old.csv").stat().st_mode) == 0o660
    assert (folder / "new.csv").stat().st_mode == (folder / "log.csv").stat().st_mode


def test_a_pipe_is_written_to_and_stays_a_pipe(command, folder):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        command(*RUN, "--groups-out", "pipe")
        command(*RUN, "--groups-out", "new.csv")
        assert pipe.read() == contents(folder)["new.csv"] and (folder / "pipe").is_fifo()
