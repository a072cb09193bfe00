"""The controls for a forecast log's cutoff, its series, and which rows and columns to keep."""

from contextlib import suppress
from typing import Any

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields
from mvp_explorer.data.reader import Table
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.streams import load_stream

_MOST_VALUES = 2000


def made_and_series(data: Upload, table: Table) -> None:
    guessed: dict[str, Any] = {}
    visitor = state.visitor()
    if not visitor.failure or visitor.failure[0] != data:
        with suppress(InputError):  # the cause is reported where the run is made
            guessed = load_stream(data, visitor.context).columns
    made = data.made or guessed.get("made", NONE)
    st.selectbox(
        "Made",
        dict.fromkeys([NONE, *table.columns, made]),
        help="When each forecast was made (a cutoff), or how many steps ahead it looks.",
        **fields.bound("made", made, lambda name: visitor.change_data(made=name)),
    )
    series = list(guessed.get("series", ()) if data.series is None else data.series)
    st.multiselect(
        "Series",
        dict.fromkeys([*table.columns, *series]),
        placeholder="none",
        width=165,
        help="What tells one series from another, such as the shop and the product.",
        **fields.bound("series", series, lambda names: visitor.change_data(series=names)),
    )


def ignored(data: Upload, table: Table) -> None:
    chosen = list(data.ignore)
    st.multiselect(
        "Ignored columns",
        dict.fromkeys([*table.columns, *chosen]),
        placeholder="none",
        help="Columns that were not known beforehand. They are not searched or fitted on.",
        **fields.bound("ignore", chosen, lambda names: state.visitor().change_data(ignore=names)),
    )


def where(data: Upload, whole: Table) -> None:
    """One column at a time. The matches on other columns stay as they are."""
    column = st.selectbox(
        "Keep only rows where",
        whole.columns,
        index=next((i for i, name in enumerate(whole.columns) if name in dict(data.where)), None),
        placeholder="any column",
        key="where-column",
    )
    if column:
        chosen = [value for name, value in data.where if name == column]
        others = [match for match in data.where if match[0] != column]

        def keep(values: list[str]) -> None:
            state.visitor().change_data(where=[*others, *((column, value) for value in values)])

        values = [*whole.labels(column).cat.categories[:_MOST_VALUES], *chosen]
        binding = fields.bound(f"where-{column}", chosen, keep)
        st.multiselect("is", dict.fromkeys(values), accept_new_options=True, **binding)
    if data.where:
        st.button("Keep all rows", on_click=lambda: state.visitor().change_data(where=()))
