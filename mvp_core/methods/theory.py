"""The quantities in MVP's guarantee (Theorem 3.1 of Bastani et al. 2022)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mvp_core._support.arrays import Floats

ETA_LIMIT = 0.5  # the proof needs η below this


def normalizer(n: ArrayLike) -> Floats:
    """f(n) = √(n+1)·log₂(n+2), the error that a cell of n rounds is allowed."""
    count = np.asarray(n, dtype=np.float64)
    return np.sqrt(count + 1) * np.log2(count + 2)


def _series_sum(terms: int = 10_000) -> float:
    # The series converges like 1/ln n, so its tail is taken from the integral.
    tail = math.log(2) ** 2 / math.log(terms + 1.5)
    return float(np.sum(normalizer(np.arange(terms)) ** -2)) + tail


K = _series_sum()


def normalized_eta(cells: int, total_weight: float) -> float:
    """The paper's η where every cell weighs 1. docs/extensions.md derives the general case."""
    return min(math.sqrt(math.log(total_weight) / (2 * K * cells)), 0.98 * ETA_LIMIT)


def unnormalized_eta(total_weight: float, horizon: int) -> float:
    return math.sqrt(math.log(2 * total_weight) / horizon)


def multivalidity_bound(cells: int, total_weight: float, eta: float) -> float:
    """Bounds the expected largest |V|/f(n), apart from the smoothness term ρT.

    For MVP, `total_weight` equals `cells`. This is the last line of the paper's proof
    before η is put in, so it holds for every η below ½.
    """
    return math.log(2 * total_weight) / eta + 2 * eta * K * cells
