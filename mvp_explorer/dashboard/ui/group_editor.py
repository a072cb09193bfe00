"""Edits and builds groups."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import pandas as pd
import streamlit as st

from mvp_core.errors import InputError
from mvp_core.groups import Condition, Group
from mvp_core.groups import group as rules
from mvp_core.groups.condition import Test
from mvp_core.groups.text import typed_group
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, text
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.setup import chosen_groups

Groups = tuple[Group, ...]
_PROTECTED = "A protected group is given to the methods. Any other is only watched: no guarantee."


def group_editor(stream: Stream | None) -> None:
    if stream is None:
        text.note("Groups can be made once the data is loaded.")
        return
    groups = chosen_groups(state.settings(), stream)
    task = st.segmented_control(
        "Task",
        ["Add", "Edit"],
        default="Add",
        required=True,
        key="group-task",
        label_visibility="collapsed",
    )
    if task == "Add":
        _builder(stream, groups)
    elif groups:
        _editor(groups)
    with st.container():
        if refusal := state.visitor().refusals.pop("groups", None):
            text.problem(refusal)
    with st.container(horizontal=True):
        st.button("Remove all", disabled=not groups, on_click=_store, args=[()])
        st.button(
            "Restore", help="Back to the data set’s own groups.", on_click=_store, args=[None]
        )


def _store(groups: Groups | None) -> None:
    state.visitor().adopt(lambda: state.settings().changed(groups=groups), "groups")


def _editor(groups: Groups) -> None:
    by_name = {group.name: group for group in groups}
    group = by_name.get(st.session_state.get("edited-group", ""), groups[-1])

    def choose(name: str) -> None:
        st.session_state["edited-group"] = name

    def edit(**changes: Any) -> None:
        edited = replace(group, **changes)
        _store(tuple(edited if other is group else other for other in groups))
        if edited in (state.settings().groups or ()):
            choose(edited.name)

    fields.select("Group", {name: name for name in by_name}, group.name, choose)
    text.note(f"Rounds with {group.describe()}.")
    renamed = fields.bound("Name", group.name, lambda name: edit(name=name.strip()))
    st.text_input("Name", group.name, **renamed)
    fields.toggle("Protected", group.protected, lambda on: edit(protected=on), help=_PROTECTED)
    others = tuple(other for other in groups if other is not group)
    # By its key, a late second click is for a button that is gone, and not for the next group's.
    st.button("Remove this group", key=f"remove-{group.name}", on_click=_store, args=[others])


def _builder(stream: Stream, groups: Groups) -> None:
    typed = st.text_input(
        "Type a condition",
        placeholder="miles > 2000 and hour >= 18",
        max_chars=300,
        key="group-typed",
    ).strip()
    kind = None if typed else st.selectbox("Kind of group", list(_BUILDERS), key="group-kind")
    protected = st.toggle("Protected", True, help=_PROTECTED, key="group-protected")
    features = stream.visible
    try:
        listed = features.select_dtypes(exclude="datetime")  # a date has to be typed
        made = _BUILDERS[kind](listed) if kind else (typed_group(typed, features),)
    except InputError as error:
        text.problem(str(error))
        return
    made = tuple(replace(group, protected=protected) for group in made)
    if len(made) == 1:
        if not (matching := rules.membership_of(made, features).sum()):
            text.problem(f"No round has {made[0].describe()}, so this group would be empty.")
            return
        text.note(f"It matches {matching:,} of {len(features):,} {stream.noun}.")
    st.button(
        f"Add {len(made)} groups" if len(made) > 1 else "Add group",
        type="primary",
        disabled=not made,
        on_click=_store,
        args=[(*groups, *made)],
    )


def _column(names: list[str], key: str, label: str = "Column") -> str:
    about = "Only what is known before the outcome can define a group."
    return st.selectbox(label, names, key=f"group-{key}", help=about)


def _per_value(features: pd.DataFrame) -> Groups:
    return rules.one_per_value(features, _column(list(features.columns), "value-column"))


def _ranges(features: pd.DataFrame) -> Groups:
    column = _column(rules.numeric_columns(features), "range-column")
    return rules.quantile_ranges(
        features, column, st.slider("Ranges", 2, 10, 3, key="group-ranges")
    )


def _periodic(features: pd.DataFrame) -> Groups:
    return (rules.every_kth(st.number_input("k", 2, value=7, key="group-k")),)


def _conjunction(features: pd.DataFrame) -> Groups:
    count = st.number_input("Conditions, joined by AND", 1, 6, key="group-conditions")
    asked = [_condition(features, index) for index in range(count)]
    conditions = tuple(filter(None, asked))
    name = st.text_input("Name", placeholder="optional", max_chars=200, key="group-name").strip()
    if len(conditions) < count:
        return ()
    return (Group(name or Group("", conditions).describe(), conditions),)


def _condition(features: pd.DataFrame, index: int) -> Condition | None:
    column = _column(list(features.columns), f"column-{index}", "And" if index else "Where")
    numeric = column in rules.numeric_columns(features)
    tests = get_args(Test)[: None if numeric else 2]
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    test = st.selectbox("Test", tests, 4 * numeric, key=f"group-test-{index}-{numeric}", **hidden)
    key = f"group-value-{index}-{column}"
    if numeric:
        number = st.number_input(
            "Value", value=None, format="%g", placeholder="a number", key=f"{key}-number", **hidden
        )
        return None if number is None else Condition(column, test, (number,))
    values = st.multiselect("Values", rules.distinct_values(features, column), key=key, **hidden)
    return Condition(column, test, tuple(values)) if values else None


_BUILDERS: dict[str, Callable[[pd.DataFrame], Groups]] = {
    "By conditions": _conjunction,
    "One per value of a column": _per_value,
    "Quantile ranges of a column": _ranges,
    "Every k-th round": _periodic,
}
