"""The dashboard: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages._server import routes

if __name__ == "__main__":
    # A host that knows nothing of `st.App` runs this file as a script, on every interaction.
    from pages._router import route_without_server_routes

    route_without_server_routes()
else:
    app = st.App(
        Path(__file__).parent / "pages" / "_router.py",
        routes=routes.ROUTES,
        lifespan=routes.preload,
        on_script_error=routes.apologize,
    )
