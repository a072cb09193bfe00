"""Every method on every built-in data set."""

import pandas as pd
import streamlit as st

from experiments.compare import compared
from pages._ui.job_progress import show_growing
from views.compare.page import Selection, compare_grid
from views.export import tables

selection = st.session_state.setdefault("comparison", Selection())
seeds = int(selection.seeds)
found = show_growing(
    "compare",
    ("compare", seeds),
    lambda context: compared(seeds, context),
    lambda so_far: compare_grid(so_far, selection),
    selection.act,
)
if found and selection.view == "league":
    runs = pd.concat(found, names=["data", None]).reset_index("data")
    st.download_button("CSV", lambda: tables.to_csv(runs), "mvp-comparison.csv", on_click="ignore")
