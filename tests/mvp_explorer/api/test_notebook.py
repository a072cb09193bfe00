"""The widget's Python end, which gets here the messages that its browser code sends."""

import json

import pytest

import mvp_explorer as mx
from mvp_core.errors import InputError
from mvp_explorer.api import notebook
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import page


def ask(explorer, **question):
    sent = []
    explorer.send = sent.append
    explorer._handle_custom_msg({"id": "1", **question}, [])
    (message,) = sent
    return json.loads(message["answer"])


def move(explorer, **moves):
    return ask(explorer, action=f"move:{json.dumps(moves)}")


def servers_pictures(name, view, **knobs):
    return json.loads(to_json(page(run(LANDING.changed(**knobs)), name, view)["pictures"]))


def test_its_pictures_are_the_servers_and_only_a_release_changes_the_settings():
    explorer = mx.explore("flights")
    changes = []
    explorer.observe(changes.append, "settings")
    ask(explorer, action="view:Calibration")
    held = ask(explorer, moves={"m": 10})["boards"]["pictures"]
    assert held == servers_pictures("Calibration", View(searched=False), m=10)
    assert explorer.settings["m"] == 40
    move(explorer, m=10)
    ask(explorer, action="view:Overview")
    followed = ask(explorer, action="follow:left late")["boards"]["pictures"]
    assert followed == servers_pictures("Overview", View(followed="left late"), m=10)
    assert [change.new["m"] for change in changes] == [10]


def test_its_settings_repeat_its_run_also_after_a_knob_of_the_data():
    explorer = mx.explore("scenario", rounds=600)
    share = next(name for name in explorer.settings if "share" in name)
    assert "problem" not in move(explorer, **{share: 0.6, "delta": 0.2})
    again = mx.run("scenario", rounds=600, **explorer.settings)
    assert explorer.settings[share] == 0.6
    assert again.summary.equals(explorer.result.summary)
    assert not again.summary.equals(mx.run("scenario", rounds=600, delta=0.2).summary)


def test_a_weak_spot_can_be_protected_and_is_then_in_the_result():
    explorer = mx.explore("flights")
    name = explorer.result.weak_groups.name[0]
    ask(explorer, action="view:Weak spots")
    heading = ask(explorer, action=f"protect:{name}")["boards"]["heading"]
    assert "Protected: MVP covers" in heading["blocks"][0]["html"]
    assert name in explorer.result.groups.index


def test_a_refused_value_is_explained_and_nothing_is_lost():
    explorer = mx.explore("scenario", rounds=600, m=10)
    before = json.loads(explorer._boards)
    answer = move(explorer, m=1)
    assert answer["problem"].startswith("Buckets m must be greater than or equal to 2")
    assert (answer["boards"], explorer.settings["m"]) == (before, 10)


def test_bad_arguments_and_a_missing_extra_are_named(monkeypatch):
    with pytest.raises(InputError, match="no data set of that name"):
        mx.explore("flihgts")
    monkeypatch.setattr(notebook, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match="pip install anywidget"):
        mx.explore("flights")
