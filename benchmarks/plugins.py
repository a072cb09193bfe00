"""What the engine adds to a method in plain Python, and what a second core gives a sweep of it."""

from pathlib import Path

from joblib import parallel_config

import mvp_explorer as mx
from benchmarks.timing import Measurements, seconds
from mvp_explorer.experiments.run import MethodRun, run
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.plugins.loading import load_plugin
from mvp_explorer.plugins.methods import OWN_METHODS

_EXAMPLE = Path(__file__).parents[1] / "examples/mine.py"


def rows() -> Measurements:
    load_plugin(_EXAMPLE)
    settings = PRESETS["scenario"].with_options({"rounds": 20_000}).changed(methods=("Tracker",))
    setup = run(settings).setup
    scores = setup.log.scores.tolist()
    membership = setup.log.membership

    def bare_loop() -> None:
        method = OWN_METHODS["Tracker"].cls(n_groups=membership.shape[1])
        thresholds = []
        for score, groups in zip(scores, membership, strict=True):
            threshold = float(method.predict(groups))  # as the engine does; NumPy's are slower
            method.update(score, threshold, groups)
            thresholds.append(threshold)

    ours, bare = seconds(lambda: MethodRun.play("Tracker", setup, settings), bare_loop, repeats=21)
    measured = f"{ours / bare:.2f}× ({1e6 * bare / len(scores):.1f} µs a round, bare)"
    yield "A plug-in in the engine, against a bare loop", measured

    def study(cores: int) -> None:
        with parallel_config(n_jobs=cores):
            mx.sweep("shops", ["Tracker", "mvp", "aci"], {"spread": [1, 2, 4]}, seeds=20)

    one, two = seconds(lambda: study(1), lambda: study(2))
    measured = f"{one / two:.2f}× ({two:.1f} s)"
    yield "A sweep of it, two cores against one", measured
