"""Answers a moving knob without a run of the page. It must stay quick to import."""

import json
import os
import sys
from collections.abc import Mapping
from typing import Any

from anyio import CapacityLimiter, to_thread
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from streamlit import runtime

from mvp_core.errors import InputError
from mvp_explorer.experiments.faults import log_fault, message_for

MOST_BYTES = 2000
# The two spare threads keep the cores busy while others wait for Python's global lock. More would
# only slow every picture, and starve the pages' own requests.
_WORKERS = CapacityLimiter((os.cpu_count() or 1) + 2)
# Compressing a picture takes longer than sending it over a local network.
_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}


class _Refused(Exception):
    def __init__(self, status: int, problem: str) -> None:
        self.status = status
        self.problem = problem


async def answer(request: Request) -> Response:
    try:
        _check_origin(request)
        question = await _question(request)
        session = _session_of(question.get("token"))
        kind = request.path_params["kind"]
        text = await to_thread.run_sync(_compute, session, kind, question, limiter=_WORKERS)
    except _Refused as refusal:
        return JSONResponse({"problem": refusal.problem}, refusal.status, _HEADERS)
    return Response(text, headers=_HEADERS, media_type="application/json")


def _check_origin(request: Request) -> None:
    """Browsers name the site only over HTTPS or on localhost, and the origin always."""
    headers = request.headers
    if site := headers.get("sec-fetch-site"):
        same_origin = site == "same-origin"
    else:
        hosts = headers.get("host"), headers.get("x-forwarded-host")
        same_origin = "origin" not in headers or headers["origin"].partition("://")[2] in hosts
    if not same_origin:
        raise _Refused(403, "Pictures are given only to this app’s own pages.")


async def _question(request: Request) -> dict[str, Any]:
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > MOST_BYTES:
                raise _Refused(413, f"A request may have at most {MOST_BYTES:,} bytes.")
        question = json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        question = None
    if not isinstance(question, dict):
        raise _Refused(400, "The request is not a JSON object.")
    return question


def live_sessions() -> Mapping[str, Any]:
    """By token. Until a page has run there are none, and importing them would stall the server."""
    module = sys.modules.get("mvp_explorer.dashboard.server.live_session")
    return getattr(module, "SESSIONS", {})


def _session_of(token: object) -> Any:
    session = live_sessions().get(token) if isinstance(token, str) else None
    if not session or not runtime.get_instance().is_active_session(session.streamlit_session):
        raise _Refused(
            404, "This page has lost its connection, so the picture is for earlier settings."
        )
    return session


def _compute(session: Any, kind: str, question: dict[str, Any]) -> str:
    from mvp_explorer.views.common.blocks import to_json

    moves = question.get("moves")
    knob = question.get("knob")
    try:
        if kind == "picture" and isinstance(moves, dict):
            return to_json(session.picture(moves))
        if kind == "curve" and isinstance(knob, str):
            return to_json(session.curve(knob))
    except InputError as error:
        raise _Refused(422, str(error)) from None
    except Exception as error:
        log_fault(error)
        raise _Refused(500, message_for(error)) from None
    raise _Refused(400, "Ask for a picture with “moves”, or for a curve with “knob”.")
