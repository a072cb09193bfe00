"""Moves a visitor to other data. Each data set, file and sheet has its own options and groups."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import membership_of
from mvp_explorer.dashboard.server.state import Visitor
from mvp_explorer.data.reader import ReadOptions
from mvp_explorer.data.registry import SOURCES
from mvp_explorer.data.source import FileRef, Source, digests_of
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream

Groups = tuple[Group, ...] | None

_OF_THE_COLUMNS = {"header_row", "separator", "encoding"}


def choose_kind(visitor: Visitor, kind: str) -> None:
    if kind != visitor.settings.data.kind:
        if earlier := visitor.belongings.earlier_data.get(kind):
            _return_to(visitor, earlier)
        else:
            _move_to(visitor, SOURCES[kind](kind=kind), None)


def take_files(visitor: Visitor, named: Sequence[tuple[str, bytes]]) -> None:
    data: Any = visitor.settings.data
    awaited = getattr(data, "files", ()) if not visitor.has_files(data) else ()
    files = tuple(visitor.context.add_file(*file) for file in named)
    visitor.belongings.forget_old_files(in_use={file.digest for file in files})
    visitor.failure = None
    same = digests_of(files) == digests_of(getattr(data, "files", ()))
    earlier = visitor.belongings.earlier_data.get(digests_of(files))
    if same or getattr(data, "origin", "") == "file":
        visitor.change_data(files=files)
    elif earlier:
        _return_to(visitor, earlier, files=files)
        return
    elif isinstance(data, Upload):
        # A corrected file has the old one's name, and saved settings may be meant for a later one.
        is_successor = bool(awaited) or data.name == " and ".join(name for name, _ in named)
        leave_out = data.leave_out if is_successor else ()  # another feed failed on other days
        _take_other_table(visitor, data.changed(files=files, leave_out=leave_out), is_successor)
    else:
        _move_to(visitor, _fresh(visitor, files), None)
    if awaited and not same:
        visitor.refusals["page"] = (
            f"This is not the “{awaited[0].name}” that the settings were made with, so the "
            "numbers will differ. With that file, its groups come back."
        )


def change_reading(visitor: Visitor, **changes: Any) -> None:
    data = visitor.settings.data
    assert isinstance(data, Upload)
    if "sheet" in changes:
        _choose_sheet(visitor, data, changes["sheet"])
        return
    # Another header has other columns, so their roles are guessed afresh.
    afresh = {"roles": None} if changes.keys() & _OF_THE_COLUMNS else {}
    visitor.adopt(
        lambda: visitor.settings.changed(
            data=data.changed(reading=data.reading.changed(**changes), **afresh)
        )
    )


def _choose_sheet(visitor: Visitor, data: Upload, sheet: str | None) -> None:
    visitor.belongings.earlier_data[_sheet_key(visitor, data)] = visitor.settings
    fresh = _fresh(visitor, data.files, sheet)
    earlier = visitor.belongings.earlier_data.get(_sheet_key(visitor, fresh))
    if earlier and isinstance(kept := earlier.data, Upload):
        _return_to(visitor, earlier, reading=kept.reading.changed(sheet=sheet))
    else:
        _move_to(visitor, fresh, None)


def _take_other_table(visitor: Visitor, data: Upload, is_successor: bool) -> None:
    """`data` has the new file, and the options that were chosen for the old one."""
    before = visitor.settings
    if not ((is_successor or data.roles) and _has_its_columns(visitor, data)):
        data = _fresh(visitor, data.files)
    groups = None
    if is_successor and before.groups is not None and _fill(visitor, data, before.groups):
        groups = tuple(replace(group, found=False) for group in before.groups)
    elif before.groups and isinstance(before.data, Upload) and visitor.has_files(before.data):
        visitor.notice = (
            f"“{data.name}” starts with its own groups. Back returns to “{before.data.name}” and "
            "the groups that you gave it."
        )
    kept = {"warm_up": before.warm_up, "presenter": before.presenter} if is_successor else {}
    _move_to(visitor, data, groups, **kept)


def _move_to(visitor: Visitor, data: Source, groups: Groups, **kept: Any) -> None:
    visitor.adopt(lambda: visitor.settings.with_data(data).changed(groups=groups, **kept))


def _return_to(visitor: Visitor, earlier: Settings, **changes: Any) -> None:
    _move_to(visitor, earlier.data.changed(**changes), earlier.groups, presenter=earlier.presenter)


def _sheet_key(visitor: Visitor, data: Upload) -> Hashable:
    """The same whether a sheet was named or was chosen as the longest."""
    sheet = data.reading.sheet
    with suppress(InputError):
        sheet = sheet or data.whole_table(visitor.context).sheet
    return digests_of(data.files), sheet


def _fresh(visitor: Visitor, files: tuple[FileRef, ...], sheet: str | None = None) -> Upload:
    """The roles stay guessed, unless the visitor's target calls for another pair of bounds."""
    data = Upload(files=files, reading=ReadOptions(sheet=sheet))
    if visitor.settings.delta != Settings().delta:
        with suppress(InputError):  # reported where the data is loaded
            table = data.table(visitor.context)
            if (roles := data.roles_in(table, 1 - visitor.settings.delta)) != data.roles_in(table):
                return data.changed(roles=roles)
    return data


def _has_its_columns(visitor: Visitor, data: Upload) -> bool:
    """Whether the table has every column that the options name."""
    try:
        table = data.table(visitor.context)
        roles = data.roles_in(table)
        named = [*map(roles.column, roles.required), roles.date, data.made, *(data.series or ())]
        for name in {*named, *data.ignore} - {None, NONE}:
            table.find(str(name))
    except InputError:
        return False
    return True


def _fill(visitor: Visitor, data: Upload, groups: tuple[Group, ...]) -> bool:
    """Whether the table has rows for every group."""
    try:
        visible = load_stream(data, visitor.context).visible
    except InputError:
        # A correction that went wrong must not cost the groups, as another may follow.
        return data.name == getattr(visitor.settings.data, "name", None)
    return bool(membership_of(groups, visible).any(axis=0).all())
