"""The talk on every built-in data set, and with each setting at both ends of its range."""

import io
import re

import pptx
import pytest

from mvp_core.evaluation.metrics import STRETCH
from mvp_explorer.experiments.presenter import Presenter, Prices
from mvp_explorer.lessons.talk.scenes.order import talk_of
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.present.deck import deck
from mvp_explorer.views.present.slides.deck import powerpoint
from tests.mvp_explorer.views.explore.test_every_view import CASES

PRICED = Presenter(prices=Prices(width=1, miss_above=20, miss_below=20))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_scene_has_a_claim_a_picture_and_only_finite_numbers(case):
    story = Story.about(CASES[case])
    fewest = 7 if story.result.setup.rounds > STRETCH else 6  # a shorter run has no bad stretch
    for presenter in (Presenter(), PRICED):
        talk = talk_of(story, presenter)
        markup = deck(talk)
        titles = re.findall(r"<h2>(.+?)</h2>", markup)
        assert len(set(titles)) == len(re.findall(r'class="picture"><div', markup)) >= fewest
        assert not re.findall(r"\b(?:nan|inf)\b", markup)
        assert all(-5 < float(share) < 105 for share in re.findall(r":(-?[\d.]+)%", markup))

    chosen = story.recommendation
    introduced = {scene.color for scene in talk.scenes if scene.name in ("remedy", "stretch")}
    assert chosen is story.today or chosen.name in introduced

    slides = pptx.Presentation(io.BytesIO(powerpoint(talk))).slides
    assert [slide.shapes.title.text for slide in slides] == [scene.title for scene in talk.scenes]
