import json
import os
import shutil
import subprocess
import sys
import time
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

import mvp_explorer as mx
from mvp_core import MVP, Calibrator, InputError
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import compare, storage
from mvp_explorer.experiments.figures import faults_in, table_of
from mvp_explorer.experiments.run import rerun, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.loading import load_plugin
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.compare.page import VIEWS as COMPARE_VIEWS
from mvp_explorer.views.compare.page import Selection, compare_grid
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import VIEWS, page
from mvp_explorer.views.explore.sliders import moved
from tests.conftest import ROOT

MINE = ROOT / "examples/mine.py"
SHORT = Settings(data=data_set("scenario", rounds=500))
FAULTY = """\
import mvp_explorer as mx

@mx.method
class Fragile:
    def __init__(self, step=0.5):
        self.step = step

    def predict(self, groups):
        return 0.5

    def update(self, score, threshold, groups):
        1 / (self.step < 0.9)

@mx.dataset
def broken(seed=0):
    return {}["actual"]
"""


class Constant:
    def predict(self, groups):
        return 0.5

    def update(self, score, threshold, groups):
        pass


@pytest.fixture
def faulty(tmp_path):
    (tmp_path / "faulty.py").write_text(FAULTY)
    return tmp_path / "faulty.py"


def test_the_decorators_leave_their_class_and_function_as_they_are(tmp_path):
    before = dict(vars(Constant))
    assert mx.method(Constant) is Constant and vars(Constant) == before
    assert mx.dataset(name="rows")(table := lambda: None) is table and not vars(table)
    log = pd.DataFrame({"y": np.arange(50.0), "p": 0.0})
    with pytest.raises(InputError, match="holds no code"):
        Calibrator(method=Constant).fit(log, "p", "y").save(tmp_path / "saved.json")


def test_the_command_runs_and_sweeps_both_and_a_sweeps_row_is_a_run(command):
    flags = ["--plugin", MINE, "--method", "Tracker", "--data", "shops", "--set", "step=0.1"]
    flags += ["--set", "rounds=600"]
    single = command.json("run", *flags, "--set", "spread=4")["methods"]["Tracker"]
    runs = command.json("sweep", *flags, "--vary", "spread=1,4", "--seeds", 1, "--jobs", 1)["runs"]
    assert [row["spread"] for row in runs] == [1, 4]
    assert runs[1]["mean_width"] == single["mean_width"] != runs[0]["mean_width"]
    usual = command.json(*flags[:2], "run", *flags[2:6], "--set", "rounds=600", "--set", "spread=4")
    assert usual["methods"]["Tracker"]["mean_width"] != single["mean_width"]


def test_the_example_plays_as_gcaci_does_on_every_view():
    load_plugin(MINE)
    result = run(Settings(data=data_set("flights"), methods=("Tracker", "gcaci")))
    own, built_in = (each.scored.thresholds for each in result.runs.values())
    assert own == pytest.approx(built_in)
    assert all("Tracker" in to_json(page(result, name, View())) for name in VIEWS)


@pytest.mark.parametrize("horizon", [0, 7])
def test_a_method_is_told_no_score_before_it_has_predicted_that_round(horizon):
    calls = []

    @mx.method
    class Spy:
        def predict(self, groups):
            assert groups.base is None or groups.base.dtype == bool
            calls.append("predict")
            return 0.5

        def update(self, score, threshold, groups):
            assert type(score) is float
            calls.append("update")

    result = run(SHORT.changed(methods=["Spy"]).with_options({"horizon": horizon}))
    awaited = np.cumsum([1 if call == "predict" else -1 for call in calls])
    assert calls.count("predict") == calls.count("update") == 500
    assert awaited.min() == 0 and awaited.max() == max(horizon, 1)
    assert result.summaries["Spy"].coverage > 0


def test_numbers_become_knobs_that_are_in_the_link_and_replay_only_their_method():
    load_plugin(MINE)
    settings = Settings(data=data_set("shops"), methods=("Tracker", "aci"))
    numbers = settings.numbers()
    assert (numbers["Tracker.step"].range.high, numbers["shops.spread"].range.high) == (0.5, 8)
    assert settings.data.knobs() == ("shops.rounds", "shops.spread")
    before = run(settings)
    dragged = moved(settings, {"Tracker.step": 0.2})
    after = rerun(before, dragged)
    assert after.runs["aci"] is before.runs["aci"]
    assert after.summaries["Tracker"].mean_width == run(dragged).summaries["Tracker"].mean_width
    assert after.summaries["Tracker"].mean_width != before.summaries["Tracker"].mean_width
    both = moved(dragged, {"shops.spread": 2.5})
    assert storage.from_token(storage.to_token(both)) == both != dragged
    with pytest.raises(InputError, match="shops rounds must be a valid integer"):
        moved(settings, {"shops.rounds": 2.5})


