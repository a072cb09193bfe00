"""The theorem of docs/extensions.md, on debts rebuilt from that page's definitions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logit

from mvp_core import AdaptiveMVP
from mvp_core.methods.adaptive.bound import coverage_margins, debt_bound, most_overlap
from mvp_core.methods.base import advance, blank_rounds
from mvp_core.timing import Clock, one_by_one
from tests.mvp_core.streams import grouped_stream

GROUPS = 3
KNOTS = np.r_[-20, logit((np.arange(40) + 0.5) / 40), 20]

# Each sees the threshold. Those that miss whenever they can drive the debts to their budget.
ADVERSARIES = {
    "always above": lambda q, groups, t: 1.0,
    "just above": lambda q, groups, t: np.nextafter(q, 2),
    "on the threshold": lambda q, groups, t: q,
    "zeros": lambda q, groups, t: 0.0,
    "one tie": lambda q, groups, t: 0.3,
    "against one group": lambda q, groups, t: 1.0 if groups[1] else 0.0,
    "groups in conflict": lambda q, groups, t: q + 0.01 * (1 if groups[1] != groups[2] else -1),
    "against high thresholds": lambda q, groups, t: q + 0.01 * (1 if q > 0.5 else -1),
    "by turns": lambda q, groups, t: float(t // 150 % 2),
}


def features(groups, threshold):
    z = np.clip(logit(np.clip(threshold, 0, 1)), -20, 20)
    place = np.interp(z, KNOTS, np.arange(len(KNOTS)))
    hats = np.maximum(1 - np.abs(place - np.arange(len(KNOTS))), 0)
    return np.outer(np.r_[groups, True], np.r_[1, hats / 2])


def late_events(rounds, most_delay, seed):
    """Outcomes come in any order, each at most `most_delay` forecasts late."""
    turns = np.arange(rounds)
    known = turns + 1 + np.random.default_rng(seed).integers(0, most_delay + 1, rounds)
    return Clock(turns, known, turns).schedule(0).events


def play_checked(adversary, delta, events, membership, steady):
    """Checks the lemma and the theorem at every event. Returns how many rounds defended."""
    method, overlap = AdaptiveMVP(GROUPS, delta, steady=steady), most_overlap(events)
    rounds = blank_rounds(method, events, np.zeros(len(membership)), membership)
    w, spent, widest, lag = np.zeros((GROUPS + 1, len(KNOTS) + 1)), 0.0, 0.0, 0.0
    learned, learned_then, defended = [], {}, 0
    for event in events:
        t = max(event, ~event)
        q = advance(method, rounds._replace(events=np.array([event])))[t]
        phi = features(membership[t], q)
        if event >= 0:
            rounds.scores[t] = np.clip(adversary(q, membership[t], t), 0, 1)
            learned_then[t] = len(learned)
            if np.sum(w**2) > (1 + lag) * (100 * widest + spent) * (1 + 1e-9):
                defended += 1
                assert all((delta - (s > q)) * np.sum(w * phi) <= 1e-6 for s in (0, 1))
            continue
        v, width = delta - (rounds.scores[t] > q), 1.25 * (membership[t].sum() + 1)
        w, spent, widest = w + v * phi, spent + v * v * width, max(widest, width)
        lag = max(len(learned) - learned_then[t], 0.995 * lag)
        learned.append(t)
        assert lag <= overlap
        allowed = np.sqrt((1 + overlap) * (100 * widest + spent)) + (1 + overlap) * np.sqrt(widest)
        assert np.linalg.norm(w) <= allowed
        assert allowed <= debt_bound(membership[learned].sum(axis=1), GROUPS, delta, overlap) + 1e-9
    return defended


@pytest.mark.slow
@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize("adversary", ADVERSARIES)
@settings(max_examples=4)
@given(
    delta=st.sampled_from([0.1, 0.01, 0.05, 0.2, 0.5, 0.9]),
    delay=st.sampled_from([0, 1, 4, 30]),
    seed=st.integers(0, 999),
)
def test_the_debts_obey_the_theorem_in_every_round(adversary, steady, delta, delay, seed):
    _, membership = grouped_stream(300, GROUPS, seed)
    play_checked(ADVERSARIES[adversary], delta, late_events(300, delay, seed), membership, steady)


@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize("delay", [0, 2])
@pytest.mark.parametrize("adversary", ["against one group", "on the threshold"])
def test_the_defence_takes_over_when_the_guess_is_beaten(adversary, delay, steady):
    _, membership = grouped_stream(1000, GROUPS)
    assert (
        play_checked(ADVERSARIES[adversary], 0.1, late_events(1000, delay, 0), membership, steady)
        > 0
    )


@given(rounds=st.integers(1, 25), delay=st.integers(0, 9), seed=st.integers(0, 999))
def test_the_overlap_counts_rounds_that_were_open_together(rounds, delay, seed):
    events = list(late_events(rounds, delay, seed))
    spans = [(events.index(t), events.index(~t)) for t in range(rounds)]
    together = [sum(start < b and a < end for a, b in spans) - 1 for start, end in spans]
    assert most_overlap(np.array([rounds, *events])) == max(together)
    assert most_overlap(one_by_one(np.arange(rounds))) == 0


@pytest.mark.parametrize("horizon", [1, 5])
def test_the_margins_hold_after_a_warm_up_and_say_something(horizon):
    _, membership = grouped_stream(20_000, GROUPS)
    schedule = Clock.counting(20_000, 20_000, horizon).schedule(500)
    # The warm-up leaves a debt of the opposite sign to the one that the scored rounds end with.
    scores = np.where(np.arange(20_000) < 500, 0.0, 1.0 * membership[:, 1])
    method = AdaptiveMVP(GROUPS)
    method.warm_start(scores[schedule.history], membership[schedule.history])
    covered = scores <= advance(method, blank_rounds(method, schedule.events, scores, membership))
    rows = np.c_[membership, np.ones(20_000)][500:]
    errors = np.abs(covered[500:] @ rows / rows.sum(axis=0) - 0.9)
    margins = coverage_margins(membership, schedule, 0.1, redrawn=False)
    assert (errors <= margins).all() and margins.max() < 0.05
    assert errors.max() > margins.max() / 5
