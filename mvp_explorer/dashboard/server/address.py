"""The browser's address, which holds the settings and the visitor's place on every page."""

from collections.abc import Iterable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mvp_core.errors import InputError
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import PRESETS

_OF_THE_SETTINGS = ("s", "preset")


class Place(dict[str, str]):
    """What is open, such as a view or an experiment. Anyone can edit it, so it is checked."""

    def choice(self, name: str, options: Iterable[str], usual: str = "") -> str:
        """Without a valid one, it is the `usual` one if that is offered, and else the first."""
        offered = list(options)
        return next(each for each in (self.get(name), usual, offered[0]) if each in offered)

    def number(self, name: str, allowed: range, usual: int) -> int:
        try:
            number = int(self.get(name, ""))
        except ValueError:
            return usual
        return number if number in allowed else usual


def came_through_history() -> bool:
    """Whether Back or Forward started this run of the page."""
    run = get_script_run_ctx()
    return bool(run and run.is_history_navigation)


def read_place() -> dict[str, str]:
    query = st.query_params.to_dict()
    return {name: value for name, value in query.items() if name not in _OF_THE_SETTINGS}


def read_settings(otherwise: Settings) -> Settings:
    if "s" in st.query_params:
        return storage.from_token(st.query_params["s"])
    if (name := st.query_params.get("preset")) is None:
        return otherwise
    if name not in PRESETS:
        raise InputError(f"There is no preset “{name:.40}”. There are: {', '.join(PRESETS)}.")
    return PRESETS[name]


def write(settings: Settings, place: Place) -> None:
    query = {"s": storage.to_token(settings), **place}
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)
