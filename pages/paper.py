"""The paper's nine experiments, recomputed."""

import math
import time

import streamlit as st

from mvp_core._support.wording import counted
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, job_progress, long_work, text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import offer_download
from mvp_explorer.dashboard.ui.file_panel import latest
from mvp_explorer.data.source import FileRef, NeedsDownload, NeedsFile
from mvp_explorer.experiments.formats import one_of_several
from mvp_explorer.experiments.paper.overview import all_quickly, quick
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS, Request
from mvp_explorer.experiments.paper.reproduce import Reproduction, reproduce
from mvp_explorer.experiments.stored import ANY_AGE
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.paper.evidence import evidence_grid
from mvp_explorer.views.paper.overview import overview_grid


def given_files(number: int) -> tuple[FileRef, ...]:
    uploads = st.file_uploader(
        "Your copy of the data", accept_multiple_files=True, key=f"f{number}"
    )
    files = latest(uploads, EXPERIMENTS[number].file_per_state)
    return tuple(visitor.context.add_file(*file) for file in files)


def present(reproduction: Reproduction) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.headline(reproduction.sentence)
        settings = reproduction.main.first.settings
        trials = len(reproduction.main.trials)
        notice = one_of_several(trials, "mean") if trials > 1 else ""
        st.button("Open in Explore", on_click=visitor.open_in_explore, args=[settings, notice])
    text.note(reproduction.data)
    show_grid("evidence", evidence_grid(reproduction))
    text.paragraph(tag("b", "Paper and practice. "), reproduction.experiment.remark)


def run(number: int, request: Request) -> None:
    may_download = request.origin == "download" and visitor.context.may_download
    key = ("paper", number, request, not_before, may_download)
    if request.full and not job_progress.finished_job(key):
        trials = counted(EXPERIMENTS[number].full_trials, "trial")
        warning = (
            f"The full mode follows the paper’s protocol, with {trials}. "
            "On two cores, experiments 2 and 7 can take 20 minutes, and the others a few at most."
        )
        if not long_work.may_start(key, "experiment", math.inf, warning):
            return
    job = job_progress.job_for(
        key,
        lambda job, context: (
            quick(number, context, not_before)
            if request == Request()
            else reproduce(number, request, context)
        ),
        public=not request.files,
    )
    if not job.done:
        (job_progress.watch_or_cancel if request.full else job_progress.watch)(job)
    elif isinstance(job.error, NeedsDownload):
        offer_download(str(job.error))
    elif isinstance(job.error, NeedsFile):
        text.notice(str(job.error))
    elif job.error:
        text.problem(str(job.error))
        st.button("Try again", on_click=visitor.stop_job)
    else:
        present(job.value)


def evidence(number: int) -> None:
    experiment = EXPERIMENTS[number]
    origin = place.choice("origin", experiment.origins or ["stand-in"])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("← All nine", on_click=choose, args=[None])
        titles = {each: f"{each}. {EXPERIMENTS[each].title}" for each in EXPERIMENTS}
        fields.select("Experiment", titles, number, choose, label_visibility="collapsed")
        if experiment.origins:
            fields.select(
                "Data from",
                {name: fields.ORIGINS[name] for name in experiment.origins},
                origin,
                lambda name: place.update(origin=name),
                label_visibility="collapsed",
                width=260,
            )
        full = fields.tabs(["Quick", "Full"], "mode") == "Full"
    text.paragraph(tag("b", "Published: "), experiment.claim)
    with st.container():
        files = given_files(number) if origin == "file" else ()
    run(number, Request(full, origin, files))


def choose(number: int | str | None) -> None:
    place.pop("origin", None)
    place.pop("experiment", None)
    if number:
        place["experiment"] = str(number)


def act(verb: str, number: str) -> None:
    if verb == "recompute":
        visitor.recomputed_at["paper"] = time.time()
    else:
        choose(number)


visitor = state.visitor()
place = visitor.place
not_before = visitor.recomputed_at.get("paper", ANY_AGE)
if chosen := place.number("experiment", range(1, len(EXPERIMENTS) + 1), 0):
    evidence(chosen)
else:
    job_progress.show_growing(
        "paper",
        ("paper", not_before),
        lambda context: all_quickly(context, not_before),
        overview_grid,
        act,
    )
