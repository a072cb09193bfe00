"""How the run in Explore responds to its parameters."""

import streamlit as st

from experiments.learned import learned_line
from pages._ui import fields, text
from pages._ui.current_run import controls_and_result
from pages._ui.sweep_controls import Controls
from pages._ui.sweep_views import VIEWS

if result := controls_and_result():
    if result.setup.has_error_model:
        text.note(learned_line(result.setup))
    status = st.container(key="sweep-status")
    VIEWS[fields.tabs(VIEWS, "sweep-view")](Controls(result, status))
