"""Multiscale MVP: this project's extension, not the paper's algorithm. See docs/extensions.md."""

from collections.abc import Mapping

import numpy as np

from mvp_core._support.arrays import Floats, Ints, number_between, whole_number
from mvp_core.errors import InputError
from mvp_core.methods.mvp import MVP

LAYOUTS = 4  # shifted copies of each width's blocks, so that no edge between buckets is a wall
HEAD_START = 7  # rounds per bucket of width, so that a block's first misses do not jolt it


def default_levels(m: int) -> dict[int, float]:
    """Three widths of block and the whole range. The weights were tuned for m = 40."""
    narrow, middle, wide = (max(tenths * m // 10, 2) for tenths in (1, 4, 8))
    return {narrow: 256.0, middle: 256.0, wide: 128.0, m: 128.0, 1: 1.0}


class MultiscaleMVP(MVP):
    """MVP with extra cells for blocks of neighbouring buckets, up to one block that spans all.

    This is this project's extension. A small group's errors in different buckets add up in the
    blocks, and so get paid back sooner.

    Parameters
    ----------
    n_groups, delta, m, r, eta, normalize, seed, horizon
        As for `MVP`.
    levels : dict of int to float, optional
        Maps the width of a block, in buckets, to its weight. Width 1 must be there, with weight 1.
        The default adds blocks of a tenth, two fifths, four fifths and all of the buckets.

    Examples
    --------
    With no wider blocks, it is MVP.

    >>> import numpy as np
    >>> from mvp_core import MVP, MultiscaleMVP
    >>> scores = np.linspace(0, 1, 50)
    >>> np.array_equal(MultiscaleMVP(levels={1: 1}).run(scores), MVP().run(scores))
    True
    """

    guarantee = "MVP's rate, with a larger constant"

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
        if self.levels.get(1) != 1:
            raise InputError("levels must give width 1 the weight 1")
        super().__init__(n_groups, delta, m, r, eta, normalize, seed, horizon=horizon)
        self._as_given["levels"] = None if levels is None else self.levels

    def _levels(self) -> tuple[Ints, Floats, Ints]:
        rows = []
        weights = []
        head_starts = []
        first_cell = 0
        for width, weight in self.levels.items():
            layouts = 1 if width == self.m else min(LAYOUTS, width)
            for shift in range(layouts):
                shifted = np.arange(self.m, dtype=np.int64) + shift * width // layouts
                rows.append(first_cell + shifted // width)
                weights.append(weight / layouts)
                head_starts.append(HEAD_START * width if width > 1 else 0)
                first_cell = rows[-1][-1] + 1
        return np.array(rows), np.array(weights), np.array(head_starts, dtype=np.int64)
