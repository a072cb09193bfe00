"""Controls made from the fields of a frozen value. The value is the truth; widgets follow it."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, Literal, get_args, get_origin

import streamlit as st

from mvp_explorer.data.source import Options

Change = Callable[..., None]  # takes the field's name as a keyword

_LIMITS = ("floor", "ceiling")
ORIGINS = {
    "stand-in": "A stand-in (offline)",
    "download": "The paper’s data (download)",
    "file": "A file",
}


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and report what the user makes of it."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def described(options: Options, name: str, change: Change, variant: str = "") -> dict[str, Any]:
    field = type(options).model_fields[name]
    key = f"{type(options).__name__}-{name}{variant}"
    binding = bound(key, getattr(options, name), lambda value: change(**{name: value}))
    return {"label": field.title, "help": field.description, **binding}


def control(options: Options, name: str, change: Change, automatic: str = "automatic") -> None:
    """Numbers are checked by the settings, whose refusal names the limit."""
    kind = type(options).model_fields[name].annotation
    common = described(options, name, change)
    kinds = get_args(kind) or (kind,)
    if get_origin(kind) is Literal:
        names = ORIGINS if name == "origin" else {}
        st.selectbox(options=kinds, format_func=lambda value: names.get(value, value), **common)
    elif kind is bool:
        st.toggle(**common)
    elif kind is str:
        st.text_input(max_chars=40, **common)
    elif kind is date:
        st.date_input(min_value=date(1900, 1, 1), max_value=date(2100, 1, 1), **common)
    else:
        blank: dict[str, Any] = {"value": None, "placeholder": automatic}
        steps: dict[str, Any] = {"step": 1} if int in kinds else {"step": 0.01, "format": "%g"}
        st.number_input(**steps, **(blank if type(None) in kinds else {}), **common)


def controls(options: Options, change: Change, hidden: Iterable[str] = ()) -> None:
    titled = [name for name, field in type(options).model_fields.items() if field.title]
    for name in sorted(titled, key=lambda name: name == "seed"):
        if name not in hidden:
            control(options, name, change, "none" if name in _LIMITS else "automatic")


def tabs(names: Iterable[str], key: str) -> str:
    """Unlike Streamlit's tabs, these leave one place for the content, so a chart is not remade."""
    options = list(names)
    return st.segmented_control(
        "View",
        options,
        default=options[0],
        required=True,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )
