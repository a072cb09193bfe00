"""The paper's nine experiments, recomputed."""

from collections.abc import Callable

import streamlit as st

from mvp_core._support.wording import counted
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, job_progress, text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import offer_download
from mvp_explorer.dashboard.ui.file_panel import latest
from mvp_explorer.data.source import FileRef, NeedsDownload, NeedsFile
from mvp_explorer.experiments.paper.overview import all_quickly, quick
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS, Request
from mvp_explorer.experiments.paper.reproduce import Reproduction, reproduce
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.paper.evidence import evidence_grid
from mvp_explorer.views.paper.overview import OpenExperiment, overview_grid


def given_files(number: int) -> tuple[FileRef, ...]:
    uploads = st.file_uploader(
        "Your copy of the data", accept_multiple_files=True, key=f"f{number}"
    )
    context = state.visitor().context
    files = latest(uploads, EXPERIMENTS[number].file_per_state)
    return tuple(context.add_file(*file) for file in files)


def start(key: object) -> None:
    state.visitor().stop_job()
    st.session_state["paper-started"] = key


def present(reproduction: Reproduction) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.headline(reproduction.sentence)
        settings = reproduction.main.first.settings
        st.button("Open in Explore", on_click=state.visitor().open_in_explore, args=[settings])
    text.note(reproduction.data)
    show_grid("evidence", evidence_grid(reproduction))
    text.paragraph(tag("b", "Paper and practice. "), reproduction.experiment.remark)


def run(number: int, request: Request) -> None:
    key = ("paper", number, request, not_before)
    if request.full and st.session_state.get("paper-started") != key:
        state.visitor().stop_job()
        trials = EXPERIMENTS[number].full_trials
        text.notice(
            f"The full mode follows the paper’s protocol, with {counted(trials, 'trial')}. "
            "On two cores, experiments 2 and 7 can take 20 minutes, and the others a few at most."
        )
        st.button("Start", type="primary", on_click=start, args=[key])
        return
    job = job_progress.job_for(
        (*key, request.origin == "download" and state.visitor().context.may_download),
        lambda job, context: (
            quick(number, context, not_before)
            if request == Request()
            else reproduce(number, request, context)
        ),
        public=not request.files,
    )
    if not job.done:
        job_progress.watch(job)
        if request.full:
            st.button("Stop", on_click=start, args=[None])
    elif isinstance(job.error, NeedsDownload):
        offer_download(str(job.error))
    elif isinstance(job.error, NeedsFile):
        text.notice(str(job.error))
    elif job.error:
        text.problem(str(job.error))
        st.button("Try again", on_click=state.visitor().stop_job)
    else:
        present(job.value)


def evidence(number: int, choose: Callable[[int | None], None]) -> None:
    experiment = EXPERIMENTS[number]
    origin = "stand-in"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("← All nine", on_click=choose, args=[None])
        st.selectbox(
            "Experiment",
            EXPERIMENTS,
            format_func=lambda number: f"{number}. {EXPERIMENTS[number].title}",
            label_visibility="collapsed",
            **fields.bound("experiment", number, choose),
        )
        if experiment.origins:
            origin = st.selectbox(
                "Data from",
                experiment.origins,
                format_func=fields.ORIGINS.__getitem__,
                key=f"origin-{number}",
                label_visibility="collapsed",
                width=260,
            )
        full = fields.tabs(["Quick", "Full"], "paper-mode") == "Full"
    text.paragraph(tag("b", "Published: "), experiment.claim)
    with st.container():
        files = given_files(number) if origin == "file" else ()
    run(number, Request(full, origin, files))


selection = st.session_state.setdefault("paper", OpenExperiment())
not_before = selection.not_before
if selection.number:
    evidence(selection.number, selection.choose)
else:
    job_progress.show_growing(
        "paper",
        ("paper", not_before),
        lambda context: all_quickly(context, not_before),
        overview_grid,
        selection.act,
    )
