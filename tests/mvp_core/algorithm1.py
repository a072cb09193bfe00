"""Algorithm 1 written plainly: the tests' oracle and the benchmarks' baseline."""

import numpy as np


class PlainMVP:
    def __init__(
        self, n_groups: int, delta: float, m: int, r: int, eta: float, normalize: bool = True
    ) -> None:
        self.delta, self.m, self.r, self.eta, self.normalize = delta, m, r, eta, normalize
        self.n, self.misses = np.zeros((2, n_groups, m))
        self.edges = np.arange(1, m) / m

    def decide(self, groups: np.ndarray) -> tuple[float, float, float]:
        n = self.n[groups]
        v = self.delta * n - self.misses[groups]
        f = np.sqrt(n + 1) * np.log2(n + 2) if self.normalize else 1
        c = (2 * np.sinh(self.eta * v / f) / f).sum(axis=0)
        if (c > 0).all():
            return 0.0, 0.0, 1.0
        if (c < 0).all():
            return 1.0, 1.0, 1.0
        i = int(np.argmax(np.sign(c[:-1]) * np.sign(c[1:]) <= 0))
        total = abs(c[i]) + abs(c[i + 1])
        high = (i + 1) / self.m
        return high - 1 / (self.r * self.m), high, abs(c[i + 1]) / total if c[i] else 1.0

    def update(self, score: float, threshold: float, groups: np.ndarray) -> None:
        bucket = np.searchsorted(self.edges, threshold, side="right")
        self.n[groups, bucket] += 1
        self.misses[groups, bucket] += score > threshold
