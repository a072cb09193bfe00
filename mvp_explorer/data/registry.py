"""The data sets that the pages, the sweeps and the shared tests offer, in menu order."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from mvp_explorer import datasets
from mvp_explorer.data.source import Source
from mvp_explorer.data.upload.source import Upload

# The other data sets follow these, and a user's own file comes last.
_FIRST_IN_MENU = (
    "flights",
    "scenario",
    "regression",
    "drift",
    "stock",
    "ticker",
    "sorted",
    "income",
    "state-shift",
    "airfoil",
    "digits",
)


def _built_in() -> Iterator[type[Source]]:
    for file in pkgutil.iter_modules(datasets.__path__, f"{datasets.__name__}."):
        for value in vars(import_module(file.name)).values():
            is_source = isinstance(value, type) and issubclass(value, Source)
            if is_source and value.__module__ == file.name:
                yield value


_FOUND: list[type[Source]] = [*_built_in(), Upload]
_BY_KIND = {source.model_fields["kind"].default: source for source in _FOUND}
SOURCES: dict[str, type[Source]] = {kind: _BY_KIND[kind] for kind in (*_FIRST_IN_MENU, *_BY_KIND)}

# The data sets that are one click away, each with its name and what it shows.
FEATURED = {
    "flights": ("Flights", "long trips are harder to time"),
    "regression": ("Regression", "one group is much noisier"),
    "stock": ("Stocks", "calm years, then a crisis"),
    "sorted": ("Sorted scores", "the worst possible order"),
    "scenario": ("Scenario", "your own groups and shifts"),
    "upload": ("Your own data", "a table of forecasts"),
}


def menu_name(kind: str) -> str:
    return FEATURED[kind][0] if kind in FEATURED else SOURCES[kind].title


def data_set(kind: str, **options: Any) -> Source:
    return SOURCES[kind].checked(options)
