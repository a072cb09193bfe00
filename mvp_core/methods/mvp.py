"""MVP (Bastani et al., arXiv 2206.01067), compiled. To read the rule, see `algorithm1.py`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mvp_core._support.arrays import Bools, Floats, Ints, number_between, whole_number
from mvp_core.methods import mvp_rule, theory
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.ledger import INVERSE_F, MISSES, ROUNDS, Ledger
from mvp_core.timing import Rounds

_MAX_CELLS = 50_000_000
_MAX_GRID = 10**15  # beyond it, i/m − 1/(rm) would round to i/m


@dataclass(frozen=True)
class Decision:
    """MVP plays `low` with probability `p_low`, else `high`. `c` holds C for each bucket."""

    c: Floats
    low: float
    high: float
    p_low: float


class MVP(OnlineMethod):
    """Covers a 1 − δ share of rounds in every group and in every bucket of thresholds.

    This is Algorithm 1 of Bastani et al. (2022). Scores must lie in [0, 1]. MVP starts at the
    lowest bucket and climbs, so it covers too few at first.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    m : int, default 40
        The number of equal buckets into which [0, 1] is cut. More buckets allow finer thresholds,
        but each needs its own rounds to learn from. `n_groups` times `m` may be 50 million at most.
    r : int, default 1000
        The resolution. MVP tosses a coin between two thresholds that are 1/(rm) apart.
    eta : float, optional
        How much MVP favours the cells that are furthest off. The default is the value from theory,
        √(ln N / (2KN)) for N = `n_groups` · `m` cells and K = Σ 1/f(n)² ≈ 1.628. The guarantee
        needs η < ½, but larger values run correctly.
    normalize : bool, default True
        Whether a cell's error is judged against f(n) = √(n + 1) · log₂(n + 2) for its n rounds.
    seed : int or None, default 0
        Together with the round's number, it fixes the coin. None draws a seed at random.
    horizon : int, optional
        The expected number of rounds, T. Without `normalize`, it makes the default η √(ln 2N / T).

    Attributes
    ----------
    eta : float
        The η in use.
    rounds : int
        The number of rounds that it has learned from.

    Examples
    --------
    >>> from mvp_core import MVP
    >>> mvp = MVP(m=4, r=10)
    >>> mvp.update(score=0.6, threshold=mvp.predict())
    >>> mvp.predict()
    0.25
    """

    guarantee = "Coverage in every group, at every threshold, in the long run (a rate only)"
    assumes = (
        "Smooth scores in [0, 1]: none likely in any one range of width 1/(rm), so no heavy ties; "
        "η below ½; very many rounds"
    )
    uses_groups = True
    _unit_interval = True

    def __init__(
        self,
        n_groups: int = 1,
        delta: float = 0.1,
        m: int = 40,
        r: int = 1000,
        eta: float | None = None,
        normalize: bool = True,
        seed: int | None = 0,
        *,
        horizon: int | None = None,
    ) -> None:
        super().__init__(delta, n_groups)
        self.m = whole_number("m", m, 2, _MAX_CELLS // self.n_groups)
        self.r = whole_number("r", r, 1, _MAX_GRID // self.m)
        self.normalize = bool(normalize)
        cell_of, level_weights, head_starts = self._levels()
        blocks = cell_of[:, -1] - cell_of[:, 0] + 1
        total_weight = self.n_groups * float(blocks @ level_weights)
        if eta is not None:
            self.eta = number_between("eta", eta, 1e-200, 1e200)
        elif self.normalize or horizon is None:
            self.eta = theory.normalized_eta(self.n_groups * int(blocks.sum()), total_weight)
        else:
            rounds = whole_number("horizon", horizon, 1, _MAX_GRID)
            self.eta = theory.unnormalized_eta(total_weight, rounds)
        if seed is not None:
            whole_number("seed", seed, 0, 2**128)
        entropy = np.random.SeedSequence(None if seed is None else int(seed))
        self._key = int(entropy.generate_state(1, np.uint64)[0]) >> 1
        shape = (self.n_groups, int(blocks.sum()))
        self._ledger = Ledger(
            counts=np.zeros((*shape, 2), dtype=np.int64),
            weights=np.zeros(shape),
            cell_of=cell_of,
            level_weights=level_weights,
            head_starts=head_starts,
            inverse_f=INVERSE_F.copy(),
            any_large=np.zeros(1, dtype=np.int64),
            delta=self.delta,
            eta=self.eta,
            r=float(self.r),
            normalized=self.normalize,
        )
        self._as_given: dict[str, Any] = {"eta": eta, "seed": seed, "horizon": horizon}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if not isinstance(state["_ledger"], Ledger):
            self._ledger = Ledger.from_tuple(state["_ledger"])
            self._as_given = {"seed": None}  # only the key that it led to was kept

    def explain(self, groups: ArrayLike | None = None) -> Decision:
        """Shows how the next threshold is chosen, and changes nothing.

        Parameters
        ----------
        groups : array-like of bool, shape (n_groups,), optional
            Which groups the round is in.

        Returns
        -------
        Decision
            Its `c` holds the paper's C for each bucket. MVP plays the threshold `low` with
            probability `p_low`, and otherwise `high`.

        Examples
        --------
        >>> from mvp_core import MVP
        >>> mvp = MVP(m=4, r=10)
        >>> mvp.update(score=0.6, threshold=0.0)
        >>> decision = mvp.explain()
        >>> decision.low, decision.high
        (0.225, 0.25)
        """
        c, coin = mvp_rule.explain(self._ledger, self._checked_groups(groups))
        return Decision(c, *coin)

    @property
    def counts(self) -> Ints:
        """The number of rounds so far in each group and bucket.

        Returns
        -------
        numpy.ndarray of int, shape (n_groups, m)
            A copy of the counts.

        Examples
        --------
        >>> from mvp_core import MVP
        >>> mvp = MVP(m=4)
        >>> mvp.update(score=0.6, threshold=0.3)
        >>> mvp.counts.tolist()
        [[0, 1, 0, 0]]
        """
        return self._ledger.counts[:, : self.m, ROUNDS].copy()

    @property
    def errors(self) -> Floats:
        """The error V = δ·n − misses in each group and bucket.

        Returns
        -------
        numpy.ndarray of float, shape (n_groups, m)
            A negative error means too many misses.

        Examples
        --------
        >>> from mvp_core import MVP
        >>> mvp = MVP(m=4)
        >>> mvp.update(score=0.6, threshold=0.3)
        >>> mvp.errors.tolist()
        [[0.0, -0.9, 0.0, 0.0]]
        """
        return self.delta * self.counts - self._ledger.counts[:, : self.m, MISSES]

    def _levels(self) -> tuple[Ints, Floats, Ints]:
        """Each bucket's cell on each level, and the levels' weights and head starts."""
        return np.arange(self.m, dtype=np.int64)[None], np.ones(1), np.zeros(1, dtype=np.int64)

    def _predict(self, groups: Bools) -> float:
        return mvp_rule.predict(tuple(self._ledger), groups, self._key, self.rounds)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        mvp_rule.update(tuple(self._ledger), groups, score, threshold)

    def _play(self, rounds: Rounds) -> None:
        mvp_rule.play(self._ledger, self._key, rounds)
