"""Pinning, sharing, saving and exporting a run."""

from functools import partial

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import text
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import Result, as_exported
from mvp_explorer.lessons.presets import LANDING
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
    with menu:
        text.note("This link restores every setting. It holds no file, but does name your groups.")
        st.code(f"{st.context.url}?s={storage.to_token(settings)}", language=None, width=420)
        files = {
            "Settings (JSON)": ("mvp-settings.json", lambda: storage.to_json(settings).encode())
        }
        if result:
            exported = partial(as_exported, result, state.visitor().context)
            files |= {
                "Report (HTML)": ("mvp-report.html", lambda: report(exported()).encode()),
                "As Python": ("mvp_run.py", lambda: as_python(exported()).encode()),
                "Rounds (CSV)": (
                    "mvp-rounds.csv",
                    lambda: tables.to_csv(tables.round_table(result)),
                ),
                "Groups (CSV)": (
                    "mvp-groups.csv",
                    lambda: tables.to_csv(tables.group_table(exported())),
                ),
            }
        if result and result.setup.stream.pending:
            files["Forecasts (CSV)"] = (
                "mvp-forecasts.csv",
                lambda: tables.to_csv(tables.forecast_table(result)),
            )
        with st.container(horizontal=True, width=420):
            for label, (name, make) in files.items():
                st.download_button(label, make, name, on_click="ignore")
        st.file_uploader("Load settings", key="settings-file", on_change=_load, max_upload_size=1)


def _load() -> None:
    visitor = state.visitor()
    file = st.session_state["settings-file"]
    if file and not visitor.adopt(lambda: storage.from_json(file.getvalue())):
        kept = (
            "The default settings are shown." if visitor.settings == LANDING else "Yours are kept."
        )
        visitor.refusals["page"] += f" {kept}"
