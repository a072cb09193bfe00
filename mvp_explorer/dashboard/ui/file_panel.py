"""Takes the visitor's file, and shows how it was read so that they can correct it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mvp_core._support.wording import shortened
from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, log_controls, text
from mvp_explorer.dashboard.ui.sidebar import fold
from mvp_explorer.data.reader import Table, find_time
from mvp_explorer.data.source import FileRef, Source
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.detect.explanation import explain_roles
from mvp_explorer.data.upload.detect.guess import complete_roles, in_layout
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.roles import LAYOUTS, Layout, Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.markup import joined, tag

_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 30
_ABOUT_FILES = (
    "CSV, TSV, text, xlsx, Parquet, JSON, .npy or .npz, also zipped, up to 200 MB and 2 million "
    "rows. The file stays in memory, and no one else sees it."
)
_ABOUT_COLUMNS = " A column of actuals and one of predictions is enough."
_INPUTS = {"features": "Features", "classes": "Probability columns"}


def file_panel() -> None:
    data = state.settings().data
    if not isinstance(data, Upload) and getattr(data, "origin", "") != "file":
        return
    if box := fold("Your file", expanded=True):
        with box:
            with st.container(horizontal=True, vertical_alignment="center"):
                _uploader(data)
            if isinstance(data, Upload) and _is_provided(data.files):
                _reading(data)
            else:
                text.note(_ABOUT_FILES + (_ABOUT_COLUMNS if isinstance(data, Upload) else ""))


def _is_provided(files: Sequence[FileRef]) -> bool:
    return bool(files) and all(file.digest in state.visitor().context.files for file in files)


def _uploader(data: Source) -> None:
    def uploaded() -> None:
        if files := st.session_state.uploader:
            _take(latest(files, per_state=data.kind == "state-shift"))

    st.file_uploader(
        "File",
        accept_multiple_files=True,
        key="uploader",
        on_change=uploaded,
        label_visibility="collapsed",
    )
    if isinstance(data, Upload):
        st.button("Try the sample", on_click=lambda: _take([(example.NAME, example.sample_file())]))
        st.download_button("Save the sample", example.sample_file, example.NAME, on_click="ignore")


def latest(uploads: Sequence[UploadedFile], per_state: bool) -> list[tuple[str, bytes]]:
    """A new file replaces the old one, except that two arrays or two states belong together."""
    paired = per_state or all(file.name.lower().endswith(".npy") for file in uploads[-2:])
    return [(file.name, file.getvalue()) for file in uploads[-2 if paired else -1 :]]


def _take(named: list[tuple[str, bytes]]) -> None:
    visitor = state.visitor()
    data: Any = visitor.settings.data
    awaited = () if _is_provided(data.files) else data.files
    visitor.context.files = {}  # a new dictionary, as a running sweep may be reading the old one
    visitor.failure = None
    files = tuple(visitor.context.add_file(*file) for file in named)
    same = {file.digest for file in files} == {file.digest for file in data.files}
    if same or not isinstance(data, Upload) or _fits(data.changed(files=files)):
        visitor.change_data(files=files)
    else:
        visitor.adopt(lambda: visitor.settings.with_data(_fresh(files)))
    if awaited and not same:
        visitor.refusals["page"] = (
            f"This is not the “{awaited[0].name}” that the settings were made with, so the "
            "numbers will differ."
        )


def _fresh(files: tuple[FileRef, ...]) -> Upload:
    """The roles stay guessed, unless the visitor's target calls for another pair of bounds."""
    visitor = state.visitor()
    data = Upload(files=files)
    if visitor.settings.delta != Settings().delta:
        with suppress(InputError):  # reported where the data is loaded
            table = data.table(visitor.context)
            if (roles := data.roles_in(table, 1 - visitor.settings.delta)) != data.roles_in(table):
                return data.changed(roles=roles)
    return data


def _fits(data: Upload) -> bool:
    """Whether the roles and groups made for the last file suit this one, as after a correction."""
    visitor = state.visitor()
    try:
        table = data.table(visitor.context)
        roles = data.roles_in(table)
        for role in roles.required:
            table.find(roles.column(role))
        if roles.date:
            table.find(roles.date)
        for name in {data.made or NONE, *(data.series or ()), *data.ignore} - {NONE}:
            table.find(name)
    except InputError:
        return False
    used = {c.column for group in visitor.settings.groups or () for c in group.conditions}
    return data.roles is not None or bool(used & set(table.columns))


