"""Every method on every built-in data set."""

import pandas as pd
import streamlit as st

from experiments.compare import compared
from pages._ui import sheet
from views.compare.page import Choice, compare_sheet
from views.export import tables

choice = st.session_state.setdefault("comparison", Choice())
sheet.handle("compare", choice.act)
seeds = int(choice.seeds)
found = sheet.show_growing(
    "compare",
    ("compare", seeds),
    lambda context: compared(seeds, context),
    lambda so_far: compare_sheet(so_far, choice),
)
if found and choice.view == "league":
    runs = pd.concat(found, names=["data", None]).reset_index("data")
    st.download_button("CSV", lambda: tables.to_csv(runs), "mvp-comparison.csv", on_click="ignore")
