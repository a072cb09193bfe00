"""Every method on every built-in data set."""

import pandas as pd
import streamlit as st

from experiments import compare
from experiments.settings import Settings, plain_message
from pages._ui import jobs, show
from views import tables
from views.compare_board import compare_board

defaults = Settings()
status = st.container(key="sweep-status")
with st.container(horizontal=True, vertical_alignment="center"):
    metric = st.segmented_control(
        "Figure",
        compare.FIGURES,
        default="worst_group_error",
        format_func=compare.FIGURES.__getitem__,
        required=True,
        label_visibility="collapsed",
    )
    seeds = st.selectbox(
        "Seeds", (5, 10, 20), format_func="{} seeds".format, label_visibility="collapsed", width=110
    )
    sweeps = {
        name: compare.comparison(defaults.with_data(data), seeds)
        for name, data in compare.built_in().items()
    }
    job = jobs.job_for(("compare", seeds), jobs.sweeping(sweeps), public=True)
    done, found = job.done, job.value or {}
    st.download_button(
        "CSV",
        lambda: tables.to_csv(pd.concat(found, names=["data", None]).reset_index("data")),
        "mvp-comparison.csv",
        on_click="ignore",
        disabled=not done,
    )
with status:
    if job.error:
        show.problem(plain_message(job.error))
    elif done:
        show.headline(compare.verdict(found, metric, 1 - defaults.delta))
    else:
        jobs.watch(job)
show.board(compare_board(found, metric, 1 - defaults.delta), "compare")
show.note(
    "Every method has its default settings and aims at 90%. A seed redraws the data, except for "
    "the plain stock series and the sorted scores, where it changes only MVP’s coin."
)
