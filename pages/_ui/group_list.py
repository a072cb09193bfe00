"""The groups in sight: follow one, switch its protection, or split by a column."""

from dataclasses import replace

from datasets.stream import Stream
from experiments.run import chosen_groups
from mvp_core.groups import EVERYONE, Group, membership_of
from pages._server import state
from pages._ui import show
from views.explore.menus import group_menu, split_by, split_off


def group_list(stream: Stream) -> None:
    own = state.visitor()
    settings = state.settings()
    groups = chosen_groups(settings, stream)
    listed = (Group(EVERYONE, (), settings.protect_everyone), *groups)
    result = own.stage.result
    sizes = result.group_sizes if result else membership_of(listed, stream.visible).sum(axis=0)

    def act(_: str, action: str, name: str) -> None:
        if action == "follow":
            follow(name)
        elif action == "protect" and name == EVERYONE:
            state.change(protect_everyone=not settings.protect_everyone)
        elif action == "protect":
            state.change(groups=tuple(_switched(g) if g.name == name else g for g in groups))
        else:
            state.adopt(lambda: settings.changed(groups=_split(groups, stream, name)))

    show.board(group_menu(listed, sizes.tolist(), stream.features, own.followed), "groups", act)


def follow(name: str) -> None:
    """A second click lets the group go."""
    own = state.visitor()
    own.followed = None if own.followed == name else name


def _switched(group: Group) -> Group:
    return replace(group, protected=not group.protected)


def _split(groups: tuple[Group, ...], stream: Stream, column: str) -> tuple[Group, ...]:
    """A second click takes the split back."""
    if made := split_off(groups, stream.features, column):
        return tuple(group for group in groups if group not in made)
    there = {group.conditions for group in groups}
    return (*groups, *(g for g in split_by(stream.features, column) if g.conditions not in there))
