"""Makes Explore as one file behind the page, and offers it in the menu."""

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.ui import job_progress, text
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.export.offline.explore import explore_file

_ABOUT = "One file in which the knobs still move, to post or to mail. It holds none of your rows."


def offline_file(result: Result) -> None:
    key = ("offline", result.settings.without_presenter())
    running = state.visitor().export
    job = job_progress.finished_job(key) or (running if running and running.key == key else None)
    if not job or job.abandoned or job.error:
        text.note(_ABOUT)
        if job and job.error:
            text.problem(str(job.error))
        st.button("Make Explore as one file", on_click=_start, args=[key, result])
    elif job.done:
        text.note(job.value.about)
        label = f"Explore as one file (HTML, {len(job.value.html) / 1e6:.1f} MB)"
        content = job.value.html
        st.download_button(
            label, lambda: content, "mvp-explore.html", on_click="ignore", type="primary"
        )
    else:
        text.note("You can close this menu meanwhile. The file will wait here.")
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container():
                job_progress.watch(job)
            st.button("Cancel", "cancel-export", on_click=_abandon, args=[job])


def _start(key: tuple, result: Result) -> None:
    visitor = state.visitor()
    _abandon(visitor.export)
    visitor.export = job_progress.start(
        key,
        lambda job, context: explore_file(result, job.progress),
        public=not result.settings.data.private,
    )


def _abandon(job: Job | None) -> None:
    if job and not job.done:
        job.abandoned = True
