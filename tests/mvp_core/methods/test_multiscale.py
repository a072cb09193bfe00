"""The two lemmas of docs/extensions.md, on a ledger rebuilt from that page's definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mvp_core import MVP, MultiscaleMVP
from mvp_core.methods import theory
from tests.mvp_core.streams import grouped_stream

GROUPS, M, R = 3, 10, 4


class Cells:
    def __init__(self, method):
        holds, weights, head_starts = [], [], []
        for width, weight in method.levels.items():
            layouts = 1 if width == M else min(4, width)
            for layout in range(layouts):
                block = (np.arange(M) + layout * width // layouts) // width
                holds += [block == index for index in np.unique(block)]
                weights += [weight / layouts] * (block.max() + 1)
                head_starts += [0 if width == 1 else 7 * width] * (block.max() + 1)
        self.holds, self.w, self.head_starts = map(np.array, (holds, weights, head_starts))
        self.n, self.v = np.zeros((2, GROUPS, len(holds)))
        self.eta, self.delta = method.eta, method.delta

    @property
    def f(self):
        return theory.normalizer(self.n + self.head_starts)

    @property
    def terms(self):
        return self.w * 2 * np.cosh(self.eta * self.v / self.f)

    def pressure(self, groups):
        weights = self.w * 2 * np.sinh(self.eta * self.v / self.f) / self.f
        return weights[groups].sum(axis=0) @ self.holds

    def active(self, groups, threshold):
        return np.outer(groups, self.holds[:, bucket(threshold)])

    def record(self, groups, threshold, score):
        active = self.active(groups, threshold)
        self.n += active
        self.v += active * (self.delta - (score > threshold))


def bucket(threshold):
    return min(int(threshold * M + 1e-9), M - 1)


@given(
    delta=st.floats(0.01, 0.99),
    eta=st.none() | st.floats(0.001, 0.499),
    levels=st.sampled_from([None, {1: 1}, {1: 1, 3: 0.5, 10: 40}]),
    seed=st.integers(0, 999),
    rising=st.booleans(),
)
def test_the_potential_obeys_both_lemmas_in_every_round(delta, eta, levels, seed, rising):
    scores, membership = grouped_stream(80, GROUPS, seed)
    method = MultiscaleMVP(GROUPS, delta, M, R, eta, seed=seed, levels=levels)
    cells = Cells(method)
    for score, groups in zip(np.sort(scores) if rising else scores, membership, strict=True):
        decision, c, before = method.explain(groups), cells.pressure(groups), cells.terms.sum()
        assert decision.c == pytest.approx(c, abs=1e-9)

        # Lemma 2 is linear in the score's distribution, so it is enough to check single scores.
        sides = ((decision.low, decision.p_low), (decision.high, 1 - decision.p_low))
        for s in (0, decision.low, (decision.low + decision.high) / 2, decision.high, score, 1):
            drift = sum(p * (delta - (s > q)) * c[bucket(q)] for q, p in sides)
            in_gap = decision.low < s <= decision.high or s == decision.high == 0
            assert drift <= in_gap * before + 1e-9

        q = method.predict(groups)
        second_order = (2 * cells.eta**2 * cells.terms / cells.f**2)[cells.active(groups, q)].sum()
        allowed = cells.eta * (delta - (score > q)) * c[bucket(q)] + second_order
        method.update(score, q, groups)
        cells.record(groups, q, score)
        assert cells.terms.sum() - before <= allowed + 1e-9


def test_eta_follows_from_the_cells_and_their_weight():
    method = MultiscaleMVP(GROUPS, m=M)
    weights = Cells(method).w
    cells, total = GROUPS * len(weights), GROUPS * weights.sum()
    assert method.eta == pytest.approx(np.sqrt(np.log(total) / (2 * theory.K * cells)))


@given(m=st.integers(2, 60), normalize=st.booleans(), seed=st.integers(0, 99))
def test_with_only_single_buckets_it_is_mvp_exactly(m, normalize, seed):
    stream, parameters = (
        grouped_stream(400, 4, seed),
        {"m": m, "normalize": normalize, "seed": seed},
    )
    single = MultiscaleMVP(4, levels={1: 1}, **parameters)
    assert np.array_equal(single.run(*stream), MVP(4, **parameters).run(*stream))


def test_it_at_least_halves_the_worst_group_error_on_short_streams():
    def worst(kind, seed):
        scores, membership = grouped_stream(2000, 12, seed)
        covered = scores <= kind(12, seed=seed).run(scores, membership)
        return np.abs(covered @ membership.astype(float) / membership.sum(axis=0) - 0.9).max()

    ours, papers = (np.median([worst(k, s) for s in range(20)]) for k in (MultiscaleMVP, MVP))
    assert ours <= papers / 2