def test_a_link_keeps_the_defaults_of_its_day_and_names_the_plug_in_that_it_lacks():
    load_plugin(MINE)
    links = [
        storage.to_token(settings)
        for settings in (Settings(methods=("Tracker",)), Settings(data=data_set("shops")))
    ]
    OWN_METHODS.clear()
    OWN_SOURCES.clear()
    for link, needed in zip(links, ("method “Tracker”", "data set “shops”"), strict=True):
        with pytest.raises(InputError, match=f"{needed} is not built in, and no plug-in"):
            storage.from_token(link)
    assert not OWN_METHODS and not OWN_SOURCES

    @mx.method
    class Tracker(Constant):
        def __init__(self, step=0.7): ...

    assert storage.from_token(links[0]).arguments == (("Tracker.step", 0.02),)


def test_two_options_of_one_name_must_be_told_apart():
    @mx.method
    class Mine(Constant):
        def __init__(self, gamma=0.3, rounds=2): ...

    settings = SHORT.changed(methods=("Mine", "aci"))
    for name, owners in (("gamma", "aci.gamma or Mine.gamma"), ("rounds", "scenario.rounds or")):
        with pytest.raises(InputError, match=owners):
            settings.full_name(name)
    assert [settings.full_name(name) for name in ("aci.gamma", "scenario.rounds")] == [
        "gamma",
        "rounds",
    ]
    assert settings.changed(methods=("Mine",)).full_name("gamma") == "Mine.gamma"
    assert dict(settings.changed(gamma=0.01).arguments)["Mine.gamma"] == 0.3


def test_a_subclass_of_ours_has_its_own_knobs():
    class Coarse(MVP):
        def __init__(self, n_groups=1, delta=0.1, m=5, seed=0):
            super().__init__(n_groups, delta, m, seed=seed)

    summary = mx.run("scenario", [Coarse, MVP], rounds=500, **{"mvp.m": 5}).summary
    assert summary.loc["Coarse"].equals(summary.loc["mvp"])


def test_a_fault_is_named_by_its_line_and_the_others_still_run(command, faulty):
    flags = ["--plugin", faulty, "--data", "sorted", "--method", "Fragile"]
    line = "Your method Fragile failed in faulty.py, line 12: ZeroDivisionError: division by zero."
    found = command.json("run", *flags, "--method", "aci", "--set", "step=1")
    assert list(found["methods"]) == ["aci"] and line in found["warnings"][0]
    assert line in command.refusal("run", *flags, "--set", "step=1")
    swept = command.json("sweep", *flags, "--vary", "step=0.1,1", "--seeds", 2, "--jobs", 1)
    assert {row["step"] for row in swept["runs"]} == {0.1}
    assert swept["warnings"] == [f"{line} Of its 4 runs, 2 failed and are left out."]
    refusal = command.refusal("run", "--plugin", faulty, "--data", "broken")
    assert "Your data set broken failed in faulty.py, line 16: KeyError: 'actual'" in refusal


