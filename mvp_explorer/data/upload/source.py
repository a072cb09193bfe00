"""The user's own table: reads it, settles its roles, and hands it to its layout."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from mvp_core._support.wording import listed
from mvp_core.errors import InputError
from mvp_explorer.data.reader import Table, read_table
from mvp_explorer.data.reader.arrays import holds_arrays
from mvp_explorer.data.source import Context, NeedsFile
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload import class_tables, older
from mvp_explorer.data.upload.detect.explanation import explain_roles
from mvp_explorer.data.upload.detect.guess import USUAL_COVERAGE, guess_roles
from mvp_explorer.data.upload.detect.long_tables import one_row_per_forecast
from mvp_explorer.data.upload.layouts import (
    classes,
    features,
    predictions,
    prices,
    quantiles,
    scores,
)
from mvp_explorer.data.upload.options import UploadOptions
from mvp_explorer.data.upload.own_intervals import stated_level
from mvp_explorer.data.upload.roles import LAYOUTS, Roles
from mvp_explorer.data.upload.rows import Rows
from mvp_explorer.data.upload.where import keep_where

_OF_INTERVALS = {"scale", "side", "floor", "ceiling"}


class _Loader(NamedTuple):
    load: Callable[[Rows, Context], Stream]
    options: set[str]  # those that not every layout takes


_LOADERS = {
    "predictions": _Loader(predictions.load, _OF_INTERVALS),
    "quantiles": _Loader(quantiles.load, _OF_INTERVALS),
    "scores": _Loader(scores.load, set()),
    "features": _Loader(features.load, {"model", "train", *_OF_INTERVALS}),
    "prices": _Loader(prices.load, {"window", "refit", "volatility_score", "group_noise"}),
    "classes": _Loader(classes.load, {"class_score", "never_empty"}),
}


class Upload(UploadOptions):
    title = "Your own data"
    suits = {  # noqa: RUF012
        "methods": ("adaptive", "mvp", "aci", "split"),
        "gamma": None,
        "lookback": None,
        "lr": None,
    }
    kind: Literal["upload"] = "upload"

    @property
    def redraws(self) -> bool:
        return self.order == "shuffle" or self.group_noise

    def hidden_options(self) -> set[str]:
        hidden = {name for loader in _LOADERS.values() for name in loader.options}
        shown = _LOADERS[self.roles.layout].options if self.roles else set()
        return (hidden if self.redraws else hidden | {"seed"}) - shown

    def whole_table(self, context: Context) -> Table:
        if not self.files:
            raise NeedsFile("Choose a file with your data, or try the sample.")
        if all(holds_arrays(context.content(file)) for file in self.files):
            if self.files not in context.tables:
                context.tables[self.files] = class_tables.table_from_arrays(self.files, context)
            if context.tables[self.files]:
                return context.tables[self.files]
        if len(self.files) > 1:
            raise InputError("Give one table. Only .npy probabilities and labels come as a pair.")
        return read_table(self.files[0], context, self.reading)

    def table(self, context: Context) -> Table:
        """The rows that `where` keeps, with one for each forecast."""
        table = self.whole_table(context)
        key = (self.files, self.reading, self.where)
        if key not in context.tables:
            kept = keep_where(table, self.where) if self.where else table
            context.tables[key] = one_row_per_forecast(kept)
        return context.tables[key]

    def roles_in(
        self, table: Table, coverage: float = USUAL_COVERAGE, date: str | None = None
    ) -> Roles:
        """The roles as they were set, or else as guessed. Raises `Unclear`."""
        return older.roles_of(self, table, lambda: guess_roles(table, coverage, date))

    def load(self, context: Context) -> Stream:
        table = self.table(context)
        roles = self.roles_in(table)
        names = {role: table.find(roles.column(role)) for role in roles.required}
        if len(set(names.values())) < len(names):
            raise InputError("One column has two roles. Choose a different column for each.")
        rows = older.rows_of(self, table, roles)
        in_roles = {*names.values(), *rows.in_roles}
        if needed := in_roles.intersection(rows.ignored):
            raise InputError(f"“{min(needed)}” has a role, so it cannot be ignored (--ignore).")
        if rows.ignored:
            rows.notes.append(f"Ignored, as asked: {listed(f'“{n}”' for n in rows.ignored)}.")
        stream = rows.finished(_LOADERS[roles.layout].load(rows, context))
        notes = (
            *explain_roles(table, roles),
            *rows.notes,
            *stream.notes,
            *self._without_effect(roles),
        )
        return replace(
            stream,
            notes=notes,
            columns={**names, **_other_columns(rows, stream)},
            from_outcome=rows.from_outcome,
            given_level=stated_level(rows) if stream.given else None,
            identifiers=rows.series_names,
            ignorable=tuple(name for name in table.columns if name not in in_roles),
        )

    def _without_effect(self, roles: Roles) -> list[str]:
        idle = sorted(_OF_INTERVALS - _LOADERS[roles.layout].options)
        return [
            f"--{name} has no effect on this layout ({LAYOUTS[roles.layout].title.lower()})."
            for name in idle
            if getattr(self, name) not in (Upload.model_fields[name].default, "shared")
        ]


def _other_columns(rows: Rows, stream: Stream) -> dict[str, str | list[str]]:
    columns: dict[str, str | list[str]] = {}
    if stream.given:
        columns |= {role: rows.table.find(rows.roles.column(role)) for role in ("lower", "upper")}
    if rows.dates is not None:
        columns["date"] = str(rows.dates.name)
    if rows.made and rows.delays:
        columns["made"] = rows.made
    if rows.series_names:
        columns["series"] = list(rows.series_names)
    return columns
