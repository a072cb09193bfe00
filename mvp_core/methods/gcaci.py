"""Group-conditional ACI (Ramalingam, Kiyani and Roth, arXiv 2502.10947)."""

import warnings

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, number_between
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core._support.parameters import UsualStep
from mvp_core.methods.base import OnlineMethod
from mvp_core.timing import Rounds

LR = UsualStep(0.02)

_State = tuple[Floats, float, float]  # θ, δ, the step size
_RAW_SIZE = 2
_STEPS_TO_REACH = 100


@round_kernel
def _predict(theta: Floats, groups: Bools) -> float:
    threshold = 0.0
    for group in range(len(groups)):
        threshold += theta[group] * groups[group]
    return threshold


@round_kernel
def _update(theta: Floats, groups: Bools, missed: bool, delta: float, lr: float) -> None:
    for group in range(len(groups)):
        theta[group] += lr * (missed - delta) * groups[group]


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    theta, _, _ = state
    group = timing.class_group(rounds, t)
    return _predict(theta, rounds.membership[t]) + (theta[group] if group >= 0 else 0.0)


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    theta, delta, lr = state
    missed = rounds.scores[t] > rounds.thresholds[t]
    _update(theta, rounds.membership[t], missed, delta, lr)
    group = timing.class_group(rounds, t)
    if group >= 0:
        theta[group] += lr * (missed - delta)


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


class GCACI(OnlineMethod):
    """Group-conditional ACI (Ramalingam, Kiyani and Roth, arXiv 2502.10947).

    It plays the sum of one offset for each of the round's groups. An offset is `lr` times the
    group's excess misses, so coverage in groups comes quickly, but nothing ties coverage to the
    threshold that is played.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    lr : float, default 0.02
        The step size. The default suits scores in [0, 1], and far larger scores cause a warning.

    Examples
    --------
    >>> from mvp_core import GCACI
    >>> GCACI(2, delta=0.5, lr=1).run([0.9, 0.2, 0.3], [[1, 1], [1, 0], [1, 1]]).tolist()
    [0.0, 0.5, 0.5]
    """

    guarantee = "Coverage in every group in the long run, on any sequence"
    assumes = "Bounded scores, and a step size that suits their scale"
    uses_groups = True
    _read_every_round = ("delta", "lr")

    def __init__(self, n_groups: int = 1, delta: float = 0.1, lr: float = LR) -> None:
        super().__init__(delta, n_groups)
        self.lr = number_between("lr", lr, 0)
        self._theta = np.zeros(self.n_groups)

    def _predict(self, groups: Bools) -> float:
        return _predict(self._theta, groups)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        self._warn_if_raw(abs(score))
        _update(self._theta, groups, score > threshold, self.delta, float(self.lr))

    def _play(self, rounds: Rounds) -> None:
        if len(rounds.scores):
            self._warn_if_raw(
                float(np.abs(rounds.scores[:: len(rounds.scores) // 1000 + 1]).mean())
            )
        _play((self._theta, self.delta, float(self.lr)), rounds)

    def _warn_if_raw(self, size: float) -> None:
        if size > max(_RAW_SIZE, _STEPS_TO_REACH * self.lr):
            warnings.warn(
                f"{type(self).__name__}'s step lr={self.lr:g} suits scores in [0, 1], and these "
                "are far larger, so it will miss for a long time. Rescale them, for example with "
                "s / (s + c), raise lr, or use Calibrator.",
                stacklevel=2,
            )
