"""What the server does beside running pages. It must stay quick to import."""

import asyncio
import gc
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from mvp_explorer.dashboard.server import live_route
from mvp_explorer.dashboard.server.housekeeping import choose_allocators, keep_house
from mvp_explorer.experiments.faults import message_for
from mvp_explorer.views.common.assets import bundle, plotly_script

# Python can hand out a half-made module when two threads import one package at once.
LOADING = threading.Lock()


def _plotly(request: Request) -> FileResponse:
    # Marked as encoded, because compressing 5 MB takes longer than sending it over a local network.
    headers = {"Cache-Control": "max-age=86400", "Content-Encoding": "identity"}
    return FileResponse(plotly_script(), media_type="text/javascript", headers=headers)


def _script(request: Request) -> Response:
    headers = {"Cache-Control": "no-store"}  # or an updated server would meet an old script
    return Response(bundle("component.js"), media_type="text/javascript", headers=headers)


# The second of each pair serves an app that has a `server.baseUrlPath`.
ROUTES = [
    route
    for base in ("", "/{base:path}")
    for route in (
        Route(f"{base}/mvp-explorer.js", _script),
        Route(f"{base}/plotly.min.js", _plotly),
        Route(f"{base}/live/{{kind}}", live_route.answer, methods=["POST"]),
    )
]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Loads the landing page's data and kernels while the browser starts, and then keeps house."""

    def load() -> None:
        with LOADING:
            # If it is installed, arch imports it on some thread later, while scikit-learn on
            # another takes it from sys.modules without waiting.
            with suppress(ImportError):
                import_module("polars")
            from mvp_explorer.experiments.run import run
            from mvp_explorer.lessons.presets import LANDING
            from mvp_explorer.views.explore.page import View, page

            page(run(LANDING), "Overview", View())
            # The modules stay for good, and a collection that reads them all stalls every visitor.
            gc.freeze()

    choose_allocators()
    threading.Thread(target=load, daemon=True).start()
    housekeeping = asyncio.create_task(keep_house())
    yield
    housekeeping.cancel()


def apologize(error: Exception) -> bool:
    """For an exception that ends a page's run. Streamlit has logged it by then."""
    from mvp_explorer.views.common.markup import tag

    st.html(tag("p", message_for(error), kind="notice", role="alert"))
    return True
