import os
import signal
import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest
from joblib import parallel_config

import mvp_explorer as mx
from mvp_core import InputError
from mvp_explorer.plugins.loading import load_plugin
from tests.conftest import ROOT

MINE = ROOT / "examples/mine.py"


def of_the_example():
    methods = ["Tracker", "mvp", "aci"]
    return mx.sweep("shops", methods, {"spread": [1, 3], "step": [0.01, 0.1]}, 3, rounds=400)


@pytest.fixture
def here():
    with parallel_config(n_jobs=1):
        yield


def test_each_row_is_a_run_and_the_summary_and_differences_follow_from_the_rows(here):
    load_plugin(MINE)
    study = of_the_example()
    runs = study.runs.set_index(["method", "spread", "step", "seed"]).sort_index()
    single = mx.run("shops", ["Tracker", "mvp"], rounds=400, spread=3, step=0.1, seed=2).summary
    for method, figures in single.iterrows():
        assert runs.loc[(method, 3, 0.1, 2)].to_dict() == figures[runs.columns].to_dict()
    own, rival = (runs.loc[(name, 3, 0.1), "mean_width"].to_numpy() for name in ("Tracker", "aci"))
    for table, widths in ((study.summary, own), (study.differences("aci"), own - rival)):
        row = table.sort_index().loc[("Tracker", 3, 0.1)]
        expected = (3, widths.mean(), widths.std(ddof=1) / np.sqrt(3))
        assert (row.seeds, row.mean_width, row.mean_width_se) == pytest.approx(expected)
    assert set(study.differences().index.get_level_values("method")) == {"mvp", "aci"}
    assert "±" in repr(study) and "<table" in study._repr_html_()


def test_a_seed_redraws_simulated_data_unless_told_not_to():
    def spread(data, **options):
        return mx.sweep(data, "split", seeds=3, **options).summary.loc["split", "mean_width_se"]

    assert spread("drift", rounds=300) > 0 == spread("drift", rounds=300, redraw=False)
    assert spread("flights") == 0


def test_the_number_of_rounds_makes_a_stream_of_that_length():
    runs = mx.sweep("drift", "split", {"rounds": [100, 9000]}, seeds=1).runs
    for row in runs.itertuples():
        assert row.coverage == mx.run("drift", "split", rounds=row.rounds).summary.coverage.iloc[0]


def test_the_scenario_grows_to_hundreds_of_groups_and_any_two_knobs_go_together():
    vary = {"extra_groups": np.array([0, 300]), "gamma": [0.01, 0.1]}
    study = mx.sweep("scenario", ["aci", "mvp"], vary, seeds=2, rounds=600, traits=[], events=[])
    lowest = study.summary.sort_index().loc[("mvp", slice(None), 0.01), "lowest_group"]
    assert lowest.iloc[1] < lowest.iloc[0] - 0.03
    assert study.plot().data[0].z.shape == (2, 2)


@pytest.mark.parametrize("vary", [{}, {"m": None}, {"m": [5, 9], "eta": [0.1, 1]}])
def test_a_plot_has_no_title(vary):
    figure = mx.sweep("scenario", vary=vary, seeds=2, rounds=300).plot("mean_width")
    assert figure.layout.title.text is None and "Mean width (units of y)" in figure.to_json()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"vary": {"m": 5}}, "must be a list of numbers"),
        ({"vary": {"m": [1]}}, "m: must be greater"),
        ({"vary": {"lr": [0.1]}}, "None of the chosen methods"),
        ({"vary": {"colour": [1]}}, "Cannot sweep “colour”"),
        ({"vary": {"rounds": [300], "length": [400]}}, "varied twice"),
        ({"seeds": 0}, "seeds must be"),
    ],
)
def test_a_bad_study_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        mx.sweep("drift", **keywords)


def test_own_code_goes_to_other_processes_unless_it_cannot_be_copied(tmp_path):
    def noted(seed=0):
        (tmp_path / str(os.getpid())).touch()
        return {"score": np.random.default_rng(seed).random(100)}

    lock = threading.Lock()

    def locked(seed=0):
        with lock:
            return noted(seed)

    in_threads = mx.sweep(locked, "mvp", seeds=4).runs
    assert [file.name for file in tmp_path.iterdir()] == [str(os.getpid())]
    with parallel_config(n_jobs=2):
        assert mx.sweep(noted, "mvp", seeds=4).runs.equals(in_threads)
    assert len(list(tmp_path.iterdir())) > 1


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results():
    from distributed import Client, LocalCluster

    load_plugin(MINE)
    with parallel_config(n_jobs=1):
        expected = [of_the_example(), mx.sweep(ROOT / "docs/tutorial/deliveries.csv", seeds=2)]
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        warnings.catch_warnings(action="ignore"),
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
        parallel_config(backend="dask"),
    ):
        found = [of_the_example(), mx.sweep(ROOT / "docs/tutorial/deliveries.csv", seeds=2)]
        played = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(played.values()) >= 5  # a job for each seed
    assert all(one.runs.equals(other.runs) for one, other in zip(found, expected, strict=True))


ENDLESS = """
import runpy, signal, sys
import mvp_explorer as mx
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_path(sys.argv[1])
try:
    mx.sweep("scenario", [sys.argv[2]], seeds=100_000)
except KeyboardInterrupt:
    print(len(mx.sweep("scenario", [sys.argv[2]], seeds=2).runs))
"""


@pytest.mark.slow
@pytest.mark.parametrize("method", ["mvp", "Tracker"])
def test_it_shows_its_progress_and_ctrl_c_stops_it_and_no_later_one(method):
    command = [sys.executable, "-c", ENDLESS, MINE, method]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            shown = b""
            while b"/100000" not in shown and process.poll() is None:
                shown += process.stderr.read1()
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=120)[0] == b"2\n"
        finally:
            process.kill()
