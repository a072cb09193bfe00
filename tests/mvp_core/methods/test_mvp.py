import decimal
import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mvp_core import ACI, MVP
from mvp_core.errors import InputError
from mvp_core.methods import theory
from mvp_core.methods.algorithm1 import Algorithm1
from mvp_core.methods.ledger import bucket_of
from tests.mvp_core.streams import grouped_stream


@pytest.mark.parametrize("index", range(4))
def test_replaying_the_authors_transcripts_gives_their_decisions(shared, index):
    case = json.loads((shared / "reference/mvp_cases.json").read_text())[index]
    rounds = pd.read_csv(shared / "reference" / case.pop("file"))
    mvp = MVP(**case)
    assert len(rounds) > 500
    for row in rounds.itertuples():
        groups = [digit == "1" for digit in row.groups[1:]]
        decision = mvp.explain(groups)
        assert (decision.low, decision.high) == pytest.approx((row.low, row.high), abs=1e-9)
        assert row.low == row.high or decision.p_low == pytest.approx(row.p_low, abs=1e-9)
        mvp.update(row.score, row.played, groups)


@given(
    n_groups=st.integers(1, 6),
    delta=st.sampled_from([0.0103, 0.1037, 0.4711, 0.9013]),
    m=st.integers(2, 50),
    r=st.sampled_from([1, 3, 1000, 10**9]),
    eta=st.floats(0.01, 3),
    normalize=st.booleans(),
    seed=st.integers(0, 99),
)
def test_the_compiled_path_equals_plain_algorithm_1(n_groups, delta, m, r, eta, normalize, seed):
    parameters = n_groups, delta, m, r, eta, normalize
    scores, membership = grouped_stream(150, n_groups, seed)
    played = MVP(*parameters, seed).run(scores, membership)
    compiled, plain = MVP(*parameters), Algorithm1(*parameters)
    for score, groups, threshold in zip(scores, membership, played, strict=True):
        decision = compiled.explain(groups)
        assert (decision.low, decision.high, decision.p_low) == pytest.approx(
            plain.decide(groups), abs=1e-9
        )
        assert threshold in (decision.low, decision.high)
        compiled.update(score, threshold, groups)
        plain.update(score, threshold, groups)


def exact_pressure(mvp, groups):
    """C per bucket, in decimal arithmetic that neither overflows nor underflows."""
    f = theory.normalizer(mvp.counts) if mvp.normalize else np.ones(mvp.counts.shape)
    pressure = []
    for errors, sizes in zip(mvp.errors[groups].T, f[groups].T, strict=True):
        terms = []
        for error, size in zip(map(Decimal, errors), map(Decimal, sizes), strict=True):
            x = Decimal(mvp.eta) * abs(error) / size
            terms.append((x.exp() - (-x).exp()).copy_sign(error) / size)
        pressure.append(sum(sorted(terms, key=abs, reverse=True)))
    return pressure


@given(
    eta=st.sampled_from([1e-12, 40.0, 1e3, 1e6]),
    delta=st.sampled_from([1e-6, 0.1037, 0.999]),
    normalize=st.booleans(),
    seed=st.integers(0, 999),
)
def test_the_decision_stays_right_where_sinh_overflows(eta, delta, normalize, seed):
    scores, membership = grouped_stream(200, 2, seed)
    mvp = MVP(2, delta, 6, 100, eta, normalize, seed)
    mvp.run(scores, membership)
    decision = mvp.explain([True, True])
    with decimal.localcontext(prec=60, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN):
        c = exact_pressure(mvp, [0, 1])
        edge = next((i for i in range(1, 6) if c[i - 1] * c[i] <= 0), None)
        if edge is None:
            assert decision.low == decision.high == (c[0] < 0)
        else:
            p_low = abs(c[edge]) / (abs(c[edge]) + abs(c[edge - 1])) if c[edge - 1] else 1
            assert (decision.high, decision.p_low) == pytest.approx((edge / 6, float(p_low)))


@given(m=st.integers(2, 10_000), r=st.sampled_from([1, 2, 7, 1000, 10**11]), at=st.floats(0, 1))
def test_rounding_never_moves_a_threshold_into_a_neighbouring_bucket(m, r, at):
    edge = 1 + int(at * (m - 2))
    assert bucket_of(edge / m, m) == edge
    assert bucket_of((edge * r - 1) / (r * m), m) == edge - 1
    assert bucket_of(1.0, m) == m - 1


def test_the_coin_falls_low_as_often_as_explained():
    def after_history(seed):
        mvp = MVP(m=2, seed=seed)
        for score, threshold in ((0.9, 0.4), (0.1, 0.6), (0.1, 0.6), (0.1, 0.6)):
            mvp.update(score, threshold)
        return mvp

    p_low = after_history(0).explain().p_low
    lows = np.mean([after_history(seed).predict() < 0.5 for seed in range(2000)])
    assert 0.05 < p_low < 0.95
    assert lows == pytest.approx(p_low, abs=4 * np.sqrt(p_low * (1 - p_low) / 2000))


def test_the_sorted_sequence_gives_the_papers_mean_widths():
    scores = np.linspace(0, 0.5, 5283)
    mvp = MVP(normalize=False, horizon=len(scores))
    assert 2 * mvp.run(scores).mean() == pytest.approx(0.526, abs=0.001)
    assert 2 * ACI().run(scores).clip(0, 1).mean() == pytest.approx(1.839, abs=0.001)


def test_eta_comes_from_the_theorem():
    assert pytest.approx(1.628, abs=1e-3) == theory.K
    assert MVP(20).eta == pytest.approx(np.sqrt(np.log(800) / (2 * 1.628 * 800)), rel=1e-3)
    assert MVP(normalize=False, horizon=1000).eta == pytest.approx(np.sqrt(np.log(80) / 1000))


@pytest.mark.parametrize(
    "bad", [{"m": 1}, {"m": 2.5}, {"r": 0}, {"eta": 0}, {"delta": 1}, {"n_groups": 0}, {"seed": -1}]
)
def test_bad_parameters_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        MVP(**bad)


def test_scores_outside_the_unit_interval_and_rounds_in_no_group_are_refused():
    with pytest.raises(InputError, match=r"Round 2.*outside \[0, 1\]"):
        MVP().run([0.5, 1.5])
    with pytest.raises(InputError, match=r"Round 2.*no group"):
        MVP(2).run([0.5, 0.5], [[1, 0], [0, 0]])
