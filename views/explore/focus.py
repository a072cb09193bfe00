"""What Explore's pictures of a run agree to show: which groups, which methods, which mark."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from experiments.formats import GIVEN
from experiments.run import Result
from mvp_core.arrays import Floats
from views.common.style import shortened
from views.explore.headline import Finding, finding
from views.explore.verdicts import Verdict, lead_method, verdicts

MOST_PANES = 5
MOST_ROWS = 10
_TELLING_GAP = 0.02
_LINE_ROUNDS = 100  # a group with fewer makes a poor line


@dataclass(frozen=True)
class View:
    """The reader's choices, which are no part of the settings."""

    followed: str | None = None  # a group's name
    position: float = 1.0  # how far through the stream the example sets lie
    method: str | None = None
    pinned: Result | None = None
    replay: bool = True


@dataclass(frozen=True)
class Focus:
    result: Result
    view: View = View()

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return verdicts(self.result)

    @cached_property
    def finding(self) -> Finding:
        return finding(self.result, self.verdicts)

    @cached_property
    def filled(self) -> list[int]:
        return np.flatnonzero(self.result.group_sizes).tolist()

    @cached_property
    def followed(self) -> int | None:
        groups = self.result.setup.groups
        return next((g for g in self.filled if groups[g].name == self.view.followed), None)

    @cached_property
    def methods(self) -> list[str]:
        """As many as fit side by side, with the lead, the headline's and the user's own."""
        played = list(self.result.played)
        given = GIVEN if GIVEN in played else None
        first = filter(None, [lead_method(self.result), self.finding.method, given, *played])
        return sorted(list(dict.fromkeys(first))[:MOST_PANES], key=played.index)

    @cached_property
    def pair(self) -> list[int]:
        """The groups whose errors differ most, or the followed one and its opposite.

        The scores decide and no method does, so the pair stays put while a knob moves.
        """
        sizes = self.result.group_sizes
        errors = self._mean_scores
        among = [g for g in self.filled[1:] if sizes[g] >= _LINE_ROUNDS]
        among = among if len(among) > 1 else self.filled
        if self.followed is None:
            ends = [max(among, key=errors.__getitem__), min(among, key=errors.__getitem__)]
        else:
            own = errors[self.followed]
            ends = [self.followed, max(among, key=lambda group: abs(errors[group] - own))]
        return sorted(dict.fromkeys(ends), key=lambda group: -errors[group])

    @cached_property
    def rows(self) -> list[int]:
        """The groups that get a row each. The others fold into one."""
        if len(self.filled) <= MOST_ROWS:
            return self.filled
        judged = self.verdicts.values()
        wanted = [0, *self.pair, self.finding.group, *(own.let_down for own in judged)]
        off = [
            (own.short | own.wasteful) * abs(own.coverage - self.result.target) for own in judged
        ]
        furthest = np.nan_to_num(off).max(axis=0)
        wanted += [g for g in self.filled if not self.result.setup.groups[g].protected][:3]
        wanted += [int(g) for g in np.argsort(-furthest) if furthest[g] >= _TELLING_GAP]
        return sorted([g for g in dict.fromkeys(wanted) if g is not None][: MOST_ROWS - 2])

    def name(self, group: int, most: int = 26) -> str:
        own = self.result.setup.groups[group]
        return shortened(own.name, most) + " (watched)" * (not own.protected and group > 0)

    @cached_property
    def _mean_scores(self) -> Floats:
        setup = self.result.setup
        step = -(-setup.membership.size // 2_000_000)  # a sample is enough to rank them
        members = setup.scored_membership[::step]
        scores = setup.problem.scores[setup.scored][::step]
        return np.einsum("t,tg->g", scores, members) / np.maximum(members.sum(axis=0), 1)
