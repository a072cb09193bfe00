"""A presenter who changes page is never contradicted. These tests read what each page says."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from mvp_core.methods.registry import METHODS
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.run import rerun, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk import claims
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.explore.scoreboard import scoreboard


def red_marks(result):
    """Whether Explore marks the only method's lowest group, and its lowest stretch."""
    marks = re.findall(r'class="(bad|figure)"', scoreboard(result).html)
    return tuple(mark == "bad" for mark in marks)


def in_place_of_mvp(story, run):
    """The talk says the most about MVP, so each method is given its part."""
    return Story(replace(story.result, runs={**story.result.runs, "mvp": replace(run, name="mvp")}))


@pytest.mark.parametrize("name", compare.built_in())
def test_explore_the_talk_and_compare_agree_on_every_method(name):
    settings = Settings().with_data(compare.built_in()[name])
    talk = Story.about(settings)
    trial = pd.DataFrame(compare.trial(name, 0))
    for method in METHODS:
        explore = rerun(talk.result, settings.changed(methods=(method,)))
        short_group, short_stretch = red_marks(explore)
        headline = headline_of(explore)
        story = in_place_of_mvp(talk, explore.runs[method])
        assert ("falls short" in claims.mvp(story)) == short_group, method
        assert ("luck alone" not in claims.failure(story)) == short_stretch, method
        assert ("in the worst 200" in headline) == short_stretch, headline
        of_named_groups = re.sub(r"[^.]+“[^”]+”, a group that nobody named\.", "", headline)
        assert (" only " in of_named_groups) == (short_group or short_stretch), headline
        unbounded = "rule nothing out" in claims.cost(story).partition("With MVP")[2]
        assert ("are unbounded" in headline) == unbounded, headline
        assert (method in compare.falling_short(trial, "lowest_group")) == short_group
        assert (method in compare.falling_short(trial, "lowest_stretch")) == short_stretch


def test_both_pages_name_mvps_bad_stretch_on_the_landing_data():
    assert "74% in its worst spell" in claims.failure(Story.about(LANDING))
    assert "MVP dips to 74% in the worst 200 flights." in headline_of(run(LANDING))
    alone = run(LANDING.changed(methods=("mvp",)))
    first = "MVP covers 90% overall but only 74% in the worst 200 flights."
    assert finding(alone).sentences[0] == first
