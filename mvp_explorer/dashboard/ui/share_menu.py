"""Pinning, sharing, saving and exporting a run."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import text
from mvp_explorer.dashboard.ui.offline_file import offline_file
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.export import tables
from mvp_explorer.views.export.report import report
from mvp_explorer.views.export.script import as_python


def pin_button(result: Result) -> None:
    visitor = state.visitor()
    st.button(
        "Unpin" if visitor.pinned else "Pin",
        key="pin",
        type="tertiary",
        help="Keeps this run on the Overview, to see the next one against it.",
        on_click=lambda: setattr(visitor, "pinned", None if visitor.pinned else result),
    )


def share_menu(result: Result | None) -> None:
    menu = st.popover("Save and share", type="tertiary", key="share", on_change="rerun")
    if not menu.open:
        return
    settings = state.settings()
    files = {"Settings (JSON)": ("mvp-settings.json", lambda: storage.to_json(settings).encode())}
    with menu:
        text.note("This link restores every setting. It holds no file, but does name your groups.")
        st.code(f"{st.context.url}?s={storage.to_token(settings)}", language=None, width=420)
        current = result if result and result.settings == settings else None
        if current:
            files |= _files_of(current)
        else:
            text.note("These settings have no result yet, so there is no report and no table.")
        with st.container(horizontal=True, width=420):
            for label, (name, make) in files.items():
                st.download_button(label, make, name, on_click="ignore")
        if current:
            with st.container(width=420, gap="xsmall"):
                offline_file(current)
        st.file_uploader("Load settings", key="settings-file", on_change=_load, max_upload_size=1)


def _files_of(result: Result) -> dict[str, tuple[str, Callable[[], bytes]]]:
    """By label, each one's name and what makes it."""
    csv: dict[str, Callable[[Result], pd.DataFrame]] = {
        "Rounds": tables.round_table,
        "Groups": tables.group_table,
    }
    if result.setup.stream.pending:
        csv["Forecasts"] = tables.forecast_table
    files = {
        "Report (HTML)": ("mvp-report.html", lambda: report(result).encode()),
        "As Python": ("mvp_run.py", lambda: as_python(result.settings).encode()),
    }
    for name, table_of in csv.items():
        files[f"{name} (CSV)"] = (f"mvp-{name.lower()}.csv", partial(_as_csv, table_of, result))
    return files


def _as_csv(table_of: Callable[[Result], pd.DataFrame], result: Result) -> bytes:
    return tables.to_csv(table_of(result))


def _load() -> None:
    if file := st.session_state["settings-file"]:
        state.visitor().load_settings(file.getvalue())
