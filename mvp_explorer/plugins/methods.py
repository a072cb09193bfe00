"""Every method that a run can name: the library's, and then the user's own."""

import inspect
import time
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mvp_core._support.parameters import defaults_of, takes_anything
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.errors import InputError
from mvp_core.methods import registry
from mvp_explorer.plugins.arguments import Arguments, Ranges, Values
from mvp_explorer.plugins.faults import blaming, code_of

_GIVEN = ("delta", "n_groups", "seed")
_CALLS = {"predict": ("groups",), "update": ("score", "threshold", "groups")}
_USUAL_PACE = 5e-6


class OwnMethod:
    """It has what the pages ask of a `MethodEntry`."""

    def __init__(self, name: str, cls: type, ranges: Ranges) -> None:
        _check_calls(name, cls)
        self.label = name
        self.cls = cls
        self.ranges = ranges
        self.arguments = Arguments(name, cls, _GIVEN, ranges)
        self.code = code_of(cls)
        self.seconds_per_round = _USUAL_PACE  # as last measured

    def takes(self, argument: str) -> bool:
        return argument in defaults_of(self.cls) or takes_anything(self.cls)

    @property
    def parameters(self) -> set[str]:
        """It is judged against δ even if it is not told it, and may be random with no seed."""
        groups = ["n_groups"] if self.takes("n_groups") else []
        return {"delta", "seed", *groups, *self.arguments.names}

    def spec(self, values: Values, delta: float, seed: int) -> MethodSpec:
        keywords = self.arguments.keywords(values)
        return MethodSpec(self.label, {"delta": delta, "seed": seed, **keywords}, self.cls)

    @contextmanager
    def playing(self, rounds: int) -> Iterator[None]:
        began = time.perf_counter()
        with blaming(f"Your method {self.label}", self.code):
            yield
        self.seconds_per_round = (time.perf_counter() - began) / rounds


def _check_calls(name: str, cls: Any) -> None:
    if not isinstance(cls, type):
        raise InputError(f"A method of your own must be a class, not {cls!r:.60}.")
    for call, arguments in _CALLS.items():
        try:
            function = inspect.getattr_static(cls, call)
            if inspect.isfunction(function):
                inspect.signature(function).bind("self", *arguments)
        except (AttributeError, TypeError):
            raise InputError(f"{name} needs {call}(self, {', '.join(arguments)}).") from None


OWN_METHODS: dict[str, OwnMethod] = {}
METHODS: ChainMap[str, Any] = ChainMap(OWN_METHODS, registry.METHODS)