@pytest.mark.parametrize("returned", [None, "wide", np.nan, [0.5, 0.6]])
def test_a_threshold_that_is_no_number_is_the_methods_fault(returned):
    @mx.method
    class Odd(Constant):
        def predict(self, groups):
            return returned

    line = Odd.predict.__code__.co_firstlineno
    result = run(SHORT.changed(methods=("Odd", "mvp")))
    assert (
        f"test_plugins.py, line {line}: Odd.predict must return one number" in result.faults["Odd"]
    )
    assert all(to_json(page(result, name, View())) for name in VIEWS)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (None, "must return a table"),
        ({"y": np.ones(50)}, "needs the columns actual and predicted, or score. It has y"),
        ({"score": np.ones(5)}, "30 to 2,000,000 rows, not 5"),
        ({"score": np.r_[np.ones(50), np.nan]}, "“score” at index 50 is nan"),
        ({"actual": ["a"] * 50, "predicted": np.ones(50)}, "“actual” at index 0 is a"),
    ],
)
def test_a_table_that_cannot_be_played_is_the_functions_fault(table, message):
    with pytest.raises(InputError, match=f"Your data set generated failed in test_plug.*{message}"):
        mx.run(lambda: table)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def (", "not valid Python, at line 2"),
        ("import nowhere", "line 2: ModuleNotFoundError"),
        ("raise SystemExit", "line 2: SystemExit"),
        ("x = 1", "no class under @mx.method"),
        ("@mx.method\nclass A:\n def predict(self): ...", "A needs predict(self, groups)"),
        ("@mx.dataset\ndef flights(): ...", "“flights” is taken"),
        ("@mx.dataset\ndef d(size): ...", "“size” needs a default"),
        ("@mx.dataset(ranges={'n': (5, 1)})\ndef d(n=2): ...", "two rising numbers"),
        ("@mx.dataset(ranges={'k': (1, 5)})\ndef d(n=2): ...", "no argument “k”"),
    ],
)
def test_a_bad_plug_in_is_refused_before_anything_is_served(command, tmp_path, source, message):
    (tmp_path / "bad.py").write_text(f"import mvp_explorer as mx\n{source}")
    assert message in command.refusal("--plugin", tmp_path / "bad.py")


def test_a_plug_in_is_never_overwritten(command, faulty):
    assert "is an input" in command.refusal("present", "--plugin", faulty, "--out", faulty)
    assert faulty.read_text() == FAULTY


def test_a_slow_method_redraws_on_release():
    @mx.method
    class Slow(Constant):
        def __init__(self, seconds=0.0):
            time.sleep(seconds)

    settings = SHORT.changed(methods=("Slow",))
    for seconds, is_slow in ((0.6, True), (0, False)):
        result = run(settings.with_options({"Slow.seconds": seconds}))
        session = LiveSession("", result=result, view=("Overview", View()))
        assert ("boards" not in session.picture({"delta": 0.2})) == is_slow


def test_compare_has_both_names_their_faults_and_stores_neither(faulty, empty_cache):
    load_plugin(MINE)
    load_plugin(faulty)

    @mx.method
    class Never(Constant):
        def predict(self, groups):
            raise ValueError("<b>no")

    tables = {
        name: table_of(compare.trial(name, 0)) for name in ("Sorted scores", "shops", "broken")
    }
    assert {"Tracker", "mvp"} <= set(tables["shops"].method) & set(tables["Sorted scores"].method)
    assert "line 16" in faults_in(tables["broken"])[0]
    for view in COMPARE_VIEWS:
        drawn = to_json(compare_grid(tables, Selection(view, "shops")))
        assert "Tracker" in drawn and "ValueError: &lt;b&gt;no" in drawn
    stored = b"".join(file.read_bytes() for file in empty_cache.iterdir())
    assert b"conservative" in stored and b"Tracker" not in stored


def test_a_file_in_datasets_needs_no_flag(tmp_path):
    shutil.copy(MINE, tmp_path)
    program = f"""
        import mvp_explorer.datasets
        mvp_explorer.datasets.__path__.append({str(tmp_path)!r})
        from mvp_explorer.commands.cli import main
        main(["run", "--data", "shops", "--method", "Tracker", "--json"])
    """
    printed = subprocess.check_output([sys.executable, "-c", dedent(program)], env=os.environ)
    assert list(json.loads(printed)["methods"]) == ["Tracker"]


def test_a_functions_columns_become_features_and_groups():
    def mixed(seed=3, flip=False, label="a"):
        rng = np.random.default_rng(seed)
        return {
            "score": rng.random(600),
            "when": pd.date_range("2024-01-01", periods=600),
            "size": rng.random(600),
            "kind": rng.choice([label, "b"], 600),
            "wet": (rng.random(600) < 0.5) ^ flip,
        }

    mx.dataset(mixed)
    data = data_set("mixed").with_options({"mixed.label": "c", "mixed.flip": "true"})
    stream = data.load(Context())
    assert [g.name for g in stream.groups] == ["kind = b", "kind = c", "wet = False", "wet = True"]
    assert np.array_equal(stream.sets.outcomes, mixed()["score"])
    assert np.array_equal(stream.features["wet"] == "True", ~mixed()["wet"])
    assert "“when” is not used" in stream.notes[0]
