"""What a new process says while it compiles. Its clock is a fake, so nothing here is timed."""

import os
import subprocess
import sys

import pytest

from mvp_core._support.compile_notice import KEPT, NOT_KEPT

KERNELS = """
import itertools, os, types
import numba
from mvp_core._support import compile_notice
from mvp_core._support.compiled import kernel, round_kernel

ticks = itertools.count(step=float(os.environ["TICK"]))
compile_notice.time = types.SimpleNamespace(thread_time=lambda: next(ticks))

@round_kernel
def step(x): return x + 1
@kernel()
def first(x): return step(x)
@kernel()
def second(x): return 2 * x
@numba.njit
def foreign(x): return 3 * x

def both(): return first(1) + second(1)
"""
BOTH = "print(kernels.both())"

pytestmark = pytest.mark.slow


@pytest.fixture
def said(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)

    def lines_on_standard_error(program, tick=10, **variables):
        done = subprocess.run(
            [sys.executable, "-W", "error::UserWarning", "-c", f"import kernels; {program}"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": "cache", "TICK": str(tick)} | variables,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stdout) == (0, "4\n"), done.stderr
        return done.stderr.splitlines()

    return lines_on_standard_error


def test_it_is_said_once_and_not_when_the_kernels_come_from_the_disk(said):
    assert said(BOTH) == [KEPT]
    assert said(BOTH) == []


def test_a_blink_goes_unmentioned(said):
    assert said(BOTH, tick=0.01) == []


def test_short_waits_add_up(said):
    # Each version takes two ticks.
    program = "[kernels.second(x) for x in (1.0, True, 1j)]; print(kernels.second(2))"
    assert said(program, tick=0.2) == [KEPT]


def test_other_peoples_kernels_go_unmentioned(said):
    assert said("print(kernels.foreign(1) + 1)") == []


def test_workers_say_nothing(said):
    work = "joblib.Parallel(2)(joblib.delayed(kernels.both)() for _ in range(2))"
    assert said(f"import joblib; print({work}[0])") == []


def test_it_does_not_say_once_where_no_folder_can_be_written(said, tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in the folder's place stops even root
    folders = dict.fromkeys(("NUMBA_CACHE_DIR", "HOME", "XDG_CACHE_HOME"), str(blocked))
    assert said(BOTH, **folders) == [NOT_KEPT]
