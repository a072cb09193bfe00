"""The talk on every built-in data set, and with each setting at both ends of its range."""

import re

import pytest

from mvp_core.evaluation.metrics import STRETCH
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.present.deck import deck
from tests.mvp_explorer.views.explore.test_every_view import CASES


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_scene_has_a_claim_a_picture_and_only_finite_numbers(case):
    story = Story.about(CASES[case])
    markup = deck(story)
    fewest = 7 if story.result.setup.rounds > STRETCH else 6  # a shorter run has no bad stretch
    titles = re.findall(r"<h2>(.+?)</h2>", markup)
    assert len(set(titles)) == len(re.findall(r'class="picture"><div', markup)) >= fewest
    assert not re.findall(r"\b(?:nan|inf)\b", markup)
    assert all(-5 < float(share) < 105 for share in re.findall(r":(-?[\d.]+)%", markup))
