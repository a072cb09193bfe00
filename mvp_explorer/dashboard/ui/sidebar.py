"""The controls of Explore and Sensitivity."""

from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.data_choice import choose_kind
from mvp_explorer.dashboard.ui import fields
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.scenario_panel import scenario_panel
from mvp_explorer.dashboard.ui.side_menus import heading, side_menu
from mvp_explorer.data.options import Option
from mvp_explorer.data.registry import FEATURED, SOURCES
from mvp_explorer.data.scenario import ScenarioOptions
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.formats import label
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import landing
from mvp_explorer.plugins.methods import METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES, OwnSource
from mvp_explorer.views.explore.menus import data_menu


class Places(NamedTuple):
    """For what can be drawn only once the data is loaded."""

    data_sliders: DeltaGenerator
    sliders: DeltaGenerator
    under_the_knobs: DeltaGenerator
    groups: DeltaGenerator
    group_editor: DeltaGenerator | None


def fold(title: str, expanded: bool = False) -> DeltaGenerator | None:
    """An expander whose content is computed only while it is open."""
    box = st.expander(title, expanded, key=f"fold-{title}", on_change="rerun")
    return box if box.open else None


def sidebar() -> Places:
    settings = state.settings()
    with st.sidebar:
        st.html("<p class='product'>MVP Explorer</p>")
        _data(settings)
        with st.container():
            if isinstance(settings.data, ScenarioOptions):
                scenario_panel(settings.data)
            data_sliders = st.container()
        with heading("Settings"):
            if menu := side_menu("Methods"):
                with menu:
                    _methods(settings)
            if menu := side_menu("More settings"):
                with menu:
                    _more_settings(settings)
        sliders = st.container()
        under_the_knobs = st.container()
        if settings.data.is_from_a_file:  # a file's horizon is a guess, and so stays in sight
            with under_the_knobs:
                _horizon(settings)
        with heading("Groups"):
            editor = side_menu("Edit groups")
        return Places(data_sliders, sliders, under_the_knobs, st.container(), editor)


def _data(settings: Settings) -> None:
    data = settings.data
    choose = partial(choose_kind, state.visitor())
    with heading("Data"):
        if menu := side_menu("More data"):
            with menu:
                titles = {kind: source.title for kind, source in SOURCES.items()}
                fields.select("Data set", titles, data.kind, choose)
                _data_options(settings)
        about = "Back to this data set’s own groups and settings."
        st.button("Reset", type="tertiary", help=about, on_click=_reset)
    listed = FEATURED | {kind: (kind, "your plug-in") for kind in OWN_SOURCES}
    listed.setdefault(data.kind, (data.title, ""))
    show_grid("data", data_menu(listed, data.kind), lambda verb, kind: choose(kind))


def _data_options(settings: Settings) -> None:
    data = settings.data
    if not isinstance(data, Upload | ScenarioOptions):  # which have panels of their own
        first = [name for name in ("ticker", "start", "end", "series") if hasattr(data, name)]
        for name in first:
            fields.control(data, name, state.visitor().change_data)
        fields.controls(
            data, state.visitor().change_data, {*first, "horizon", *data.hidden_options()}
        )
    if isinstance(data, OwnSource):
        _own_options(data.function.arguments.options(data.arguments))


def _own_options(options: dict[str, Option]) -> None:
    """Those of a plug-in that are no numbers, and so no knobs."""
    visitor = state.visitor()

    def change(name: str, value: object) -> None:
        visitor.adopt(lambda: visitor.settings.with_options({name: value}))

    for name, option in options.items():
        report = partial(change, name)
        if isinstance(option.value, bool):
            fields.toggle(option.title, option.value, report)
        elif isinstance(option.value, str):
            binding = fields.bound(option.title, option.value, report)
            st.text_input(option.title, option.value, max_chars=200, **binding)


def _methods(settings: Settings) -> None:
    chosen = list(settings.methods)
    st.pills(
        "Methods to compare",
        list(METHODS),
        default=chosen,
        format_func=label,
        selection_mode="multi",
        **fields.bound("methods", chosen, lambda names: state.visitor().change(methods=names)),
    )


def _horizon(settings: Settings) -> None:
    fields.control(settings.data, "horizon", state.visitor().change_data)


def error_model_switch(stream: Stream) -> None:
    """For a user's own table, where the model is on from the start."""
    visitor = state.visitor()
    if not isinstance(visitor.settings.data, Upload) or not stream.columns.keys() & {
        "actual",
        "target",
    }:
        return
    plain = stream.plain_scale
    fields.toggle(
        "Error model",
        stream.error_scale == "learned",
        lambda on: visitor.change_data(scale="learned" if on else plain),
        help="It learns which rows are harder, and widens every method’s sets for those. Off, "
        "split conformal gives every row of a series the same width.",
    )


def _more_settings(settings: Settings) -> None:
    if not settings.data.is_from_a_file:
        _horizon(settings)
    if any("normalize" in METHODS[name].parameters for name in settings.methods):
        fields.control(settings, "normalize", state.visitor().change)
    _own_options(settings.own_options())
    fields.control(settings, "seed", state.visitor().change)
    fields.control(settings, "warm_up", state.visitor().change, "the data set’s own")
    for name in ("frozen", "jitter", "protect_everyone"):
        fields.control(settings, name, state.visitor().change)


def _reset() -> None:
    data = state.settings().data
    fresh = data if data.is_from_a_file else type(data)(kind=data.kind)
    state.visitor().adopt(lambda: landing().with_data(fresh))
