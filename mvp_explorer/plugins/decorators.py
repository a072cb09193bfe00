"""`mx.method` and `mx.dataset`."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, overload

from mvp_core.errors import InputError
from mvp_core.methods import registry
from mvp_explorer.plugins.methods import OWN_METHODS, OwnMethod
from mvp_explorer.plugins.sources import OWN_SOURCES, OwnSource

Class = TypeVar("Class", bound=type)
Function = TypeVar("Function", bound=Callable[..., Any])

_NAME = re.compile(r"\w{1,40}")


@overload
def method(cls: Class, *, name: str = ..., ranges: Mapping[str, Any] | None = ...) -> Class: ...
@overload
def method(
    *, name: str = ..., ranges: Mapping[str, Any] | None = ...
) -> Callable[[Class], Class]: ...
def method(
    cls: type | None = None,
    *,
    name: str = "",
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> object:
    """Makes a class of yours a method of the dashboard, the command, `run` and `sweep`.

    The class has `predict(groups)`, which returns a threshold, and
    `update(score, threshold, groups)`. `groups` is an array of booleans. Scores lie in [0, 1], and
    a threshold of 1 or more gives the unbounded set. A round's score is given only after its
    threshold, and later still if its outcome comes late.

    Parameters
    ----------
    cls : class
        Its constructor is given `delta`, `n_groups` and `seed` if it takes them. Its other
        arguments need defaults. A number becomes a knob, and text or a truth value an option.
    name : str, optional
        Its name in charts, links and flags. The default is that of the class. A later method of the
        same name replaces it.
    ranges : dict of str to (low, high), optional
        The ends of its knobs. Others go from a tenth of their default to ten times that, but not
        beyond 1 if the default is below it. A knob takes only whole numbers if its default and its
        ends are whole, and it is not annotated as `float`.

    Returns
    -------
    class
        The class itself, unchanged. Without `cls`, it is a decorator that returns that.

    Examples
    --------
    >>> import mvp_explorer as mx
    >>> @mx.method(ranges={"level": (0.1, 0.9)})
    ... class Constant:
    ...     def __init__(self, level=0.5):
    ...         self.level = level
    ...     def predict(self, groups):
    ...         return self.level
    ...     def update(self, score, threshold, groups):
    ...         pass
    >>> float(mx.run("sorted", methods=["Constant"], level=0.25).summary["mean_width"].iloc[0])
    0.5
    """
    if cls is None:
        return partial(method, name=name, ranges=ranges)
    labels = (entry.label for entry in registry.METHODS.values())
    name = _checked_name(name, cls, taken=[*registry.METHODS, *labels, "given", *OWN_SOURCES])
    OWN_METHODS[name] = OwnMethod(name, cls, dict(ranges or {}))
    return cls


@overload
def dataset(
    function: Function, *, name: str = ..., ranges: Mapping[str, Any] | None = ...
) -> Function: ...
@overload
def dataset(
    *, name: str = ..., ranges: Mapping[str, Any] | None = ...
) -> Callable[[Function], Function]: ...
def dataset(
    function: Callable[..., object] | None = None,
    *,
    name: str = "",
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> object:
    """Makes a function of yours a data set of the dashboard, the command, `run` and `sweep`.

    The function returns a table, or a dict of columns, with `actual` and `predicted`, or with
    `score`. Its other columns are features, which must be known before the outcome. The values of
    the first three that have only a few are its groups. The rows are played in their order, and the
    first tenth, but at least 10 and at most 100, is a warm-up.

    Parameters
    ----------
    function : callable
        If it takes `seed`, sweeps and Many draws draw its data afresh with other seeds. Its other
        arguments need defaults. A number becomes a knob, and text or a truth value an option.
    name : str, optional
        Its name in menus, links and flags. The default is that of the function.
    ranges : dict of str to (low, high), optional
        The ends of its knobs, as for `method`.

    Returns
    -------
    callable
        The function itself, unchanged. Without `function`, it is a decorator that returns that.

    Examples
    --------
    >>> import numpy as np
    >>> import mvp_explorer as mx
    >>> @mx.dataset
    ... def coins(seed=0, rounds=500):
    ...     return {"score": np.random.default_rng(seed).random(rounds)}
    >>> len(mx.run("coins", rounds=300).rounds)
    300
    """
    # Not at the top, since the registry imports the files of `datasets/`, which may call this.
    from mvp_explorer.data.registry import BUILT_IN, menu_name

    if function is None:
        return partial(dataset, name=name, ranges=ranges)
    name = _checked_name(name, function, taken=[*BUILT_IN, *map(menu_name, BUILT_IN), *OWN_METHODS])
    OWN_SOURCES[name] = OwnSource.of(name, function, dict(ranges or {}))
    return function


def _checked_name(name: str, owned: object, taken: Iterable[str]) -> str:
    name = name or getattr(owned, "__name__", "")
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{owned!r:.60} needs a name of up to 40 letters, digits and underscores. Give it one, "
            "as in name='mine'."
        )
    if name in taken:
        raise InputError(f"The name “{name}” is taken. Give another, as in name='My{name}'.")
    return name
