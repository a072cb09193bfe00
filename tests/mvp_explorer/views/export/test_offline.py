"""What the files of Explore and Learn hold. tests/pages/test_offline.py uses them in browsers."""

import base64
import gzip
import json
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest

import mvp_explorer as mx
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING, PRESETS
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import page
from mvp_explorer.views.export.offline import explore
from mvp_explorer.views.export.offline.explore import explore_file
from mvp_explorer.views.export.offline.stops import coarser, combinations, full_stops
from mvp_explorer.views.learn.page import CHAPTERS


def pictures_in(html):
    packed = re.search(rb'<script id="pictures"[^>]*>(.*?)</script>', html)[1]
    table = json.loads(gzip.decompress(base64.b64decode(packed)))

    def whole(content):
        if isinstance(content, list):
            return list(map(whole, content))
        if not isinstance(content, dict):
            return content
        if "part" in content:
            return whole(table["parts"][content["part"]])
        return {key: whole(each) for key, each in content.items()}

    return whole(table["pictures"])


def as_sent(grid):
    return json.loads(to_json(grid))


def without_controls(grid):
    for block in grid["blocks"]:
        if "row_actions" in block:
            block["row_actions"] = None
        if "html" in block:
            block["html"] = re.sub("<button.*?</button>", "", block["html"])
            block["html"] = block["html"].replace("The Table view lists", "The search finds")
    return grid


@pytest.fixture(scope="module")
def flights(explore_html):
    return pictures_in(explore_html.read_bytes())


def test_each_picture_is_the_servers_with_its_search_but_without_its_controls(flights):
    assert len({tuple(each["values"].values()) for each in flights}) == 3 * 24
    results = {}
    for picture in flights:
        knobs = dict(picture["values"])
        name = knobs.pop("view")
        settings = LANDING.changed(**knobs)
        results[settings] = results.get(settings) or run(settings)
        served = page(results[settings], name, View())
        for place in ("heading", "pictures"):
            assert picture["boards"][place] == without_controls(as_sent(served[place]))
    assert "airline = 9E" in flights[0]["boards"]["heading"]["blocks"][0]["html"]


def test_a_curve_gives_the_worst_groups_error_at_each_stop(flights):
    picture = next(each for each in flights if each["values"]["delta"] == 0.2)
    knob = picture["boards"]["sliders"]["blocks"][0]["knobs"][1]
    results = [run(LANDING.changed(delta=0.2, m=m)) for m in (5, 40, 1000)]
    errors = [result.summaries["mvp"].worst_group_error for result in results]
    assert (knob["stops"], knob["stop"]) == ([5, 40, 1000], 1)
    assert knob["curve"] == [[stop, error] for stop, error in enumerate(errors)]


def test_the_knobs_are_those_of_the_methods_and_begin_on_the_runs_own_values():
    stops = full_stops(Settings(delta=0.123, m=33, eta=0.3))
    assert {name: values[0] for name, values in stops.items()} == {
        "delta": 0.123,
        "m": 33,
        "r": 1000,
        "eta": 0.3,
    }
    assert None in stops["eta"]
    assert list(full_stops(Settings(methods=("aci",)))) == ["delta", "gamma", "lookback"]


def test_a_knob_of_the_data_can_be_chosen_and_draws_the_data_again(command, tmp_path):
    out = tmp_path / "night.html"
    traits = 'traits=[{"name": "night", "share": 0.08, "noise": 3}]'
    data = ["--data", "scenario", "--set", traits, "--set", "events=[]", "--set", "rounds=900"]
    command("export", *data, "--knob", "trait1.noise", "--out", out)
    overviews = pictures_in(out.read_bytes())[::3]
    noises = [picture["values"]["trait1.noise"] for picture in overviews]
    assert noises[0] == 3 and len(noises) > 1
    for noise, picture in zip(noises, overviews, strict=True):
        night = {"name": "night", "share": 0.08, "noise": noise}
        result = mx.run("scenario", traits=[night], events=[], rounds=900)._result
        served = as_sent(page(result, "Overview", View())["pictures"])
        assert picture["boards"]["pictures"] == without_controls(served)


def test_a_grid_is_coarser_the_slower_its_run_and_keeps_four_knobs_as_long_as_it_can():
    full = full_stops(Settings(delta=0.123))
    grids = [coarser(full, dict.fromkeys(full, each), 20) for each in (0.01, 0.2, 1.2, 4, 100)]
    counts = list(map(combinations, grids))
    assert counts == sorted(set(counts), reverse=True)
    assert (grids[0], counts[1] <= 101, counts[2]) == (full, True, 16)
    assert list(map(len, grids)) == [4, 4, 4, 2, 1]
    assert grids[-1] == {"delta": [0.123, 0.2]}
    slow_in_delta = dict.fromkeys(full, 0.01) | {"delta": 8}
    assert len(coarser(full, slow_in_delta, 20)["delta"]) <= 3


