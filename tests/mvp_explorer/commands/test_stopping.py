"""Ctrl-C, and running out of memory or disk."""

import signal
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from mvp_explorer.commands import cli
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.data.source import Context
from tests.conftest import ROOT

# The program as it is installed, but with an accident on its first import of a module.
PROGRAM = """
import ctypes, signal, sys, time

def ctrl_c():
    signal.raise_signal(signal.SIGINT)

def ctrl_c_in_a_callback():  # as in Numba's compiler, where the exception is swallowed
    ctypes.CFUNCTYPE(None)(ctrl_c)()
    time.sleep(60)

def ctrl_c_in_an_extension():
    try:
        ctrl_c()
    except KeyboardInterrupt:
        raise ImportError("initialization failed") from None

def no_memory():
    raise MemoryError

class Accident:
    def find_spec(self, name, *rest):
        if name == "{module}":
            {accident}()

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Accident())
from mvp_explorer.commands.cli import program
sys.exit(program())
"""
SWEEP = ("sweep", "--data", "sorted", "--method", "aci", "--vary", "gamma", "--seeds", "2")


def launch(module, accident, *arguments):
    program = PROGRAM.format(module=module, accident=accident)
    done = subprocess.run(
        [sys.executable, "-c", program, *arguments],
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=40,
    )
    return done.returncode, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "accident", "arguments"),
    [
        ("numpy", "ctrl_c", ["warm"]),
        ("numpy", "ctrl_c_in_a_callback", ["warm"]),
        ("numpy", "ctrl_c_in_an_extension", ["warm"]),
        ("streamlit", "ctrl_c", []),
        ("joblib.parallel", "ctrl_c", SWEEP),
    ],
)
def test_ctrl_c_is_one_line_and_status_130(module, accident, arguments):
    assert launch(module, accident, *arguments) == (
        128 + signal.SIGINT,
        "mvp-explorer: Interrupted.\n",
    )


def test_no_memory_to_start_is_one_line():
    status, message = launch("numpy", "no_memory", "warm")
    assert (status, message.count("\n")) == (2, 1) and "out of memory" in message


def too_large(*arguments, **options):
    return np.empty(2**60, np.uint8)


def test_running_out_of_memory_in_a_sweeps_thread_is_named(command, monkeypatch):
    monkeypatch.setattr("mvp_explorer.experiments.run.play", too_large)
    assert "out of memory" in command.refusal(*SWEEP)


def test_running_out_of_memory_in_a_pages_job_is_named():
    job = Job("key")
    job.perform(too_large, Context())
    assert "out of memory" in str(job.error)


def test_a_library_that_cannot_be_loaded_for_lack_of_memory_is_named(command, monkeypatch):
    def load(options):
        try:
            raise OSError("libllvmlite.so: failed to map segment from shared object")
        except OSError:
            raise OSError("Could not find/load shared object file") from None

    monkeypatch.setattr("mvp_explorer.commands.warm.execute", load)
    assert "out of memory" in command.refusal("warm")


@pytest.mark.parametrize("fault", [RuntimeError("a bug"), ValueError("a bug")], ids=repr)
def test_a_fault_of_our_own_is_logged_and_blamed_on_neither_the_user_nor_memory(
    fault, monkeypatch, capsys, tmp_path
):
    def fail(options):
        raise fault

    monkeypatch.setattr("mvp_explorer.commands.warm.execute", fail)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert cli.main(["warm"]) == 1
    (log,) = tmp_path.iterdir()
    assert capsys.readouterr().err == (
        "mvp-explorer: Sorry, MVP Explorer ran into a fault of its own. "
        f"The details are in {log}.\n"
    )
    assert "Traceback" in log.read_text() and "a bug" in log.read_text()


def test_a_failure_to_print_is_named(command, monkeypatch):
    def flush():
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("mvp_explorer.commands.warm.execute", lambda options: None)
    monkeypatch.setattr(sys, "stdout", SimpleNamespace(write=len, flush=flush))
    assert command.refusal("warm") == "mvp-explorer: No space left on device.\n"
