"""The dashboard: `streamlit run app.py`."""

import streamlit as st

from mvp_explorer.dashboard.server import routes


def run_page() -> None:
    from mvp_explorer.dashboard.router import route  # not before the server is up, as it is slow

    route()


if __name__ == "__main__":
    # A host that knows nothing of `st.App` runs this file as a script, on every interaction.
    from mvp_explorer.dashboard.router import route_without_server_routes

    route_without_server_routes()
else:
    app = st.App(
        run_page, routes=routes.ROUTES, lifespan=routes.lifespan, on_script_error=routes.apologize
    )
