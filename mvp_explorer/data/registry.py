"""The data sets that the pages, the sweeps and the shared tests offer, in menu order."""

import pkgutil
from collections import ChainMap
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from mvp_explorer import datasets
from mvp_explorer.data.source import Source
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.plugins.sources import OWN_SOURCES

# The other data sets follow these, then a user's own file, and then the plug-ins.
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


# These stand before any file of `datasets/` is imported, since it may add a data set of its own.
BUILT_IN: dict[str, type[Source]] = {}
SOURCES: Mapping[str, type[Source]] = ChainMap[str, Any](OWN_SOURCES, BUILT_IN)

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


_FOUND: list[type[Source]] = [*_built_in(), Upload]
_BY_KIND = {source.model_fields["kind"].default: source for source in _FOUND}
BUILT_IN.update({kind: _BY_KIND[kind] for kind in (*_FIRST_IN_MENU, *_BY_KIND)})
