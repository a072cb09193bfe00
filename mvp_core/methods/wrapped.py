"""Lets any object with `predict` and `update` stand where one of the library's methods does."""

import numpy as np
from numpy.typing import ArrayLike

from mvp_core._support.arguments import PlainMethod
from mvp_core._support.arrays import Bools
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.by_calls import play_by_calls
from mvp_core.timing import Rounds


class Wrapped(OnlineMethod):
    uses_groups = True

    def __init__(self, method: PlainMethod, delta: float, n_groups: int) -> None:
        super().__init__(delta, n_groups)
        self.method = method

    def _checked_membership(self, membership: ArrayLike | None, length: int) -> Bools:
        """Only the method knows whether a round needs a group."""
        return self._booleans(np.asarray(membership))

    def _play(self, rounds: Rounds) -> None:
        play_by_calls(self.method, rounds, self.n_groups)
