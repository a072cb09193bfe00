"""The quantile tracker (Angelopoulos, Candès and Tibshirani 2023)."""

from mvp_core.methods.gcaci import GCACI, LR


class QuantileTracker(GCACI):
    """Raises the threshold after a miss, and lowers it after a hit.

    It is due to Angelopoulos, Candès and Tibshirani (2023), and equals `GCACI` with one group.

    Parameters
    ----------
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    lr : float, default 0.02
        The step size. The default suits scores in [0, 1], and far larger scores cause a warning.

    Examples
    --------
    >>> from mvp_core import QuantileTracker
    >>> QuantileTracker(delta=0.25, lr=1).run([0.5, 0.5, 0.6]).tolist()
    [0.0, 0.75, 0.5]
    """

    guarantee = "Overall coverage in the long run, on any sequence"
    uses_groups = False

    def __init__(self, delta: float = 0.1, lr: float = LR) -> None:
        super().__init__(1, delta, lr)
