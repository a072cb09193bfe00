from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from benchmarks.weak_cases import PLANTED, SOUND, Case
from mvp_core.evaluation.weak.bins import roundest
from mvp_core.evaluation.weak.confirm import Tally, time_blocks
from mvp_core.evaluation.weak.search import Searcher


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["independent rows", "luck lasts for days", "the same, each region its own luck"]
)
def test_sound_intervals_seldom_raise_an_alarm(name):
    assert replace(SOUND[name], rows=3000).false_alarms(40) <= 0.05


@pytest.mark.parametrize(
    ("group_misses", "others_miss", "level"),
    [(0.3, 0.3, 0.01), (0.1, 0.0, 0.05)],
    ids=["no worse than the others", "no worse than the promise"],
)
def test_a_group_that_luck_chose_is_confirmed_no_more_often_than_the_level(
    group_misses, others_miss, level
):
    """One half always chooses the group, so that the other half's test is all that is left."""
    rng = np.random.default_rng(0)
    rows = 600
    runs = 2000
    kind = pd.Series(rng.choice(["p", "q"], rows))
    choosing = time_blocks(rows, None) % 2 == 0
    miss_rate = np.where(kind == "q", np.where(choosing, 0.9, group_misses), others_miss)
    searcher = Searcher({"kind": kind}, rows)
    alarms = sum(bool(searcher.weak_groups(rng.random(rows) > miss_rate, 0.1)) for _ in range(runs))
    assert 0 < alarms <= binom.ppf(0.999, runs, level)


def test_shared_luck_would_fool_a_search_that_took_rows_as_independent():
    case = replace(SOUND["the same, each region its own luck"], days=60, dated=False)
    shuffled = (case.log(seed).sample(frac=1, random_state=0) for seed in range(10))
    assert sum(len(case.search(log)) > 0 for log in shuffled) >= 5


def test_a_tenth_of_the_rows_at_78_percent_is_found():
    assert PLANTED["independent rows"].power(20) >= 0.9


def test_the_interval_holds_the_true_coverage():
    case = Case(planted=0.7)
    firsts = [case.search(case.log(seed)).iloc[0] for seed in range(20)]
    assert sum(row.ci_low <= 0.7 <= row.ci_high for row in firsts) >= 17


def searched(miss_rate, rows=20_000, seed=0):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.uniform(0, 100, (rows, 3)), columns=["a", "b", "c"])
    table["a again"] = table["a"] + rng.normal(0, 5, rows)
    table["kind"] = rng.choice(list("pqrstu"), rows)
    covered = rng.random(rows) > np.asarray(miss_rate(table))
    return table, covered, Searcher(dict(table.items()), rows).weak_groups(covered, 0.1)


def described(groups):
    return [" and ".join(c.describe() for c in group.conditions) for group in groups]


@pytest.mark.parametrize("seed", range(3))
def test_one_weakness_is_one_short_rule_with_a_round_cut(seed):
    *_, found = searched(lambda t: np.where(t.a > 80, 0.3, 0.05), seed=seed)
    assert described(found) == ["a > 80"]


@pytest.mark.parametrize("seed", range(3))
def test_a_weakness_that_fades_out_is_one_group(seed):
    *_, found = searched(lambda t: 0.4 * (t.a / 100) ** 3, seed=seed)
    assert [group.columns for group in found] == [["a"]]


def test_distinct_weaknesses_are_all_given_the_worst_first():
    *_, found = searched(lambda t: np.select([t.kind == "q", t.b <= 10], [0.25, 0.5], 0.05))
    assert described(found) == ["b ≤ 10", "kind = q"]


def test_the_figure_is_of_the_half_that_did_not_choose_the_group():
    table, covered, (group,) = searched(lambda t: np.where(t.kind == "q", 0.3, 0.06))
    members = (table.kind == "q").to_numpy()
    halves = [members & (time_blocks(len(table), None) % 2 == half) for half in (0, 1)]
    figures = [(half.sum(), pytest.approx(covered[half].mean())) for half in halves]
    assert group.rows == members.sum()
    assert (group.confirmed_on, group.coverage) in figures


def test_a_weakness_in_one_half_alone_is_not_confirmed():
    even = time_blocks(20_000, None) % 2 == 0
    assert not searched(lambda t: np.where((t.kind == "q") & even, 0.5, 0.1))[2]


def test_a_shortfall_too_small_to_matter_is_not_reported():
    assert not searched(lambda t: np.where(t.a > 50, 0.11, 0.09), rows=400_000)[2]


def test_a_group_that_lies_in_two_blocks_cannot_be_told_from_luck():
    assert Tally(np.array([500.0, 500, 0, 0]), np.array([400.0, 400, 0, 0])).chance_above(0.1) == 1


def test_blocks_hold_whole_days_in_the_order_of_time():
    times = pd.Series(pd.date_range("2024-01-01", periods=24 * 90, freq="h", tz="Asia/Seoul"))
    times = times.sample(frac=1, random_state=0)
    blocks = pd.Series(time_blocks(len(times), times), times.index).sort_index()
    assert blocks.is_monotonic_increasing
    assert set(blocks.groupby(np.arange(len(times)) // 24).nunique()) == {1}


@pytest.mark.parametrize(
    ("low", "high", "cut"),
    [
        (1730, 2140, 2000),
        (0.27, 0.33, 0.3),
        (-3, 8, 0),
        (-264, -241, -250),
        (7, 7, 7),
        (0.31, 0.39, 0.35),
        (1e-9, 3e-9, 2e-9),
    ],
)
def test_cuts_are_round(low, high, cut):
    assert roundest(low, high) == cut
