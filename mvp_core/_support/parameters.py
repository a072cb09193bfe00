"""A class's parameters, for `get_params` and `repr`."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

_signature: Callable[[type], inspect.Signature] = cache(inspect.signature)


def defaults_of(cls: type) -> dict[str, Any]:
    return {name: given.default for name, given in _signature(cls).parameters.items()}


def described(instance: Any, every: bool = False) -> str:
    """Written as its constructor's call: with `every` parameter that is set, or those changed."""
    usual = defaults_of(type(instance))
    shown = (
        f"{name}={value.__name__ if isinstance(value, type) else repr(value)}"
        for name, value in instance.get_params().items()
        if value != usual[name] or (every and value is not None) or name == "delta"
    )
    return f"{type(instance).__name__}({', '.join(shown)})"
