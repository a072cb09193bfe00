"""A scenario's examples, and the menu for all that is not one of its knobs."""

from collections.abc import Callable
from typing import Any, get_args

import streamlit as st

from mvp_core.groups import EVERYONE
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.side_menus import heading, side_menu
from mvp_explorer.data.scenario import MOST_PARTS, Event, ScenarioOptions
from mvp_explorer.lessons.presets import SCENARIOS
from mvp_explorer.views.explore.menus import scenario_menu

_PACES = get_args(Event.model_fields["pace"].annotation)


def scenario_panel(scenario: ScenarioOptions) -> None:
    visitor = state.visitor()

    def open_example(verb: str, name: str) -> None:
        visitor.adopt(lambda: visitor.settings.with_data(SCENARIOS[name]))

    with heading("Scenario"):
        if menu := side_menu("Edit scenario"):
            with menu:
                _traits(scenario)
                _events(scenario)
                for names in (("rounds", "shape", "seed"), ("extra_groups", "scale")):
                    with _row():
                        for name in names:
                            fields.control(scenario, name, visitor.change_data)
    show_grid("scenarios", scenario_menu(SCENARIOS, scenario), open_example)


def _traits(scenario: ScenarioOptions) -> None:
    for number, trait in enumerate(scenario.traits, 1):
        with _row():
            for name in ("name", "bias"):
                # Not by the trait's name, since Streamlit reads a label as Markdown.
                label = f"{name.capitalize()} of trait {number}"
                fields.control(trait, name, _changing(f"trait{number}"), label=label)
            _button("Remove", f"trait-{trait.name}", scenario.without_trait, trait.name)
    if len(scenario.traits) < MOST_PARTS:
        _button("+ Add a trait", f"after-{len(scenario.traits)}", scenario.with_new_trait)


def _events(scenario: ScenarioOptions) -> None:
    choices = {"who": [EVERYONE, *(trait.name for trait in scenario.traits)], "pace": _PACES}
    for index, event in enumerate(scenario.events):
        part = f"event{index + 1}"
        with _row():
            for name, offered in choices.items():
                fields.select(
                    scenario.options()[f"{part}.{name}"].title,
                    {choice: choice for choice in offered},
                    getattr(event, name),
                    _choosing(part, name),
                )
            _button("Remove", f"{part}-of-{len(scenario.events)}", scenario.without_event, index)
    if len(scenario.events) < MOST_PARTS:
        _button("+ Add an event", f"after-{len(scenario.events)}", scenario.with_new_event)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False)


def _changing(part: str) -> Callable[..., None]:
    def change(**changes: Any) -> None:
        named = {f"{part}.{name}": value for name, value in changes.items()}
        state.visitor().edit_data(lambda scenario: scenario.with_options(named))

    return change


def _choosing(part: str, name: str) -> Callable[[str], None]:
    return lambda choice: _changing(part)(**{name: choice})


def _button(label: str, key: str, edited: Callable[..., ScenarioOptions], *arguments: Any) -> None:
    """By its key, a late second click is for a button that is gone."""

    def edit() -> None:
        state.visitor().edit_data(lambda _: edited(*arguments))

    st.button(label, f"{label}-{key}", type="tertiary", on_click=edit)
