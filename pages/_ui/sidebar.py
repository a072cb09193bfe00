"""The controls of Explore and Sensitivity."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from datasets.own.upload import Upload
from datasets.registry import SOURCES
from experiments.formats import label
from experiments.settings import Settings
from mvp_core.registry import METHODS
from pages._ui import fields, state

_STOPS = {
    "delta": (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5),
    "m": (2, 3, 5, 8, 10, 15, 20, 30, 40, 60, 100, 200, 400, 1000),
    "r": (1, 2, 5, 10, 30, 100, 1000, 10_000, 1_000_000),
    "eta": (None, 0.001, 0.01, 0.03, 0.1, 0.2, 0.45, 1.0, 3.0, 10.0, 100.0, 1000.0),
}
_OF_SOME_METHODS = ("normalize", "gamma", "lookback", "lr")


def fold(title: str, expanded: bool = False) -> DeltaGenerator | None:
    """An expander whose content is computed only while it is open."""
    box = st.expander(title, expanded, key=f"fold-{title}", on_change="rerun")
    return box if box.open else None


def sidebar() -> DeltaGenerator | None:
    """Returns the open place for the groups, which can be filled only once the data is loaded."""
    settings = state.settings()
    with st.sidebar:
        st.selectbox(
            "Data set",
            list(SOURCES),
            format_func=lambda kind: SOURCES[kind].title,
            **fields.bound("data-set", settings.data.kind, _choose_data),
        )
        with st.container():
            _data_options(settings)
        groups = fold("Groups")
        for name, stops in _STOPS.items():
            fields.slider(settings, name, stops, state.change)
        st.multiselect(
            "Methods",
            list(METHODS),
            format_func=label,
            **fields.bound("methods", list(settings.methods), lambda m: state.change(methods=m)),
        )
        if box := fold("More settings"):
            with box:
                _more_settings(settings)
        st.button("Reset", help="Back to this data set’s own groups and settings.", on_click=_reset)
    return groups


def _data_options(settings: Settings) -> None:
    data = settings.data
    if not isinstance(data, Upload) and (box := fold("Data options", data.kind == "ticker")):
        with box:
            first = [name for name in ("ticker", "start", "end", "series") if hasattr(data, name)]
            for name in first:
                fields.control(data, name, state.change_data)
            fields.controls(data, state.change_data, {*first, *data.hidden_options()})


def _more_settings(settings: Settings) -> None:
    used = set().union(*(METHODS[name].parameters for name in settings.methods))
    for name in (*filter(used.__contains__, _OF_SOME_METHODS), "seed"):
        fields.control(settings, name, state.change)
    fields.control(settings, "warm_up", state.change, "the data set’s own")
    for name in ("frozen", "jitter", "protect_everyone"):
        fields.control(settings, name, state.change)
    st.caption("Exact values for the sliders")
    for name in _STOPS:
        fields.control(settings, name, state.change, "from theory")


def _choose_data(kind: str) -> None:
    """Each data set's options and groups are kept for when the user comes back to it."""
    before = state.settings()
    kept = st.session_state.setdefault("kept-data", {})
    kept[before.data.kind] = (before.data, before.groups)
    data, groups = kept.get(kind) or (SOURCES[kind](kind=kind), None)
    state.adopt(lambda: before.with_data(data).changed(groups=groups))


def _reset() -> None:
    data = state.settings().data
    state.adopt(lambda: Settings().with_data(data if data.private else type(data)(kind=data.kind)))
