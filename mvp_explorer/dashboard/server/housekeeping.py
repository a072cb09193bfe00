"""Ends the visits that have been left, and gives their memory back to the system.

Streamlit keeps a visit for a while in case its browser reconnects. After that it merely stops
offering it: the visit is dropped only when another one ends, and freed only by a full collection.
"""

import asyncio
import ctypes
import gc
import os
import platform
import time
from typing import Any

import streamlit as st
from anyio import to_thread
from streamlit import runtime

from mvp_explorer.dashboard.server.live_route import live_sessions

_M_ARENA_MAX = -8  # from glibc's malloc.h
_INTERVAL_SECONDS = 5
_QUIET_SECONDS = 2  # since anyone moved a knob, which a collection would hold up
_SHARE_OF_GRACE = 0.75  # once Streamlit's own period is over, it can no longer close the visit


def choose_allocators() -> None:
    """To be called before any work. By default, what a thread has used is kept for it for good."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


async def keep_house() -> None:
    grace = _SHARE_OF_GRACE * st.get_option("server.disconnectedSessionTTL")
    left_at: dict[str, float] = {}
    has_garbage = False
    while True:
        await asyncio.sleep(min(_INTERVAL_SECONDS, max(grace / 10, 0.1)))
        now = time.monotonic()
        left_at = {visit: left_at.get(visit, now) for visit in _left_visits()}
        for visit, since in left_at.items():
            if now > since + grace:
                _close(visit)
                has_garbage = True
        if has_garbage and now > _last_move() + _QUIET_SECONDS:
            await to_thread.run_sync(_give_memory_back)
            has_garbage = False


def _close(visit: str) -> None:
    server = runtime.get_instance()
    # Streamlit's loop still refers to the last visit that it served, so closing is not enough.
    if info := server._session_mgr.get_session_info(visit):
        kept = info.session.session_state
        kept.clear()
        kept._new_widget_state.widget_metadata.clear()  # the callbacks, which hold the visitor
    server.close_session(visit)


def _left_visits() -> list[str]:
    visits = [session.streamlit_session for session in _sessions()]
    return [visit for visit in visits if not runtime.get_instance().is_active_session(visit)]


def _last_move() -> float:
    return max((session.last_move for session in _sessions()), default=0)


def _sessions() -> list[Any]:
    try:
        return list(live_sessions().values())
    except RuntimeError:  # a visit began just now, on another thread
        return _sessions()


def _give_memory_back() -> None:
    import pyarrow

    gc.collect()
    # The system's allocator keeps what is freed, NumPy's arrays too, until it is asked like this.
    pyarrow.system_memory_pool().release_unused()
