"""How the run in Explore responds to its parameters."""

import streamlit as st

from pages._ui import fields
from pages._ui.current_run import controls_and_result
from pages._ui.sweep_controls import Controls
from pages._ui.sweep_views import VIEWS

if result := controls_and_result():
    status = st.container(key="sweep-status")
    VIEWS[fields.tabs(VIEWS, "sweep-view")](Controls(result, status))
