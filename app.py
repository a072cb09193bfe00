"""The dashboard: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages._ui import server

app = st.App(
    Path(__file__).parent / "pages" / "_router.py",
    routes=server.ROUTES,
    lifespan=server.preload,
    on_script_error=server.apologize,
)
