"""The talk on every built-in data set, and with each setting at both ends of its range."""

import re

import pytest

from lessons.talk.runs import Story
from tests.views.explore.test_every_view import CASES
from views.present.deck import deck


@pytest.mark.parametrize("case", CASES)
def test_every_scene_has_a_claim_a_picture_and_only_finite_numbers(case):
    markup = deck(Story.about(CASES[case]))
    titles = re.findall(r"<h2>(.+?)</h2>", markup)
    assert len(set(titles)) == len(re.findall(r'class="picture"><div', markup)) >= 7
    assert not re.findall(r"\b(?:nan|inf)\b", markup)
    assert all(-5 < float(share) < 105 for share in re.findall(r":(-?[\d.]+)%", markup))
