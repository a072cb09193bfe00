"""Makes Explore as one file behind the page, and offers it in the menu."""

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.ui import fields, job_progress, text
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.export.offline.explore import explore_file
from mvp_explorer.views.export.offline.stops import MOST_KNOBS, full_stops, usual_knobs

_ABOUT = "You can post or mail a file whose knobs still move. It has none of your rows."


def offline_file(result: Result) -> None:
    text.note(_ABOUT)
    chosen = _chosen_knobs(result.settings)
    key = ("offline", result.settings.without_presenter(), *chosen)
    running = state.visitor().export
    job = job_progress.finished_job(key) or (running if running and running.key == key else None)
    if not job or job.abandoned or job.error:
        if job and job.error:
            text.problem(str(job.error))
        st.button("Make Explore as one file", on_click=_start, args=[key, result, chosen])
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


def _chosen_knobs(settings: Settings) -> list[str]:
    """The choice lasts while the menu is closed, as far as those knobs are still there."""
    titles = {name: option.title for name, option in settings.knobs().items()}
    chosen = [name for name in st.session_state.get("offline-knobs", ()) if name in titles]
    chosen = chosen or usual_knobs(settings)
    fields.select_several(
        f"Its knobs (up to {MOST_KNOBS})",
        titles,
        chosen,
        lambda names: st.session_state.update({"offline-knobs": names}),
        format_func=titles.get,
        max_selections=MOST_KNOBS,
    )
    return chosen


def _start(key: tuple, result: Result, knobs: list[str]) -> None:
    visitor = state.visitor()
    _abandon(visitor.export)
    visitor.export = job_progress.start(
        key,
        lambda job, context: explore_file(result, full_stops(result.settings, knobs), job.progress),
        public=not result.settings.data.private,
    )


def _abandon(job: Job | None) -> None:
    if job and not job.done:
        job.abandoned = True
