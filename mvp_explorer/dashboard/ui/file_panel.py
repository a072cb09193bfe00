"""Takes the visitor's file, and shows how it was read so that they can correct it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mvp_core._support.wording import shortened
from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.data_choice import change_reading, take_files
from mvp_explorer.dashboard.ui import fields, log_controls, text
from mvp_explorer.dashboard.ui.sidebar import fold
from mvp_explorer.data.reader import Table, find_time
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.detect.explanation import explain_roles
from mvp_explorer.data.upload.detect.guess import complete_roles, in_layout
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.roles import LAYOUTS, Layout, Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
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
    takes_files = isinstance(data, Upload) or getattr(data, "origin", "") == "file"
    box = fold("Your file", expanded=True) if takes_files else None
    if not box:
        with st.container(key="drop-target"):  # hidden; views/browser/file_drop.js fills it
            uploader()
        return
    with box:
        with st.container(horizontal=True, vertical_alignment="center"):
            uploader()
            if isinstance(data, Upload):
                _sample_buttons()
        if isinstance(data, Upload) and state.visitor().has_files(data):
            _reading(data)
        else:
            text.note(_ABOUT_FILES + (_ABOUT_COLUMNS if isinstance(data, Upload) else ""))


def uploader() -> None:
    st.file_uploader(
        "File",
        accept_multiple_files=True,
        key="uploader",
        on_change=_uploaded,
        label_visibility="collapsed",
    )


def _uploaded() -> None:
    visitor = state.visitor()
    if not (uploads := st.session_state.uploader):
        return
    files = latest(uploads, per_state=visitor.settings.data.kind == "state-shift")
    _, content = files[-1]
    if storage.looks_like_settings(content):
        visitor.load_settings(content)
    else:
        take_files(visitor, files)


def _sample_buttons() -> None:
    def try_it() -> None:
        take_files(state.visitor(), [(example.NAME, example.sample_file())])

    st.button("Try the sample", on_click=try_it)
    st.download_button("Save the sample", example.sample_file, example.NAME, on_click="ignore")


def latest(uploads: Sequence[UploadedFile], per_state: bool) -> list[tuple[str, bytes]]:
    """A new file replaces the old one, except that two arrays or two states belong together."""
    paired = per_state or all(file.name.lower().endswith(".npy") for file in uploads[-2:])
    return [(file.name, file.getvalue()) for file in uploads[-2 if paired else -1 :]]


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
                log_controls.left_out(data)
                log_controls.where(data, data.whole_table(state.visitor().context))
                _reading_options(data, table)
    else:
        with st.popover("How to read the file"):
            _reading_options(data, None)
            if data.where:
                st.button("Keep all rows", on_click=lambda: state.visitor().change_data(where=()))


def _preview(data: Upload, table: Table, roles: Roles) -> None:
    titles = {getattr(roles, role): Roles.model_fields[role].title for role in _roles_of(roles)}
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
    def change(role: str, column: Any) -> None:
        changed = roles.changed(**{role: column})
        if roles.layout == "predictions" and role in roles.required and column:
            # Another model has other bounds, and one of the two columns may settle the other.
            named = {r: name for r in ("actual", "predicted") if (name := getattr(changed, r))}
            with suppress(InputError):
                coverage = 1 - state.settings().delta
                changed = complete_roles(table, named, coverage).changed(date=roles.date)
        state.visitor().change_data(roles=changed)

    def lay_out(layout: Layout) -> None:
        state.visitor().change_data(roles=in_layout(table, layout, roles))

    titles = {name: layout.title for name, layout in LAYOUTS.items()}
    fields.select("The table holds", titles, roles.layout, lay_out, width=220)
    columns = fields.or_none(table.columns, NONE)
    for role in _roles_of(roles):
        field = Roles.model_fields[role]
        fields.select(
            str(field.title),
            columns,
            getattr(roles, role),
            partial(change, role),
            help=field.description,
            width=log_controls.COLUMN_WIDTH,
        )
    if roles.layout in _INPUTS:
        fields.select_several(
            _INPUTS[roles.layout],
            table.columns,
            roles.inputs,
            partial(change, "inputs"),
            placeholder="all that fit",
        )


def _roles_of(roles: Roles) -> tuple[str, ...]:
    bounds = ("lower", "upper") if roles.layout == "predictions" else ()
    return (*roles.required, *bounds, "date")


def _reading_options(data: Upload, table: Table | None) -> None:
    change = partial(change_reading, state.visitor())
    sheets = table.sheets if table else ()
    if sheets or data.reading.sheet:
        names = fields.or_none(sheets, "automatic")
        fields.select("Sheet", names, data.reading.sheet, lambda name: change(sheet=name))
    fields.controls(data.reading, change, hidden=["sheet"])
