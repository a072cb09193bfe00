import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mvp_core import ACI, DtACI
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.methods.base import advance, blank_rounds
from mvp_core.methods.registry import METHODS
from mvp_core.timing import Clock
from tests.mvp_core.streams import grouped_stream


def random_clock(seed, rounds=150):
    rng = np.random.default_rng(seed)
    made = np.sort(rng.integers(0, 60, rounds))
    return Clock(made, made + rng.integers(1, 9, rounds), np.arange(rounds))


@given(seed=st.integers(0, 999), warm_up=st.integers(0, 100))
def test_each_forecast_has_learned_exactly_what_was_known(seed, warm_up):
    clock = random_clock(seed)
    schedule = clock.schedule(warm_up)
    learned, asked = set(schedule.history), set(schedule.history)
    for event in schedule.events:
        if event < 0:
            assert ~event in asked - learned
            learned.add(~event)
        else:
            asked.add(event)
            known = set(
                np.flatnonzero(clock.outcome_times <= clock.forecast_times[max(event, warm_up)])
            )
            assert learned == known
    assert learned == asked == set(range(150))


@pytest.mark.parametrize("name", [n for n in METHODS if not METHODS[n].cls._record_size])
def test_a_late_outcome_is_learned_with_the_threshold_played_for_it(name):
    (scores, groups), events = grouped_stream(150, 3), random_clock(0).schedule(0).events
    compiled, looped = (MethodSpec(name, {}).build(3) for _ in range(2))
    played = np.empty(150)
    for event in events:
        if event >= 0:
            played[event] = looped.predict(groups[event])
        else:
            looped.update(scores[~event], played[~event], groups[~event])
    assert np.array_equal(advance(compiled, blank_rounds(compiled, events, scores, groups)), played)


def late_thresholds(method, scores, delay):
    events = Clock.counting(len(scores), len(scores), delay).schedule(0).events
    return advance(method, blank_rounds(method, events, scores, np.ones((len(scores), 1), bool)))


def quantile(window, alpha):
    return np.inf if alpha < 0 else -np.inf if alpha > 1 else np.quantile(window, 1 - alpha)


def test_aci_under_a_delay_equals_its_transcription():
    scores, alpha, played = np.random.default_rng(0).random(300), 0.1, []
    for t in range(300):
        seen = max(t - 6, 0)
        if seen - 1 - 6 >= 10:  # the outcome that has just come was played after the offset
            alpha += 0.05 * (0.1 - (scores[seen - 1] > played[seen - 1]))
        played.append(quantile(scores[:seen][-100:], alpha) if seen >= 10 else 0.0)
    assert late_thresholds(ACI(gamma=0.05), scores, 7) == pytest.approx(played)


def test_dtaci_judges_each_expert_by_the_level_it_played():
    scores, alphas, levels = np.random.default_rng(0).random(200), np.full(8, 0.1), []
    for t in range(200 + 7):
        seen = max(t - 6, 0)
        if seen - 1 - 6 >= 10:
            window = scores[: seen - 7][-100:]
            missed = np.array([scores[seen - 1] > quantile(window, a) for a in levels[seen - 1]])
            alphas = alphas + 0.001 * 2.0 ** np.arange(8) * (0.1 - missed)
        levels.append(alphas)
    method = DtACI()
    late_thresholds(method, scores, 7)
    assert method._state[1] == pytest.approx(alphas)
