"""How the run in Explore responds to its parameters."""

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, text
from mvp_explorer.dashboard.ui.current_run import controls_and_result
from mvp_explorer.dashboard.ui.sweep_controls import Controls
from mvp_explorer.dashboard.ui.sweep_views import VIEWS
from mvp_explorer.experiments.learned import learned_line

if result := controls_and_result():
    if result.setup.has_error_model:
        text.note(learned_line(result.setup))
    status = st.container(key="sweep-status")
    VIEWS[fields.tabs(VIEWS, "sweep")](Controls(result, status))
else:
    state.visitor().stop_job()
