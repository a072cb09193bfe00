"""The groups in sight: follow one, switch its protection, or split by a column."""

from dataclasses import replace

from mvp_core.groups import EVERYONE, Group
from mvp_core.groups.group import membership_of
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.setup import chosen_groups
from mvp_explorer.views.explore.menus import group_menu, split_by, split_menu, split_off


def group_list(stream: Stream) -> None:
    visitor = state.visitor()

    def act(verb: str, name: str) -> None:
        groups = chosen_groups(visitor.settings, stream)
        protected = verb == "protect"
        if verb == "follow":
            visitor.follow(name)
        elif name == EVERYONE:
            visitor.change(protect_everyone=protected)
        else:
            switched = (replace(g, protected=protected) if g.name == name else g for g in groups)
            visitor.change(groups=tuple(switched))

    everyone = Group(EVERYONE, (), visitor.settings.protect_everyone)
    listed = (everyone, *chosen_groups(visitor.settings, stream))
    result = visitor.live.result
    sizes = result.group_sizes if result else membership_of(listed, stream.visible).sum(axis=0)
    show_grid("groups", group_menu(listed, sizes.tolist(), visitor.followed), act)


def split_buttons(stream: Stream) -> None:
    visitor = state.visitor()

    def split(verb: str, column: str) -> None:
        groups = chosen_groups(visitor.settings, stream)
        change = _split if verb == "split" else _joined
        visitor.adopt(lambda: visitor.settings.changed(groups=change(groups, stream, column)))

    show_grid("splits", split_menu(chosen_groups(visitor.settings, stream), stream), split)


def _joined(groups: tuple[Group, ...], stream: Stream, column: str) -> tuple[Group, ...]:
    made = split_off(groups, stream, column)
    return tuple(group for group in groups if group not in made)


def _split(groups: tuple[Group, ...], stream: Stream, column: str) -> tuple[Group, ...]:
    there = {group.conditions for group in groups}
    return (*groups, *(g for g in split_by(stream.features, column) if g.conditions not in there))
