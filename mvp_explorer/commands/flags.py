"""The flags that describe data, groups and methods, and the `Settings` that they make."""

import argparse
import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import one_per_value, quantile_ranges
from mvp_core.groups.operands import spelled
from mvp_core.groups.text import is_condition, typed_group
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.models.classification import class_groups
from mvp_explorer.data.options import Options
from mvp_explorer.data.reader import ReadOptions, Table
from mvp_explorer.data.reader.limits import add_file
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Context, digests_of
from mvp_explorer.data.spans import STUCK
from mvp_explorer.data.upload.detect.guess import USUAL_COVERAGE, complete_roles
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream

_READING_FLAGS: dict[str, type] = {
    **dict.fromkeys(ReadOptions.model_fields, str),
    "header_row": int,
}
_DATA_FLAGS: dict[str, type] = {
    "horizon": int,
    "lead_after_date": str,
    "scale": str,
    "side": str,
    "floor": float,
    "ceiling": float,
    "order": str,
    "model": str,
    "train": int,
    "window": int,
    "refit": int,
    "volatility_score": str,
    "group_noise": bool,
    "class_score": str,
    "never_empty": bool,
}
_METHOD_FLAGS: dict[str, type] = {
    "delta": float,
    "m": int,
    "r": int,
    "eta": float,
    "normalize": bool,
    "seed": int,
    "warm_up": int,
    "gamma": float,
    "lookback": int,
    "lr": float,
    "frozen": bool,
    "jitter": bool,
}
_ROLES = ("score", "actual", "predicted", "lower", "upper", "target", "price", "label")
_GUESS = ""


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="your data")
    parser.add_argument("--data", choices=SOURCES, help="a built-in data set instead of FILE")
    parser.add_argument(
        "--all-flights", action="store_true", help="with --data flights: all, not every 16th"
    )
    parser.add_argument("--settings", type=Path, metavar="FILE", help="saved from the dashboard")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of the data set, such as rounds=3000; repeatable",
    )
    columns = parser.add_argument_group("columns (guessed where that is safe)")
    for role in (*_ROLES, "date"):
        if role != "price":
            columns.add_argument(
                f"--{role}", metavar="COL", help=Roles.model_fields[role].description
            )
    columns.add_argument(
        "--prices", dest="price", nargs="?", const=_GUESS, metavar="COL", help="default: the close"
    )
    for flag, about in (("feature", "for --target"), ("probability", "for --label")):
        columns.add_argument(
            f"--{flag}", dest="inputs", action="append", metavar="COL", help=f"{about}; repeatable"
        )
    columns.add_argument("--labels", type=Path, metavar="FILE", help="labels for a .npy FILE")
    columns.add_argument(
        "--made", metavar="COL", help=f"when each forecast was made, or its steps ahead; or {NONE}"
    )
    columns.add_argument(
        "--series", action="append", metavar="COL", help=f"names a series; repeatable; or {NONE}"
    )
    columns.add_argument(
        "--where", action="append", metavar="COL=VALUE", help="keeps only such rows; repeatable"
    )
    columns.add_argument(
        "--ignore", action="append", metavar="COL", help="was not known beforehand; repeatable"
    )
    columns.add_argument(
        "--leave-out",
        action="append",
        metavar="FROM..TO",
        help=f"dates whose data is at fault, or {STUCK} for values that stand still; repeatable",
    )
    groups = parser.add_argument_group("groups (repeatable)")
    for flag, about in (
        ("group", "one protected group per value; or a condition, such as 'miles > 2000'"),
        ("watch", "the same, but only reported and not given to the methods"),
        ("quartiles", "four protected ranges of a number"),
    ):
        groups.add_argument(f"--{flag}", action="append", default=[], metavar="COL", help=about)
    methods = parser.add_argument_group("methods")
    methods.add_argument("--method", action="append", choices=METHODS, help="repeatable")
    _add_options(methods, Settings, _METHOD_FLAGS)
    _add_options(parser.add_argument_group("data"), Upload, _DATA_FLAGS)
    _add_options(parser.add_argument_group("reading the file"), ReadOptions, _READING_FLAGS)


