"""What a user chose by the command's flags or by Python's keywords, as `Settings`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import one_per_value, quantile_ranges
from mvp_core.groups.operands import spelled
from mvp_core.groups.text import is_condition, typed_group
from mvp_explorer.data.models.classification import class_groups
from mvp_explorer.data.reader import Table
from mvp_explorer.data.source import Context, FileRef, digests_of
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.detect.guess import USUAL_COVERAGE, complete_roles
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream

ROLES = ("score", "actual", "predicted", "lower", "upper", "target", "price", "label")
COLUMNS = (*ROLES, "date", "inputs")
OF_THE_LOG = ("made", "series", "where", "ignore", "leave_out")

TypedGroups = Sequence[str | tuple[str, str]]  # columns and conditions, which may have names


@dataclass(frozen=True)
class Choices:
    """Each mapping holds only what was given."""

    files: tuple[FileRef, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, Any] = field(default_factory=dict)  # by role
    of_data: Mapping[str, Any] = field(default_factory=dict)  # by field
    of_settings: Mapping[str, Any] = field(default_factory=dict)  # by field
    assigned: Mapping[str, Any] = field(default_factory=dict)  # by the names that were typed
    groups: TypedGroups | None = None  # None, with none of the next two: those that there are
    watch: TypedGroups = ()
    quartiles: Sequence[str] = ()

    def over(self, start: Settings | None, context: Context) -> Settings:
        """`start` may be None only if there are files."""
        if self.files:
            start = self._with_files(start, context)
        assert start
        if unfit := self.of_data.keys() - type(start.data).model_fields.keys():
            flag = min(unfit).replace("_", "-").replace("flights", "all-flights")
            raise InputError(f"--{flag} does not apply to this data set.")
        settings = start.changed(**self.of_settings, data=start.data.changed(**self.of_data))
        assigned = {settings.full_name(name): value for name, value in self.assigned.items()}
        settings = settings.with_options(assigned)
        if self.groups is not None or self.watch or self.quartiles:
            return settings.changed(groups=self._groups(settings, context))
        return settings

    def _with_files(self, saved: Settings | None, context: Context) -> Settings:
        if saved and not isinstance(saved.data, Upload):
            raise InputError("Give either a file or a built-in data set, not both.")
        start: Any = saved.data if saved else Upload()
        data = start.changed(
            files=self.files,
            reading=start.reading.changed(**self.reading),
            **_among(self.of_settings, ["seed"]),
            **_among(self.of_data, OF_THE_LOG),
        )
        data = data.changed(roles=self._roles(data, data.table(context)))
        if saved and saved.groups and digests_of(self.files) != digests_of(start.files):
            # No search of this file found them.
            saved = saved.changed(groups=[replace(group, found=False) for group in saved.groups])
        if saved:
            return saved.changed(data=data)
        return Settings().with_data(data)

    def _roles(self, data: Upload, table: Table) -> Roles:
        delta = self.of_settings.get("delta")
        coverage = USUAL_COVERAGE if delta is None else 1 - delta
        date = self.columns.get("date")
        if named := _among(self.columns, ROLES):
            roles = complete_roles(table, named, coverage, date)
            return roles.changed(**_among(self.columns, ["inputs"]))
        roles = data.roles_in(table, coverage, date)
        return roles.changed(**_among(self.columns, ["date", "inputs"]))

    def _groups(self, settings: Settings, context: Context) -> list[Group]:
        stream = load_stream(settings.data, context)
        groups: list[Group] = []
        by_use = {"protect": self.groups or (), "watch": self.watch, "quartiles": self.quartiles}
        for use, all_typed in by_use.items():
            for typed in dict.fromkeys(all_typed):
                made = _made(typed, use, settings, stream, context)
                groups += [replace(group, protected=use != "watch") for group in made]
        # The true classes stay, since no other group can take their place.
        named = {condition.column for group in groups for condition in group.conditions}
        watched = set(stream.hindsight.columns) - named
        return groups + [g for g in stream.groups if any(c.column in watched for c in g.conditions)]


def _made(
    typed: str | tuple[str, str], use: str, settings: Settings, stream: Stream, context: Context
) -> Sequence[Group]:
    features = stream.visible
    if isinstance(typed, tuple):
        name, condition = typed
        return [replace(typed_group(condition, features), name=name)]
    column = spelled(typed, features.columns)
    if column not in features and isinstance(settings.data, Upload):
        column = settings.data.table(context).with_part(typed) or column
    if column not in features and use != "quartiles" and is_condition(typed):
        return [typed_group(typed, features)]
    if use == "protect" and column in stream.hindsight:
        # Every class, since which of them will come up is not known beforehand.
        return class_groups(column, features[column].cat.categories, protected=True)
    if use == "quartiles":
        made = quantile_ranges(features, column, 4)
    else:
        made = one_per_value(features, column)
    # Named as typed, so that the output does not depend on how the header is spelled.
    return [replace(group, name=group.name.replace(column, typed, 1)) for group in made]


def _among(given: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: given[name] for name in names if name in given}
