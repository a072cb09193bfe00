"""Split conformal prediction (Lei et al. 2018)."""

from mvp_core._support.arrays import Bools
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.calibration_set import CalibrationSet
from mvp_core.timing import Rounds


class CalibratedMethod(OnlineMethod):
    """A method that reads its threshold off calibration sets, usually one for each group."""

    def __init__(self, delta: float, n_groups: int = 1) -> None:
        super().__init__(delta, n_groups)
        self._sets = [CalibrationSet(self.delta) for _ in range(self.n_groups)]

    def freeze(self) -> None:
        """Keeps the calibration set as it is, so that later scores are no longer added.

        Examples
        --------
        >>> from mvp_core import SplitConformal
        >>> method = SplitConformal(delta=0.5)
        >>> method.warm_start([1.0, 2.0, 3.0])
        >>> method.freeze()
        >>> method.run([9.0, 9.0, 9.0]).tolist()
        [2.0, 2.0, 2.0]
        """
        self._stop_growing()

    def _stop_growing(self) -> None:
        for calibration in self._sets:
            calibration.growing = False


class SplitConformal(CalibratedMethod):
    """Split conformal prediction (Lei et al. 2018).

    It plays the ⌈(n + 1)(1 − δ)⌉-th smallest of the n scores so far, and the unbounded set while n
    is too small. Its guarantee needs exchangeable rounds, and holds only on average over them.

    Parameters
    ----------
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.

    Examples
    --------
    >>> from mvp_core import SplitConformal
    >>> SplitConformal(delta=0.5).run([3.0, 1.0, 2.0, 5.0]).tolist()
    [inf, 3.0, 3.0, 2.0]
    """

    guarantee = "Overall coverage of at least 1 − δ, at any sample size"
    assumes = "Exchangeable rounds, and a model not trained on the calibration set"

    def __init__(self, delta: float = 0.1) -> None:
        super().__init__(delta)

    def _predict(self, groups: Bools) -> float:
        return self._sets[0].quantile()

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        self._sets[0].add(score)

    def _play(self, rounds: Rounds) -> None:
        self._sets[0].play(rounds)
