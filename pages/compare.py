"""Every method on every built-in data set."""

import pandas as pd
import streamlit as st

from mvp_explorer.dashboard.ui.job_progress import show_growing
from mvp_explorer.experiments.bands import without_band_widths
from mvp_explorer.experiments.compare import compared
from mvp_explorer.views.compare.page import Selection, compare_grid
from mvp_explorer.views.export import tables

selection = st.session_state.setdefault("comparison", Selection())
seeds = int(selection.seeds)
not_before = selection.not_before
found = show_growing(
    "compare",
    ("compare", seeds, not_before),
    lambda context: compared(seeds, context, not_before),
    lambda so_far: compare_grid(so_far, selection),
    selection.act,
)
if found and selection.view == "league":
    runs = without_band_widths(pd.concat(found, names=["data", None])).reset_index("data")
    st.download_button("CSV", lambda: tables.to_csv(runs), "mvp-comparison.csv", on_click="ignore")