def test_a_slow_run_says_so_in_the_file_and_to_its_maker(command, tmp_path, monkeypatch):
    monkeypatch.setattr(explore, "SECONDS", 0)
    out = tmp_path / "explore.html"
    said = command("export", "--data", "scenario", "--delta", 0.15, "--out", out)
    pictures = pictures_in(out.read_bytes())
    assert [each["values"] for each in pictures[::3]] == [
        {"view": "Overview", "delta": 0.15},
        {"view": "Overview", "delta": 0.2},
    ]
    for text in (said, pictures[0]["boards"]["about"]["blocks"][0]["html"]):
        assert "This run is slow" in text and "no knob for Buckets m (40), " in text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--page", "learn", "--seed", "0", "--out", "a.html"], "takes only --out"),
        (["--knob", "lr", "--out", "a.html"], "no knob “lr”. It has delta, m, r, eta, gamma"),
        (
            [
                *(f"--knob={name}" for name in ("delta", "m", "r", "eta", "gamma")),
                "--out",
                "a.html",
            ],
            "at most 4 knobs",
        ),
        (["--out", "a.pdf"], "must end in .html"),
        ([], "--out"),
    ],
)
def test_a_wrong_command_is_refused_by_its_cause(command, flags, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cause in command.refusal("export", *flags)
    assert not list(tmp_path.iterdir())


def numbers_in(content):
    if isinstance(content, dict) and "bdata" in content:
        yield from np.frombuffer(base64.b64decode(content["bdata"]), content["dtype"])
    elif isinstance(content, dict | list):
        for each in content.values() if isinstance(content, dict) else content:
            yield from numbers_in(each)


def saved_and_served(table, **options):
    result = mx.run(table, ["mvp"], **options)._result
    saved = pictures_in(explore_file(result, {"delta": [0.1, 0.2]}).html)
    return saved, as_sent(page(result, "Overview", View()))


def test_it_holds_none_of_the_forecasts_and_cells_that_the_server_shows():
    rng = np.random.default_rng(0)
    predicted = rng.uniform(100, 200, 900).round(2)
    table = pd.DataFrame({"predicted": predicted, "actual": predicted + rng.normal(size=900)})
    table = table.astype({"actual": object})
    table.loc[400, "actual"] = "ask Ms Private"
    table.loc[899] = [54321, None]
    saved, served = map(json.dumps, saved_and_served(table))
    for private in ("Ms Private", "54,321"):
        assert private in served and private not in saved


def test_it_holds_none_of_the_daily_returns_that_the_server_draws():
    moves = np.random.default_rng(0).normal(0, 0.02, 700)
    days = pd.bdate_range("2020-01-01", periods=700)
    prices = pd.DataFrame({"date": days, "close": 50 * np.exp(moves.cumsum())})
    returns = mx.run(prices, ["mvp"], groups=[])._result.setup.stream.returns.astype(np.float32)
    saved, served = saved_and_served(prices, groups=[])
    assert np.isin(returns, list(numbers_in(served))).sum() > 100
    assert not np.isin(returns, list(numbers_in(saved))).any()


@pytest.mark.parametrize("preset", ["rare-class", "sorted", "noisy-stock", "hundred-groups"])
def test_it_needs_neither_plotly_nor_a_control_that_is_not_there(preset):
    settings = PRESETS[preset].changed(methods=("adaptive", *PRESETS[preset].methods))
    for picture in pictures_in(explore_file(run(settings), {"delta": [0.1]}).html):
        del picture["boards"]["tabs"]
        text = json.dumps(picture["boards"], ensure_ascii=False)
        assert not re.search(r'"plotly"|data-action|"row_actions": \[|\(--| › ', text)


@pytest.mark.slow
def test_learn_has_the_servers_pictures_and_each_button_leads_on_or_is_off(learn_html):
    pictures = pictures_in(learn_html.read_bytes())
    assert {each["values"]["chapter"] for each in pictures} == CHAPTERS.keys()
    for picture in pictures:
        blocks = picture["boards"]["chapter"]["blocks"]
        html = "".join(block.get("html", "") for block in blocks)
        working = re.findall(r'data-action="([^"]*)"(?![^>]*disabled)', html)
        assert set(map(unescape, working)) <= picture["links"].keys()
    for picture in [each for each in pictures if not each["passing"]][::25]:
        values = dict(picture["values"])
        served = as_sent(CHAPTERS[values.pop("chapter")](**values).grid())
        for ours, theirs in zip(
            picture["boards"]["chapter"]["blocks"], served["blocks"], strict=True
        ):
            if ours["kind"] == "panel":
                assert (
                    ours["html"].replace('" disabled ', '" ').replace('" disabled>', '">')
                    == theirs["html"]
                )
            elif ours["kind"] == "chart":
                assert ours == theirs
