"""The paper's nine experiments, recomputed."""

import streamlit as st

from datasets.source import FileRef, NeedsDownload, NeedsFile
from experiments.paper.overview import all_quickly, quick
from experiments.paper.protocols import EXPERIMENTS, Request
from experiments.paper.reproduce import Reproduction, reproduce
from pages._server import state
from pages._ui import fields, job_progress, sheet, show
from pages._ui.current_run import offer_download
from pages._ui.file_panel import latest
from views.common.markup import tag
from views.paper.evidence import paper_board
from views.paper.overview import overview_sheet


def given_files(number: int) -> tuple[FileRef, ...]:
    uploads = st.file_uploader(
        "Your copy of the data", accept_multiple_files=True, key=f"f{number}"
    )
    context = state.visitor().context
    files = latest(uploads, EXPERIMENTS[number].file_per_state)
    return tuple(context.add_file(*file) for file in files)


def start(key: object) -> None:
    state.stop_job()
    st.session_state["paper-started"] = key


def present(reproduction: Reproduction) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        show.headline(reproduction.sentence)
        if st.button("Open in Explore"):
            state.open_in_explore(reproduction.main.first.settings)
    show.note(reproduction.data)
    show.board(paper_board(reproduction), "paper")
    show.text(tag("b", "Paper and practice. "), reproduction.experiment.remark)


def run(number: int, request: Request) -> None:
    key = ("paper", number, request)
    if request.full and st.session_state.get("paper-started") != key:
        state.stop_job()
        trials = EXPERIMENTS[number].full_trials
        show.notice(
            f"The full mode follows the paper’s protocol, with {trials} trial{'s' * (trials > 1)}. "
            "On two cores, experiments 2 and 7 can take 20 minutes, and the others a few at most."
        )
        st.button("Start", type="primary", on_click=start, args=[key])
        return
    job = job_progress.job_for(
        (*key, request.origin == "download" and state.visitor().context.may_download),
        lambda job, context: (
            quick(number, context) if request == Request() else reproduce(number, request, context)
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
        show.notice(str(job.error))
    elif job.error:
        show.problem(str(job.error))
        st.button("Try again", on_click=state.stop_job)
    else:
        present(job.value)


def choose(number: int | None) -> None:
    st.session_state["paper-number"] = number


def evidence(number: int) -> None:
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
    show.text(tag("b", "Published: "), experiment.claim)
    with st.container():
        files = given_files(number) if origin == "file" else ()
    run(number, Request(full, origin, files))


def overview() -> None:
    sheet.show_growing("paper", "paper", all_quickly, overview_sheet)


for _, clicked in sheet.actions("paper"):
    choose(int(clicked))
if chosen := st.session_state.get("paper-number"):
    evidence(chosen)
else:
    overview()
