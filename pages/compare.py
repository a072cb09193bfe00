"""Every method on every built-in data set."""

import time

import pandas as pd
import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.job_progress import show_growing
from mvp_explorer.experiments.compare import compared, settings_of
from mvp_explorer.experiments.formats import one_of_several
from mvp_explorer.experiments.stored import ANY_AGE
from mvp_explorer.views.compare.page import CHOICES, Selection, compare_grid
from mvp_explorer.views.export import tables


def act(verb: str, argument: str) -> None:
    if verb == "recompute":
        visitor.recomputed_at["compare"] = time.time()
    elif verb == "open":
        method, _, data = argument.partition(":")
        visitor.open_in_explore(settings_of(data, method), one_of_several(seeds))
    else:
        visitor.place[f"compare-{verb}"] = argument


visitor = state.visitor()
selection = Selection(
    **{name: visitor.place.choice(f"compare-{name}", offered) for name, offered in CHOICES.items()}
)
seeds = int(selection.seeds)
not_before = visitor.recomputed_at.get("compare", ANY_AGE)
found = show_growing(
    "compare",
    ("compare", seeds, not_before),
    lambda context: compared(seeds, context, not_before),
    lambda so_far: compare_grid(so_far, selection),
    act,
)
if found and selection.view == "league":
    runs = pd.concat(found, names=["data", None]).reset_index("data")
    st.download_button("CSV", lambda: tables.to_csv(runs), "mvp-comparison.csv", on_click="ignore")
