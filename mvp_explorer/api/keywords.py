"""The arguments of `mx.run` and `mx.sweep`, as settings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import parse_qsl, urlsplit

import narwhals as nw
import pandas as pd

from mvp_core._support.frame import as_list
from mvp_core.errors import InputError
from mvp_explorer.data.reader import ReadOptions
from mvp_explorer.data.reader.limits import add_file
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Context, FileRef, NeedsFile, SourceWithOrigin
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.choices import COLUMNS, OF_THE_LOG, Choices, TypedGroups
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.plugins import decorators
from mvp_explorer.plugins.faults import OwnFault
from mvp_explorer.plugins.methods import METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES

Data: TypeAlias = str | PathLike[str] | pd.DataFrame | Callable[..., object]
Methods = Sequence[str | type] | str | type
Groups = Sequence[str | Mapping[str, str]] | Mapping[str, str] | str

_SWITCHES = ("normalize", "frozen", "jitter", "protect_everyone")
_TOKEN = re.compile(r"[\w-]{100,}")
# What is in quotation marks is a user's own text, and stays as it is.
_QUOTE_OR_FLAG = re.compile(r"“[^”]*”|(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_KEYWORDS = {
    "method": "methods",
    "group": "groups",
    "prices": "price",
    "feature": "inputs",
    "probability": "inputs",
    "labels": "file",
}


def naming_keywords(message: str) -> str:
    """Messages name the command's flags. In Python, each gives way to its keyword."""

    def keyword(match: re.Match[str]) -> str:
        flag = match[1]
        return f"{_KEYWORDS.get(flag, flag.replace('-', '_'))}=" if flag else match[0]

    return _QUOTE_OR_FLAG.sub(keyword, message)


@contextmanager
def refusing_by_keyword() -> Iterator[None]:
    try:
        yield
    except OwnFault:
        raise
    except NeedsFile as error:
        raise InputError(f"{error} Give it as file=.") from None
    except InputError as error:
        raise InputError(naming_keywords(str(error))) from None


def settings_from(
    data: Data,
    methods: Methods | None,
    groups: Groups | None,
    delta: float | None,
    keywords: Mapping[str, Any],
    context: Context,
) -> Settings:
    options = dict(keywords)
    tables = as_list(options.pop("file", None))
    start = _start(data)
    if start is None:
        tables.insert(0, data)
    files = tuple(_added(table, context) for table in tables)
    is_upload = start is None or start.data.kind == "upload"
    reading, columns, of_the_log = (
        _taken(options, names if is_upload and files else ())
        for names in (ReadOptions.model_fields, COLUMNS, OF_THE_LOG)
    )
    of_settings = _taken(options, _SWITCHES)
    if "seed" in options:
        of_settings["seed"] = options["seed"]
        if start and "seed" not in start.data.options():
            del options["seed"]
    if methods is not None:
        of_settings["methods"] = _names(methods)
    if delta is not None:
        of_settings["delta"] = Settings().changed(delta=delta).delta
    of_data = {name: _of_the_log(name, value) for name, value in of_the_log.items()}
    if start and files and not is_upload:
        if not isinstance(start.data, SourceWithOrigin):
            raise InputError("This data set takes no file.")
        of_data |= {"origin": "file", "files": files}
    choices = Choices(
        files=files if is_upload else (),
        reading=reading,
        columns={name: as_list(c) if name == "inputs" else c for name, c in columns.items()},
        of_data=of_data,
        of_settings=of_settings,
        groups=None if groups is None else _typed(groups),
        watch=_typed(options.pop("watch", ())),
        quartiles=as_list(options.pop("quartiles", None)),
        assigned=options,
    )
    return choices.over(start, context)


def _start(data: Any) -> Settings | None:
    """None for a table or a file of data."""
    if callable(data):
        return Settings().with_data(data_set(_kind_of(data)))
    if isinstance(data, str) and data in SOURCES:
        return Settings().with_data(data_set(data))
    if isinstance(data, str) and (_TOKEN.fullmatch(data) or "://" in data):
        return _linked(data)
    if not isinstance(data, str | PathLike):
        return None
    if not Path(data).is_file():
        raise InputError(
            f"There is no file “{data}”, and no data set of that name. The data sets are "
            f"{', '.join(SOURCES)}."
        )
    with Path(data).open("rb") as file:
        beginning = file.read(storage.MAX_BYTES + 1)
    return storage.from_json(beginning) if storage.looks_like_settings(beginning) else None


def _linked(link: str) -> Settings:
    query = dict(parse_qsl(urlsplit(link).query)) if "://" in link else {"s": link}
    if "s" in query:
        return storage.from_token(query["s"])
    if query.get("preset") not in PRESETS:
        raise InputError("This address is no link to a run. Data is never fetched from one.")
    return PRESETS[query["preset"]]


def _kind_of(function: Callable[..., Any]) -> str:
    """One that was not decorated is taken as if it were."""

    def known() -> str:
        kinds = (kind for kind, source in OWN_SOURCES.items() if source.function.call is function)
        return next(kinds, "")

    if not known():
        name = getattr(function, "__name__", "")
        decorators.dataset(function, name=name if name.isidentifier() else "generated")
    return known()


def _names(methods: Methods) -> list[str]:
    names = [each if isinstance(each, str) else _name_of(each) for each in as_list(methods)]
    classes = {each for each in as_list(methods) if not isinstance(each, str)}
    if len({METHODS[name].cls for name in names if name in METHODS} & classes) < len(classes):
        raise InputError("Two of these classes have one name. Name one, as in mx.method(name=…).")
    return names


def _name_of(cls: Any) -> str:
    """One that was not decorated is taken as if it were."""
    if not isinstance(cls, type):
        raise InputError(
            f"A method is given by its name or its class, not as {cls!r:.60}. Give its arguments "
            "as keywords."
        )
    if all(entry.cls is not cls for entry in METHODS.values()):
        decorators.method(cls)
    return next(name for name, entry in METHODS.items() if entry.cls is cls)


def _added(table: Any, context: Context) -> FileRef:
    """A table is read as the CSV file that it would be saved as, so the page gives the same."""
    if isinstance(table, str | PathLike):
        try:
            return add_file(context, Path(table))
        except OSError as error:
            raise InputError(f"{table}: {error.strerror}.") from None
    if isinstance(table, pd.DataFrame):
        has_labels = any(table.index.names) or isinstance(table.index, pd.DatetimeIndex)
        text = (table.reset_index() if has_labels else table).to_csv(index=False)
    elif nw.dependencies.is_into_dataframe(table):
        text = nw.from_native(table, eager_only=True).write_csv()
    else:
        raise InputError(
            "The data must be a table, a path, a data set's name, a function or a link, not "
            f"{type(table).__name__}."
        )
    return context.add_file("table.csv", text.encode())


def _taken(options: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _of_the_log(name: str, value: Any) -> Any:
    if name == "where" and isinstance(value, Mapping):
        return [(column, str(wanted)) for column, wanted in value.items()]
    return value if name == "made" else as_list(value)


def _typed(groups: Groups) -> TypedGroups:
    typed: list[str | tuple[str, str]] = []
    for each in [groups] if isinstance(groups, Mapping) else as_list(groups):
        parts = list(each.items()) if isinstance(each, Mapping) else [each]
        texts = each.values() if isinstance(each, Mapping) else parts
        if not all(isinstance(text, str) for text in texts):
            raise InputError(
                "A group is a column, a condition such as 'miles > 2000', or a dict from names to "
                f"conditions, not {each!r:.60}."
            )
        typed += parts
    return typed
