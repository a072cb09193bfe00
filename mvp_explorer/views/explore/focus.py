"""What Explore's pictures of a run agree to show: which groups, which methods, which mark."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mvp_core._support.wording import shortened
from mvp_explorer.experiments.draws import Spread
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import Result
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.views.common.controls import naming_controls
from mvp_explorer.views.explore.headline import Finding, finding

MOST_PANES = 5
MOST_ROWS = 10
_MOST_WATCHED_ROWS = 3
_GAP_FOR_A_ROW = 0.02  # of many groups, those that are off target by less are folded away
_LINE_ROUNDS = 100  # a group with fewer makes a poor line


@dataclass(frozen=True)
class View:
    """The reader's choices, which are no part of the settings, and where the page is shown."""

    followed: str | None = None  # a group's name
    position: float = 1.0  # how far through the stream the example sets lie
    pinned: Result | None = None
    searched: bool = True  # not while a knob is dragged, which the search must not slow
    tried: str | None = None  # the name of the weak spot that was last protected or watched
    draws: Mapping[str, Spread] = field(default_factory=dict)  # by method, as far as they have come
    naming_flags: Callable[[str], str] = naming_controls  # what takes a flag's place in a message
    saved: bool = False  # in a file, which has no control that needs Python, and no row of a user's


@dataclass(frozen=True)
class Focus:
    result: Result
    view: View = field(default_factory=View)

    @cached_property
    def finding(self) -> Finding:
        return finding(self.result, self.view.searched)

    @property
    def hides_rows(self) -> bool:
        return self.view.saved and self.result.settings.data.private

    @cached_property
    def filled(self) -> list[int]:
        return np.flatnonzero(self.result.group_sizes).tolist()

    @cached_property
    def followed(self) -> int | None:
        return self._index(self.view.followed)

    @cached_property
    def tried(self) -> int | None:
        return self._index(self.view.tried)

    def _index(self, name: str | None) -> int | None:
        return next((g for g in self.filled if self.result.setup.groups[g].name == name), None)

    @cached_property
    def methods(self) -> list[str]:
        return self.methods_with(self.finding.method)

    def methods_with(self, *named: str | None) -> list[str]:
        """As many as fit side by side, with the lead, the headline's and the user's own."""
        played = list(self.result.runs)
        by_priority = [self.result.lead_method, *named, GIVEN, *OWN_METHODS, *played]
        chosen = [name for name in dict.fromkeys(by_priority) if name in played][:MOST_PANES]
        return [name for name in played if name in chosen]

    @cached_property
    def pair(self) -> list[int]:
        """The groups whose errors differ most, or the followed one and its opposite.

        The scores decide and no method does, so the pair stays put while a knob moves.
        """
        sizes = self.result.group_sizes
        errors = self.result.setup.mean_scores
        among = [group for group in self.filled[1:] if sizes[group] >= _LINE_ROUNDS]
        if len(among) < 2:
            among = self.filled
        if self.followed is None:
            ends = [max(among, key=errors.__getitem__), min(among, key=errors.__getitem__)]
        else:
            distances = np.abs(errors - errors[self.followed])
            ends = [self.followed, max(among, key=distances.__getitem__)]
        return sorted(dict.fromkeys(ends), key=lambda group: -errors[group])

    @cached_property
    def rows(self) -> list[int]:
        """The groups that get a row each. The others fold into one."""
        if len(self.filled) <= MOST_ROWS:
            return self.filled
        verdicts = self.result.verdicts.values()
        wanted = [0, *self.pair, self.finding.group]
        wanted += [verdict.worst_failing_group for verdict in verdicts]
        watched = [group for group in self.filled if not self.result.setup.groups[group].protected]
        wanted += watched[:_MOST_WATCHED_ROWS]
        gaps = [np.where(v.short | v.over_covered, abs(v.coverage - v.target), 0) for v in verdicts]
        furthest = np.max(gaps, axis=0)
        wanted += [int(g) for g in np.argsort(-furthest) if furthest[g] >= _GAP_FOR_A_ROW]
        return sorted([g for g in dict.fromkeys(wanted) if g is not None][: MOST_ROWS - 2])

    def name(self, index: int, most: int = 26) -> str:
        group = self.result.setup.groups[index]
        name = shortened(group.name, most)
        return name if group.protected or not index else f"{name} (watched)"
