"""A presenter who changes page is never contradicted. These tests read what each page says."""

import re

import pandas as pd
import pytest

from mvp_core.methods.registry import METHODS
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.presenter import Presenter
from mvp_explorer.experiments.run import rerun, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.options import Option
from mvp_explorer.lessons.talk.scenes.checks import about_stretches, stretch
from mvp_explorer.lessons.talk.scenes.remedies import verdict_on
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.explore.scoreboard import scoreboard


def red_marks(result):
    """Whether Explore marks the only method's lowest group, and its lowest stretch."""
    marks = re.findall(r'class="(bad|figure)"', scoreboard(result).html)
    return tuple(mark == "bad" for mark in marks)


@pytest.mark.parametrize("name", compare.built_in())
def test_explore_the_talk_and_compare_agree_on_every_method(name):
    settings = Settings().with_data(compare.built_in()[name])
    first = run(settings.changed(methods=("split",)))
    today = Option("split", first.runs["split"], settings)
    stage = Stage(Story(first, {"split": today}), Presenter())
    trial = pd.DataFrame(compare.trial(name, 0))
    for method in METHODS:
        explore = rerun(first, settings.changed(methods=(method,)))
        short_group, short_stretch = red_marks(explore)
        headline = headline_of(explore)
        option = Option("mvp", explore.runs[method], settings)  # each method takes MVP's part
        said = verdict_on(stage, option, in_appendix=False)
        assert ("falls short" in said) == short_group, method
        assert ("Luck" not in about_stretches(stage, option, option)) == short_stretch, method
        assert ("in the worst 200" in headline) == short_stretch, headline
        of_named_groups = re.sub(r"[^.]+“[^”]+”, a group that nobody named\.", "", headline)
        assert (" only " in of_named_groups) == (short_group or short_stretch), headline
        unbounded = "rule nothing out" in said
        assert ("are unbounded" in headline) == unbounded, headline
        assert (method in compare.falling_short(trial, "lowest_group")) == short_group
        assert (method in compare.falling_short(trial, "lowest_stretch")) == short_stretch


def test_both_pages_name_mvps_bad_stretch_on_the_landing_data():
    assert "up from 74%" in stretch(Stage(Story.about(LANDING), Presenter())).title
    assert "MVP dips to 74% in the worst 200 flights." in headline_of(run(LANDING))
    alone = run(LANDING.changed(methods=("mvp",)))
    first = "MVP covers 90% overall but only 74% in the worst 200 flights."
    assert finding(alone).sentences[0] == first
