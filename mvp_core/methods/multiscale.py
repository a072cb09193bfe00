"""Multiscale MVP: this project's extension, not the paper's algorithm. See docs/multiscale.md."""

import math
from collections.abc import Mapping

import numpy as np

from mvp_core import theory
from mvp_core.arrays import Floats, Ints, number_between, whole_number
from mvp_core.methods.mvp import MVP


def default_levels(m: int) -> dict[int, float]:
    widths = [2**power for power in range(math.ceil(math.log2(m)))] + [m]
    return {width: width**0.5 for width in widths}


class MultiscaleMVP(MVP):
    """MVP with extra cells for blocks of neighbouring buckets, up to one block that spans all.

    A small group's errors in different buckets then add up in one place and get paid back.
    `levels` maps a block width to its weight, which is at least 1; width 1 has weight 1.

    >>> scores = np.linspace(0, 1, 50)
    >>> bool((MultiscaleMVP(levels={1: 1}).run(scores) == MVP().run(scores)).all())
    True
    """

    guarantee = "MVP's, with a larger constant, plus a direct bound on each group's coverage"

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
        levels: Mapping[int, float] | None = None,
    ) -> None:
        buckets = whole_number("m", m, 2, 10**9)
        chosen = default_levels(buckets) if levels is None else levels
        self.levels = {
            whole_number("a level's width", width, 1, buckets): number_between("a weight", w, 0)
            for width, w in sorted(chosen.items())
        }
        if self.levels.get(1) != 1 or min(self.levels.values()) < 1:
            raise ValueError("levels must give width 1 the weight 1, and the others at least 1")
        super().__init__(n_groups, delta, m, r, eta, normalize, seed, horizon=horizon)

    def _levels(self) -> tuple[Ints, Floats]:
        rows, first_cell = [], 0
        for width in self.levels:
            rows.append(first_cell + np.arange(self.m, dtype=np.int64) // width)
            first_cell = rows[-1][-1] + 1
        return np.array(rows), np.array(list(self.levels.values()))

    def _theory_eta(self) -> float:
        blocks = sum(weight * math.ceil(self.m / width) for width, weight in self.levels.items())
        return theory.paper_eta(self.n_groups * blocks)
