"""The flags that describe data, groups and methods, and the `Settings` that they make."""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from mvp_core.errors import InputError
from mvp_explorer.data.options import Options
from mvp_explorer.data.reader import ReadOptions
from mvp_explorer.data.reader.limits import add_file
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.spans import STUCK
from mvp_explorer.data.upload.options import NONE
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.choices import COLUMNS, OF_THE_LOG, ROLES, Choices
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.methods import METHODS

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
_GUESS = ""


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="your data")
    parser.add_argument("--data", choices=SOURCES, help="a data set instead of FILE")
    parser.add_argument(
        "--all-flights", action="store_true", help="with --data flights: all, not every 16th"
    )
    parser.add_argument("--settings", type=Path, metavar="FILE", help="saved from the dashboard")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of the data set or of a method, such as rounds=3000; repeatable",
    )
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a Python file with methods or data sets of your own; repeatable",
    )
    columns = parser.add_argument_group("columns (guessed where that is safe)")
    for role in (*ROLES, "date"):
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
    if not options.file and start is None:
        raise InputError(
            "Give a data FILE, a built-in data set with --data, or saved settings with --settings."
        )
    paths = [options.file, options.labels] if options.file else []
    of_data = _given(options, _DATA_FLAGS) | _of_the_log(options)
    of_settings = _given(options, _METHOD_FLAGS)
    if options.all_flights:
        of_data["flights"] = "all"
    if options.method:
        of_settings["methods"] = options.method
    choices = Choices(
        files=tuple(add_file(context, path) for path in paths if path),
        reading=_given(options, _READING_FLAGS),
        columns=_given(options, COLUMNS),
        of_data=of_data,
        of_settings=of_settings,
        assigned=_assigned(options.set),
        groups=options.group or None,
        watch=options.watch,
        quartiles=options.quartiles,
    )
    return choices.over(start, context)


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
    given = _given(options, OF_THE_LOG)
    if given.get("series") == [NONE]:
        given["series"] = ()
    if options.where:
        if not all("=" in match for match in options.where):
            raise InputError("--where takes COL=VALUE, as in --where region=North.")
        given["where"] = [[part.strip() for part in m.split("=", 1)] for m in options.where]
    return given
