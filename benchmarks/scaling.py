"""Time, memory and the page's payload on streams ten times apart in length."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.timing import Measurements, seconds
from mvp_core import LabelCalibrator
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run_on
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.page import VIEWS, View


def _label_sets(classes: int) -> Callable[[], object]:
    rng = np.random.default_rng(0)
    probabilities = rng.dirichlet(np.ones(classes), 21_000)
    truth = rng.integers(classes, size=len(probabilities))
    calibrator = LabelCalibrator(classes=range(classes))
    return lambda: calibrator.fit(None, probabilities[:1000], truth[:1000]).replay(
        None, probabilities[1000:], truth[1000:]
    )


def rows() -> Measurements:
    few, many = seconds(_label_sets(10), _label_sets(100), repeats=5)
    measured = f"{many / few:.1f}× ({many:.2f} s)"
    yield "Label sets, 100 protected classes against 10", measured
    streams = [data_set("drift", length=length).load(Context()) for length in (200_000, 2_000_000)]
    for method in ("mvp", "aci", "split"):
        short, long = seconds(*(partial(run_on, s, Settings(methods=(method,))) for s in streams))
        measured = f"{long / short:.1f}× ({long:.2f} s)"
        yield f"Time of `{method}`, 2,000,000 against 200,000 rounds", measured
    peaks = []
    payloads = []
    for stream in streams:
        tracemalloc.start()
        payloads.append(len(to_json(VIEWS["Overview"](run_on(stream, Settings()), View()))))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    memory = f"{peaks[1] / peaks[0]:.1f}× ({peaks[1] >> 20} MB)"
    yield "Peak memory of a run and its charts, the same", memory
    sizes = f"{payloads[1] / payloads[0]:.2f}× ({payloads[1] >> 10} kB)"
    yield "The page’s payload, the same", sizes
