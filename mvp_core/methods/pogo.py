"""POGO (Bharti, Pal, Teneggi and Sulam, arXiv 2606.00419)."""

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.base import OnlineMethod
from mvp_core.timing import Rounds

_State = tuple[Floats, float]  # the accounts, and δ
_WEALTH, _ROUNDS, _MISSES = range(3)


@round_kernel
def _bet(accounts: Floats, group: int) -> float:
    return (accounts[group, _MISSES] + 0.5) / (accounts[group, _ROUNDS] + 1)


@round_kernel
def _stake(accounts: Floats, group: int, delta: float) -> float:
    return accounts[group, _WEALTH] * (_bet(accounts, group) - delta)


@round_kernel
def _settle(accounts: Floats, group: int, delta: float, missed: bool) -> None:
    bet = _bet(accounts, group)
    accounts[group, _WEALTH] *= bet / delta if missed else (1 - bet) / (1 - delta)
    accounts[group, _ROUNDS] += 1
    accounts[group, _MISSES] += missed


@round_kernel
def _predict(accounts: Floats, groups: Bools, delta: float, class_group: int) -> float:
    stake = 0.0
    for group in range(len(groups)):
        if groups[group]:
            stake += _stake(accounts, group, delta)
    if class_group >= 0:
        stake += _stake(accounts, class_group, delta)
    return stake / (delta * (1 - delta))


@round_kernel
def _update(accounts: Floats, groups: Bools, delta: float, missed: bool) -> None:
    for group in range(len(groups)):
        if groups[group]:
            _settle(accounts, group, delta, missed)


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    accounts, delta = state
    return _predict(accounts, rounds.membership[t], delta, timing.class_group(rounds, t))


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    accounts, delta = state
    missed = rounds.scores[t] > rounds.thresholds[t]
    _update(accounts, rounds.membership[t], delta, missed)
    if timing.class_group(rounds, t) >= 0:
        _settle(accounts, timing.class_group(rounds, t), delta, missed)


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


class POGO(OnlineMethod):
    """Group coverage by betting (Bharti, Pal, Teneggi and Sulam, arXiv 2606.00419).

    Each group bets its wealth on its own rate of misses, and the stakes add up to the threshold.
    There is no step size to tune. The first thresholds swing widely.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.

    Examples
    --------
    >>> from mvp_core import POGO
    >>> POGO(delta=0.25).run([0.5]).round(3).tolist()
    [1.333]
    """

    guarantee = "Coverage in every group in the long run, on any sequence"
    assumes = "Bounded scores; no step size"
    uses_groups = True
    _read_every_round = ("delta",)

    def __init__(self, n_groups: int = 1, delta: float = 0.1) -> None:
        super().__init__(delta, n_groups)
        self._accounts = np.zeros((self.n_groups, 3))
        self._accounts[:, _WEALTH] = 1 / self.n_groups

    def _predict(self, groups: Bools) -> float:
        return _predict(self._accounts, groups, self.delta, -1)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        _update(self._accounts, groups, self.delta, score > threshold)

    def _play(self, rounds: Rounds) -> None:
        _play((self._accounts, self.delta), rounds)