def settings_from(
    options: argparse.Namespace, context: Context, start: Settings | None = None
) -> Settings:
    """Flags are laid over the saved settings, if any, and otherwise over `start`."""
    if options.data:
        start = Settings().with_data(data_set(options.data))
    if options.settings:
        start = storage.from_json(options.settings.read_bytes())
    if options.file:
        if start and not isinstance(start.data, Upload):
            raise InputError("Give either a file or a built-in data set, not both.")
        start = _with_file(options, context, start)
    elif start is None:
        raise InputError(
            "Give a data FILE, a built-in data set with --data, or saved settings with --settings."
        )
    changes = _given(options, _METHOD_FLAGS) | (
        {"methods": options.method} if options.method else {}
    )
    data_changes = _given(options, _DATA_FLAGS) | _of_the_log(options)
    if options.all_flights:
        data_changes["flights"] = "all"
    if unfit := data_changes.keys() - type(start.data).model_fields.keys():
        flag = min(unfit).replace("_", "-").replace("flights", "all-flights")
        raise InputError(f"--{flag} does not apply to this data set.")
    settings = start.changed(**changes, data=start.data.changed(**data_changes))
    settings = settings.with_edited_data(settings.data.with_options(_assigned(options.set)))
    if options.group or options.watch or options.quartiles:
        return settings.changed(groups=_groups(options, settings, context))
    return settings


def _add_options(parser: Any, model: type[Options], flags: dict[str, type]) -> None:
    for name, kind in flags.items():
        field = model.model_fields[name]
        words = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
        how = {"type": kind, "choices": words or None}
        how = {"action": argparse.BooleanOptionalAction} if kind is bool else how
        default = "" if field.default is None else f" Default: {field.default}."
        about = f"{field.title}. {field.description}{default}".replace("%", "%%")
        parser.add_argument(f"--{name.replace('_', '-')}", help=about, **how)


def _given(options: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _assigned(assignments: list[str]) -> dict[str, Any]:
    """A value stays text, which its option reads. A list is JSON, and no value means automatic."""
    values: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError("--set takes NAME=VALUE, as in --set rounds=3000.")
        try:
            values[name.replace("-", "_")] = json.loads(text) if text[:1] == "[" else text or None
        except ValueError:
            raise InputError(f"{name}: a list must be written in JSON.") from None
    return values


def _of_the_log(options: argparse.Namespace) -> dict[str, Any]:
    given = _given(options, ["made", "series", "where", "ignore", "leave_out"])
    if given.get("series") == [NONE]:
        given["series"] = ()
    if options.where:
        if not all("=" in match for match in options.where):
            raise InputError("--where takes COL=VALUE, as in --where region=North.")
        given["where"] = [[part.strip() for part in m.split("=", 1)] for m in options.where]
    return given


def _with_file(options: argparse.Namespace, context: Context, saved: Settings | None) -> Settings:
    files = tuple(add_file(context, path) for path in (options.file, options.labels) if path)
    start: Any = saved.data if saved else Upload()
    reading = start.reading.changed(**_given(options, _READING_FLAGS))
    data = start.changed(
        files=files, reading=reading, **_given(options, ["seed"]), **_of_the_log(options)
    )
    roles = _roles(options, data, data.table(context))
    data = data.changed(roles=roles)
    if saved and saved.groups and digests_of(files) != digests_of(start.files):
        # No search of this file found them.
        saved = saved.changed(groups=[replace(group, found=False) for group in saved.groups])
    if saved:
        return saved.changed(data=data)
    return Settings().with_data(data)


def _roles(options: argparse.Namespace, data: Upload, table: Table) -> Roles:
    coverage = USUAL_COVERAGE if options.delta is None else 1 - options.delta
    if named := _given(options, _ROLES):
        return complete_roles(table, named, coverage, options.date).changed(
            **_given(options, ["inputs"])
        )
    roles = data.roles_in(table, coverage, options.date)
    return roles.changed(**_given(options, ["date", "inputs"]))


def _groups(options: argparse.Namespace, settings: Settings, context: Context) -> list[Group]:
    stream = load_stream(settings.data, context)
    features = stream.visible
    groups: list[Group] = []
    for flag in ("group", "watch", "quartiles"):
        for typed in dict.fromkeys(getattr(options, flag)):
            column = spelled(typed, features.columns)
            if column not in features and isinstance(settings.data, Upload):
                column = settings.data.table(context).with_part(typed) or column
            if column not in features and flag != "quartiles" and is_condition(typed):
                groups.append(replace(typed_group(typed, features), protected=flag == "group"))
                continue
            if flag == "group" and column in stream.hindsight:
                # Every class, since which of them will come up is not known beforehand.
                groups += class_groups(column, features[column].cat.categories, protected=True)
                continue
            made = (
                quantile_ranges(features, column, 4)
                if flag == "quartiles"
                else one_per_value(features, column)
            )
            # Named as typed, so that the output does not depend on how the header is spelled.
            groups += [
                replace(g, name=g.name.replace(column, typed, 1), protected=flag != "watch")
                for g in made
            ]
    # The true classes stay, since no other group can take their place.
    named = {condition.column for group in groups for condition in group.conditions}
    watched = set(stream.hindsight.columns) - named
    return groups + [g for g in stream.groups if any(c.column in watched for c in g.conditions)]
