"""The kernels' cache, on a tiny package. Importing it afresh stands for a new process."""

import importlib
import os
import subprocess
import sys

import numba
import pytest
from numba.core import event

from mvp_core import GCACI
from mvp_core._support.compiled import round_kernel
from tests.mvp_explorer.commands.test_outputs import files_limited_to

HEADER = "from collections import namedtuple\nfrom mvp_core._support.compiled import kernel\n"
FILES = {
    "inner": """
STEP = 1
Pair = namedtuple("Pair", "x y")
@kernel(inline="always")
def bump(x): return x + STEP
""",
    "middle": """
from tiny.inner import bump
@kernel()
def relay(x): return bump(x)
""",
    "outer": """
from tiny import middle
@kernel()
def play(pair): return 10 * middle.relay(pair.x)
""",
}


class Tiny:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "__pycache__"
        folder.mkdir()
        for name, code in FILES.items():
            (folder / f"{name}.py").write_text(HEADER + code)

    def edit(self, old, new):
        inner = self.folder / "inner.py"
        inner.write_text(inner.read_text().replace(old, new))

    def play(self):
        """The kernel's answer, and whether it came from the disk."""
        try:
            play = importlib.import_module("tiny.outer").play
            return play(sys.modules["tiny.inner"].Pair(2, 3)), bool(play.stats.cache_hits)
        finally:
            for name in ("tiny", *(f"tiny.{name}" for name in FILES)):
                sys.modules.pop(name, None)


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    package = Tiny(tmp_path / "tiny")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return package


def test_kernels_run_where_no_folder_can_be_written(tiny, monkeypatch):
    tiny.cache.touch()  # a file in the folder's place stops even root
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tiny.cache))
    assert tiny.play() == tiny.play() == (30, False)


def test_kernels_run_on_a_full_disk(tiny):
    with files_limited_to(10):
        assert tiny.play() == (30, False)


@pytest.mark.slow
@pytest.mark.parametrize(
    "move",
    [
        "del numba.core.caching.FunctionCache",
        "del numba.core.caching.Cache._index_key",
        "del numba.core.cpu._options_mixin._nrt",
        "del numba.core.registry.CPUDispatcher",
    ],
)
def test_a_method_gives_the_same_thresholds_where_numbas_internals_have_moved(move, tmp_path):
    # Numba's own modules need the moved part, so they are loaded first.
    loaded = "import numba; numba.njit(lambda: 1)()"
    program = "import mvp_core; print(mvp_core.GCACI().run([0.3, 0.9, 0.1]).tolist())"
    printed = subprocess.check_output(
        [sys.executable, "-c", f"{loaded}; {move}; {program}"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        text=True,
    )
    assert printed.strip() == str(GCACI().run([0.3, 0.9, 0.1]).tolist())


def test_a_kernel_that_another_calls_is_compiled_once_and_can_be_called_from_python():
    @round_kernel
    def times(x, factor):
        return x * factor

    @numba.njit
    def outer(x):
        return times(x, 2) + times(x, 3)

    with event.install_recorder("numba:compile") as recorder:
        assert outer(1.5) == 7.5
    started = [each.data["dispatcher"].py_func for _, each in recorder.buffer if each.is_start]
    assert started.count(times.py_func) == 1
    assert not times.signatures  # nothing was made for Python to call
    assert times(1.5, 4) == 6


def zero_the_machine_code(content):
    start = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 4
    return content[:start] + bytes(200) + content[start + 200 :]


@pytest.mark.parametrize(
    ("files", "damage"),
    [
        ("*.nbi", lambda content: b""),
        ("*.nbi", lambda content: content[:-20]),
        ("*.nbc", lambda content: content[:-20]),
        ("*.nbc", zero_the_machine_code),
    ],
)
def test_a_damaged_cache_is_mended(tiny, files, damage):
    tiny.play()
    for path in tiny.cache.glob(files):
        path.write_bytes(damage(path.read_bytes()))
    assert [tiny.play(), tiny.play()] == [(30, False), (30, True)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("x + STEP", "x - STEP", (10, False)),
        ("STEP = 1", "STEP = 5", (70, False)),
        ("x y", "y x", (40, False)),
        ("STEP = 1", "STEP = 1\nUNUSED = 5", (30, True)),
    ],
)
def test_a_kernel_is_recompiled_just_when_what_it_calls_has_changed(tiny, old, new, expected):
    tiny.play()
    tiny.edit(old, new)
    assert tiny.play() == expected


def test_old_code_under_a_new_index_is_not_run(tiny):
    """Numba writes the index first, so an interruption can leave this behind."""
    tiny.play()
    old = next(tiny.cache.glob("outer.*.nbc")).read_bytes()
    tiny.edit("STEP = 1", "STEP = 5")
    tiny.play()
    for path in tiny.cache.glob("outer.*.nbc"):
        path.write_bytes(old)
    assert tiny.play() == (70, False)
