"""Keeps what was worked out for a stream, a setup or a run, which a moved knob may not change."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(function: Function) -> Function:
    """Keeps each result for as long as its first argument lives, so no visitor's data outlives it.

    Callers share a result, and must not change it.
    """
    results: WeakKeyDictionary[Any, dict[tuple, Any]] = WeakKeyDictionary()

    @wraps(function)
    def look_up(owner: Any, *arguments: Any) -> Any:
        of_owner = results.setdefault(owner, {})
        if arguments not in of_owner:
            of_owner[arguments] = function(owner, *arguments)
        return of_owner[arguments]

    return cast(Function, look_up)