def _reading(data: Upload) -> None:
    try:
        table = data.table(state.visitor().context)
    except InputError:
        table = None  # the cause is reported where the data is loaded
    if table:
        try:
            roles = data.roles_in(table)
        except InputError:  # the question is put where the data is loaded
            roles = Roles(date=find_time(table))
        _preview(data, table, roles)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _roles(table, roles)
            if roles.layout != "prices":
                log_controls.made_and_series(data, table)
            with st.popover("More"):
                hidden = {"horizon", *data.changed(roles=roles).hidden_options()}
                fields.controls(data, state.visitor().change_data, hidden)
                log_controls.ignored(data, table)
                log_controls.where(data, data.whole_table(state.visitor().context))
                _reading_options(data, table)
    else:
        with st.popover("How to read the file"):
            _reading_options(data, None)
            if data.where:
                st.button("Keep all rows", on_click=lambda: state.visitor().change_data(where=()))


def _preview(data: Upload, table: Table, roles: Roles) -> None:
    bounds = ("lower", "upper") if roles.layout == "predictions" else ()
    used = (*roles.required, *bounds, "date")
    titles = {getattr(roles, role): Roles.model_fields[role].title for role in used}
    head = table.cells.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    header = [joined([name, tag("small", titles.get(name) or "\xa0")]) for name in head.columns]
    cells = head.map(lambda cell: f"{cell:.8g}" if isinstance(cell, float) else cell).astype(str)
    rows = cells.where(head.notna(), "").itertuples(index=False)
    text.note(f"{data.files[0].name}: {len(table.cells):,} rows, {len(table.columns):,} columns.")
    text.table(header, ([shortened(cell, 30) for cell in row] for row in rows))
    if all(getattr(roles, role) for role in roles.required):
        with suppress(InputError):  # a missing column is reported where the data is loaded
            text.note(" ".join(explain_roles(table, roles)))


def _roles(table: Table, roles: Roles) -> None:
    def change(**changes: Any) -> None:
        changed = roles.changed(**changes)
        if roles.layout == "predictions" and (changes.get("actual") or changes.get("predicted")):
            # Another model has other bounds, and one of the two columns may settle the other.
            named = {r: name for r in ("actual", "predicted") if (name := getattr(changed, r))}
            with suppress(InputError):
                coverage = 1 - state.settings().delta
                changed = complete_roles(table, named, coverage).changed(date=roles.date)
        state.visitor().change_data(roles=changed)

    def lay_out(layout: Layout) -> None:
        state.visitor().change_data(roles=in_layout(table, layout, roles))

    layout = fields.bound("layout", roles.layout, lay_out)
    st.selectbox("The table holds", LAYOUTS, format_func=lambda name: LAYOUTS[name].title, **layout)
    has_bounds = roles.layout == "predictions" and (roles.lower or roles.upper)
    bounds = ("lower", "upper") if has_bounds else ()
    for role in (*roles.required, *bounds, "date"):
        columns = list(dict.fromkeys(filter(None, [*table.columns, getattr(roles, role)])))
        described = fields.described(roles, role, change)
        st.selectbox(options=columns, index=None, placeholder="none", **described)
    if roles.layout in _INPUTS:
        st.multiselect(
            _INPUTS[roles.layout],
            dict.fromkeys([*table.columns, *roles.inputs]),
            placeholder="all that fit",
            **fields.bound("inputs", list(roles.inputs), lambda names: change(inputs=names)),
        )


def _reading_options(data: Upload, table: Table | None) -> None:
    def change(**changes: Any) -> None:
        # Another sheet or header has other columns, so their roles are guessed afresh.
        other_columns = changes.keys() & {"sheet", "header_row", "separator", "encoding"}
        afresh = {"roles": None} if other_columns else {}
        state.visitor().adopt(
            lambda: state.settings().changed(
                data=data.changed(reading=data.reading.changed(**changes), **afresh)
            )
        )

    sheets = list(table.sheets) if table else []
    if sheets or data.reading.sheet:
        st.selectbox(
            options=dict.fromkeys(filter(None, [*sheets, data.reading.sheet])),
            index=None,
            placeholder="automatic",
            **fields.described(data.reading, "sheet", change),
        )
    fields.controls(data.reading, change, hidden=["sheet"])
