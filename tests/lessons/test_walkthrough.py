import numpy as np
import pytest

from lessons import walkthrough
from views.walkthrough_board import walkthrough_board


def test_the_walkthrough_shows_the_real_method():
    past = walkthrough.history()
    assert np.array_equal(walkthrough.new_mvp().run(past.scores, past.membership), past.thresholds)
    for number in range(1, walkthrough.ROUNDS + 1, 7):
        step = walkthrough.Step(number)
        change = np.zeros_like(step.errors[0])
        change[step.members, step.bucket] = walkthrough.DELTA - (not step.covered)
        assert step.errors[1] - step.errors[0] == pytest.approx(change)
        assert f"Score {step.score:.2f}" in walkthrough_board(step, True).blocks[0].html
