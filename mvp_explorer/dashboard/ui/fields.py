"""Controls that show a value which is kept elsewhere. The value is the truth; widgets follow it."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any, Literal, get_args, get_origin

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.data.options import Options

Change = Callable[..., object]  # takes the field's name as a keyword

_LIMITS = ("floor", "ceiling")
ORIGINS = {
    "stand-in": "A stand-in (offline)",
    "download": "The paper’s data (download)",
    "file": "A file",
}
_widgets_made = itertools.count()


def bound(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The key and the callback of a widget, which must also be given `value` as its default.

    A widget in a closed menu hears of no value that is set for it, and on opening it reports its
    default, or what it last held, as a change. So a value that has changed elsewhere gets a new
    widget, and all that a widget can report is the user's own act.
    """
    keys = st.session_state.setdefault("widget-keys", {})
    key = keys.get(name)
    if not key or key not in st.session_state or st.session_state[key] != value:
        key = keys[name] = f"{name}-{next(_widgets_made)}"
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def select(
    label: str,
    names: Mapping[Any, str],
    value: Any,
    on_change: Callable[[Any], object],
    **more: Any,
) -> None:
    """`names` maps each value on offer to its text. The present one is always on offer."""
    # Streamlit gets the texts alone, since it takes None for an empty box.
    by_text: dict[str, Any] = {}
    for option in dict.fromkeys([*names, value]):
        text = names.get(option, str(option))
        by_text[f"“{text}”" if text in by_text else text] = option
    index = list(by_text.values()).index(value)
    binding = bound(label, list(by_text)[index], lambda text: on_change(by_text[text]))
    st.selectbox(label, list(by_text), index, **binding, **more)


def or_none(names: Iterable[str], text: str) -> dict[str | None, str]:
    """For `select`: the names themselves, after a choice of none of them."""
    offered: dict[str | None, str] = {None: text}
    return offered | {name: name for name in names}


def select_several(
    label: str,
    options: Iterable[str],
    chosen: Iterable[str],
    on_change: Callable[[list[str]], object],
    **more: Any,
) -> None:
    values = list(chosen)
    offered = dict.fromkeys([*options, *values])
    st.multiselect(label, offered, values, **bound(label, values, on_change), **more)


def toggle(label: str, value: bool, on_change: Callable[[bool], object], **more: Any) -> None:
    st.toggle(label, value, **bound(label, value, on_change), **more)


def control(
    options: Options,
    name: str,
    change: Change,
    automatic: str = "automatic",
    label: str = "",
    description: str = "",
) -> None:
    """Numbers are checked by the settings, whose refusal names the limit."""
    field = type(options).model_fields[name]
    label = label or str(field.title)
    value = getattr(options, name)
    kind = field.annotation
    kinds = get_args(kind) or (kind,)
    about: dict[str, Any] = {"help": description or field.description}

    def report(new: Any) -> None:
        change(**{name: new})

    if get_origin(kind) is Literal:
        names = ORIGINS if name == "origin" else {choice: str(choice) for choice in kinds}
        select(label, names, value, report, **about)
    elif kind is bool:
        toggle(label, value, report, **about)
    elif kind is str:
        st.text_input(label, value, max_chars=40, **bound(label, value, report), **about)
    elif kind is date:
        first, last = date(1900, 1, 1), date(2100, 1, 1)
        st.date_input(label, value, first, last, **bound(label, value, report), **about)
    elif type(None) in kinds:
        # As text, because a field for numbers cannot be emptied once it has a default.
        text = "" if value is None else f"{value:.15g}"
        binding = bound(label, text, lambda typed: report(_number_text(typed)))
        st.text_input(label, text, placeholder=automatic, **binding, **about)
    else:
        steps: dict[str, Any] = {"step": 1} if kind is int else {"step": 0.01, "format": "%g"}
        st.number_input(label, value=value, **steps, **bound(label, value, report), **about)


def _number_text(typed: str) -> str | None:
    """A comma stands between thousands where it can, and is otherwise the decimal mark."""
    text = typed.strip()
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        return text.replace(",", "")
    if re.fullmatch(r"-?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+", text):
        return text.replace(".", "").replace(",", ".")
    return text or None


def controls(options: Options, change: Change, hidden: Iterable[str] = ()) -> None:
    titled = [name for name, field in type(options).model_fields.items() if field.title]
    for name in sorted(titled, key=lambda name: name == "seed"):
        if name not in hidden:
            control(options, name, change, "none" if name in _LIMITS else "automatic")


def tabs(names: Iterable[str], name: str) -> str:
    """The open one is in the address, under `name`.

    Unlike Streamlit's tabs, these leave one place for the content, so a chart is not remade.
    """
    place = state.visitor().place
    options = list(names)
    chosen = place.choice(name, options)
    st.segmented_control(
        "View",
        options,
        default=chosen,
        required=True,
        label_visibility="collapsed",
        **bound(name, chosen, lambda tab: state.visitor().place.update({name: tab})),
    )
    return chosen
