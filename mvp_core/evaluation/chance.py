"""How much rounds that share a date, and so their luck, widen what chance can do to coverage."""

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel


class Blocks:
    """Rounds sorted into blocks by a label, such as their date."""

    def __init__(self, labels: Ints) -> None:
        self._labels = labels
        self._order = np.argsort(labels, kind="stable")

    def variance_inflation(self, covered: Bools, membership: Bools) -> Floats:
        """Per group, the variance of coverage between blocks over that of independent rounds.

        It lies between 1 and what it would be if each block were hit or missed as one.
        """
        moments = _block_moments(covered, membership, self._labels, self._order)
        count, n, h, nn, nh, hh = moments
        with np.errstate(all="ignore"):
            p = h / n
            most = nn / n
            spread = (hh - 2 * p * nh + p * p * nn) / (n * p * (1 - p))
            # Estimated from few blocks, the spread is widened as Student's t would widen it.
            inflation = spread * count / (count - 3)
        estimable = (count > 3) & (p > 0) & (p < 1)
        return np.fmax(np.where(estimable, np.fmin(inflation, most), most), 1)


@kernel()
def _block_moments(covered: Bools, membership: Bools, labels: Ints, order: Ints) -> Floats:
    """Per group, with n rounds and h hits in a block: the sums of 1, n, h, n², nh and h²."""
    groups = membership.shape[1]
    sums = np.zeros((6, groups))
    n = np.zeros(groups)
    h = np.zeros(groups)
    for position, t in enumerate(order):
        for group in range(groups):
            n[group] += membership[t, group]
            h[group] += membership[t, group] & covered[t]
        if position + 1 == len(order) or labels[order[position + 1]] != labels[t]:
            for group in range(groups):
                size = n[group]
                hits = h[group]
                amounts = (min(size, 1.0), size, hits, size * size, size * hits, hits * hits)
                for kind, amount in enumerate(amounts):
                    sums[kind, group] += amount
                n[group] = h[group] = 0.0
    return sums
