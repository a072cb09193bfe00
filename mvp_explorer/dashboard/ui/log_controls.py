"""The controls for a forecast log's cutoff, its series, and which rows and columns to keep."""

from contextlib import suppress
from typing import Any

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields
from mvp_explorer.data.reader import Table
from mvp_explorer.data.spans import STUCK
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.streams import load_stream

COLUMN_WIDTH = 165  # of a control that chooses a column
_MOST_VALUES = 2000


def made_and_series(data: Upload, table: Table) -> None:
    guessed: dict[str, Any] = {}
    visitor = state.visitor()
    if not visitor.failure or visitor.failure[0] != data:
        with suppress(InputError):  # the cause is reported where the run is made
            guessed = load_stream(data, visitor.context).columns
    made = data.made or guessed.get("made", NONE)
    fields.select(
        "Made",
        {name: name for name in (NONE, *table.columns)},
        made,
        lambda name: visitor.change_data(made=name),
        help="When each forecast was made (a cutoff), or how many steps ahead it looks.",
        width=COLUMN_WIDTH,
    )
    fields.select_several(
        "Series",
        table.columns,
        guessed.get("series", ()) if data.series is None else data.series,
        lambda names: visitor.change_data(series=names),
        placeholder="none",
        help="What tells one series from another, such as the shop and the product.",
        width=COLUMN_WIDTH,
    )


def ignored(data: Upload, table: Table) -> None:
    fields.select_several(
        "Ignored columns",
        table.columns,
        data.ignore,
        lambda names: state.visitor().change_data(ignore=names),
        placeholder="none",
        help="Columns that were not known beforehand. They are not searched or fitted on.",
    )


def left_out(data: Upload) -> None:
    fields.select_several(
        "Left out",
        [STUCK],
        data.leave_out,
        lambda spans: state.visitor().change_data(leave_out=spans),
        placeholder="nothing; type a range such as 2024-01-05..2024-01-20",
        help=f"Dates whose data is at fault. “{STUCK}” is the rows whose values stand still.",
        accept_new_options=True,
    )


def where(data: Upload, whole: Table) -> None:
    """One column at a time. The matches on other columns stay as they are."""
    candidates = [st.session_state.get("where-column"), *dict(data.where)]
    column = next((name for name in candidates if name in whole.columns), None)
    fields.select(
        "Keep only rows where",
        fields.or_none(whole.columns, "any column"),
        column,
        lambda name: st.session_state.update({"where-column": name}),
    )
    if column:
        chosen = [value for name, value in data.where if name == column]
        others = [match for match in data.where if match[0] != column]

        def keep(values: list[str]) -> None:
            state.visitor().change_data(where=[*others, *((column, value) for value in values)])

        values = whole.labels(column).cat.categories[:_MOST_VALUES]
        fields.select_several("is", values, chosen, keep, accept_new_options=True)
    if data.where:
        st.button("Keep all rows", on_click=lambda: state.visitor().change_data(where=()))
