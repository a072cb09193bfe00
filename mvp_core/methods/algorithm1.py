"""Algorithm 1 of Bastani et al. (arXiv 2206.01067), in plain NumPy and in the paper's notation.

`MVP` is this algorithm compiled, and the tests hold that the two decide alike. This class needs
nothing of the library, and `Calibrator(method=Algorithm1)` takes it as it would take your own.
"""

import numpy as np


class Algorithm1:
    """`groups` says which groups a round is in, as booleans. Scores lie in [0, 1].

    The paper counts buckets from 1, and the arrays here count them from 0.
    """

    def __init__(
        self,
        n_groups: int = 1,
        delta: float = 0.1,
        m: int = 40,
        r: int = 1000,
        eta: float = 0.1,
        normalize: bool = True,
        seed: int = 0,
    ) -> None:
        self.delta = delta
        self.m = m
        self.r = r
        self.eta = eta
        self.normalize = normalize
        self.seed = seed
        self.coin = np.random.default_rng(seed)
        self.edges = np.arange(1, m) / m  # between the m buckets of thresholds
        # For each group and bucket: the rounds so far, and how many of them were missed.
        self.n = np.zeros((n_groups, m))
        self.misses = np.zeros((n_groups, m))

    def decide(self, groups: np.ndarray) -> tuple[float, float, float]:
        """Two thresholds, and the probability p of playing the first."""
        n = self.n[groups]
        V = self.delta * n - self.misses[groups]  # the sum of Cover(q, s) − (1 − δ)
        f = np.sqrt(n + 1) * np.log2(n + 2) if self.normalize else 1
        C = (2 * np.sinh(self.eta * V / f) / f).sum(axis=0)  # 2 sinh(x) is exp(x) − exp(−x)
        if C.min() > 0:  # every bucket has covered too often
            return 0.0, 0.0, 1.0
        if C.max() < 0:  # every bucket has covered too seldom
            return 1.0, 1.0, 1.0
        # The paper's i*: the lowest edge at which C changes its sign.
        i = 1 + int(np.argmax(np.sign(C[:-1]) * np.sign(C[1:]) <= 0))
        below = abs(C[i - 1])
        above = abs(C[i])
        p = above / (above + below) if below else 1.0
        return i / self.m - 1 / (self.r * self.m), i / self.m, p

    def predict(self, groups: np.ndarray) -> float:
        low, high, p = self.decide(groups)
        return low if self.coin.random() < p else high

    def update(self, score: float, threshold: float, groups: np.ndarray) -> None:
        bucket = np.searchsorted(self.edges, threshold, side="right")
        self.n[groups, bucket] += 1
        self.misses[groups, bucket] += score > threshold
