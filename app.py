"""The dashboard: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages._server import routes

app = st.App(
    Path(__file__).parent / "pages" / "_router.py",
    routes=routes.ROUTES,
    lifespan=routes.preload,
    on_script_error=routes.apologize,
)
