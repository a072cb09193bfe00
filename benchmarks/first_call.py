"""The first result in a new process, before and after the kernels are compiled."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.timing import Measurements

_REPEATS = 3
_TABLE = """
import numpy as np, pandas as pd
rng = np.random.default_rng(0)
table = pd.DataFrame({"predicted": rng.normal(size=4000), "shop": rng.integers(3, size=4000)})
table["actual"] = table["predicted"] + rng.normal(size=4000) * (1 + table["shop"])
past, later = table[:2000], table[2000:]
"""
_CALIBRATOR = f"""{_TABLE}
from mvp_core import Calibrator
calibrator = Calibrator(delta=0.1, groups=["shop"])
calibrator.fit(past, "predicted", "actual")
calibrator.replay(later, "predicted", "actual")
"""
_MAPIE = f"""{_TABLE}
from mapie.regression import SplitConformalRegressor
from sklearn.linear_model import LinearRegression
model = LinearRegression().fit(past[["predicted"]], past["actual"])
mapie = SplitConformalRegressor(model, confidence_level=0.9, prefit=True)
mapie.conformalize(past[["predicted"]], past["actual"])
mapie.predict_interval(later[["predicted"]])
"""
_PICTURE = """
import mvp_explorer as mx
from mvp_explorer.views.explore.page import View, page
page(mx.run("flights")._result, "Overview", View())
"""


def rows() -> Measurements:
    for what, program in (
        ("A first `Calibrator`, on 4,000 rows", _CALIBRATOR),
        ("Explore's first picture of the flights", _PICTURE),
    ):
        empty, warm = _twice(program)
        yield f"{what}, with empty caches", f"{empty:.1f} s"
        yield "The same in the next process", f"{warm:.1f} s"
    yield "MAPIE's first intervals, on the same 4,000 rows", f"{_twice(_MAPIE)[1]:.1f} s"


def _twice(program: str) -> tuple[float, float]:
    """The median seconds of a process that finds the caches empty, and of the one after it."""
    first = []
    second = []
    for _ in range(_REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            first.append(_seconds(program, Path(folder)))
            second.append(_seconds(program, Path(folder)))
    return median(first), median(second)


def _seconds(program: str, folder: Path) -> float:
    """With Python's start and the imports."""
    caches = {"NUMBA_CACHE_DIR": str(folder / "numba"), "MVP_EXPLORER_CACHE": str(folder / "data")}
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", program], env=os.environ | caches, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - started
