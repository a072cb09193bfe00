"""The menu in which a presenter gives the talk their own words, scenes and prices."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, text
from mvp_explorer.experiments.presenter import LONGEST_NAME, LONGEST_TITLE, Presenter
from mvp_explorer.lessons.talk.pictures import Scene
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import Story

_LABEL_PRICES = (
    ("width", "Each label", "What each label on a shortlist costs."),
    ("miss_above", "A miss", "The right label is not on the shortlist."),
)


def talk_editor(story: Story, scenes: Sequence[Scene]) -> None:
    """`scenes` are all that the run has, with the talk's own titles."""
    presenter = state.settings().presenter
    with st.popover("Edit the talk"), st.container(key="talk-editor"):
        words, chosen, prices = st.tabs(["Words", "Scenes", "Prices"])
        with words:
            _words(presenter, Stage(story, Presenter()))
        with chosen:
            _scenes(presenter, scenes)
        with prices:
            _prices(presenter, Stage(story, presenter))


def _change(make: Callable[[Presenter], dict[str, Any]]) -> None:
    visitor = state.visitor()
    presenter = visitor.settings.presenter
    visitor.adopt(lambda: visitor.settings.changed(presenter=presenter.changed(**make(presenter))))


def _text_field(presenter: Presenter, name: str, usual: str = "") -> None:
    field = Presenter.model_fields[name]
    value = getattr(presenter, name)
    st.text_input(
        str(field.title),
        value,
        max_chars=LONGEST_TITLE if name == "title" else LONGEST_NAME,
        placeholder=usual,
        help=field.description,
        **fields.bound(f"talk {name}", value, lambda typed: _change(lambda _: {name: typed})),
    )


def _entry_field(presenter: Presenter, name: str, key: str, label: str, **more: Any) -> None:
    """One of the pairs in the presenter's `name`. An empty text removes it."""

    def with_entry(typed: str, now: Presenter) -> dict[str, Any]:
        entries = dict(getattr(now, name)) | {key: typed.strip()}
        return {name: [(each, entry) for each, entry in entries.items() if entry]}

    value = dict(getattr(presenter, name)).get(key, "")
    binding = fields.bound(f"talk {name} {key}", value, lambda t: _change(partial(with_entry, t)))
    st.text_input(label, value, label_visibility="collapsed", **binding, **more)


def _words(presenter: Presenter, usual: Stage) -> None:
    words = usual.words
    _text_field(presenter, "title")
    with st.container(horizontal=True):
        _text_field(presenter, "unit", words.unit)
        _text_field(presenter, "case", words.cases.removesuffix("s"))
        _text_field(presenter, "today", usual.name(usual.story.today))
    if usual.shown_groups:
        text.note("The groups’ names")
    for place, group in enumerate(usual.shown_groups, 1):
        name = usual.story.result.setup.groups[group].name
        limits: dict[str, Any] = {"placeholder": "Your name for it", "max_chars": LONGEST_NAME}
        left, right = st.columns([1, 2], vertical_alignment="center")
        with left:
            text.paragraph(words.group(group))
        with right:
            _entry_field(presenter, "group_names", name, f"Name of group {place}", **limits)


def _scenes(presenter: Presenter, scenes: Sequence[Scene]) -> None:
    def shown(name: str, is_on: bool, now: Presenter) -> dict[str, Any]:
        others = [each for each in now.dropped if each != name]
        return {"dropped": others if is_on else [*others, name]}

    text.note("Switch a scene off, or type over its title. A typed title does not follow the data.")
    for scene in scenes:
        name = scene.name
        left, right = st.columns([1, 3], vertical_alignment="center")
        with left:
            fields.toggle(
                name.capitalize().replace("-", " "),
                name not in presenter.dropped,
                partial(lambda name, is_on: _change(partial(shown, name, is_on)), name),
            )
        with right:
            limits: dict[str, Any] = {"placeholder": scene.title, "max_chars": LONGEST_TITLE}
            _entry_field(presenter, "titles", name, f"Title of {name}", **limits)


def _prices(presenter: Presenter, stage: Stage) -> None:
    has_sides = not stage.words.about_labels

    def change(**typed: Any) -> None:
        if not has_sides and "miss_above" in typed:
            typed["miss_below"] = typed["miss_above"]
        _change(lambda now: {"prices": now.prices.changed(**typed)})

    text.note("Each price is for one case. With any of them, the talk says what each option costs.")
    prices = presenter.prices
    with st.container(horizontal=True):
        _text_field(presenter, "currency")
        _text_field(presenter, "priced_by", "the presenter")
    if not has_sides:
        for name, label, description in _LABEL_PRICES:
            fields.control(prices, name, change, "none", label, description)
        return
    fields.control(prices, "width", change, "none")
    for pair in (("miss_above", "miss_below"), ("unit_above", "unit_below")):
        with st.container(horizontal=True):
            for name in pair:
                fields.control(prices, name, change, "none")
