"""A method as it was asked for, from which one is made once the log is known."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from mvp_core._support.parameters import Usual, defaults_of, library_class, takes_anything
from mvp_core.engine.steps import suit_steps
from mvp_core.errors import InputError
from mvp_core.methods.adaptive.method import AdaptiveMVP
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.registry import METHODS
from mvp_core.methods.wrapped import Wrapped

_DEFAULT = "adaptive"
_UNSET_DELTA = 0.1


@dataclass(frozen=True)
class MethodSpec:
    name: str  # in `METHODS`, unless the method is a user's own
    parameters: dict[str, Any]  # those that were given
    own: Callable[..., Any] | None = None  # what makes a user's own method

    @classmethod
    def of(cls, method: Any, delta: float | None = None, seed: int = 0) -> "MethodSpec":
        """From a name, a class, or an instance, of which only the parameters are taken."""
        make, parameters = _taken_apart(_DEFAULT if method is None else method)
        if delta is not None:
            _check_delta(parameters.get("delta", delta), delta)
            parameters["delta"] = delta
        for name, entry in METHODS.items():
            if make is entry.cls:
                return cls(name, parameters)
        return cls(getattr(make, "__name__", repr(make)), {"seed": seed} | parameters, make)

    @property
    def make(self) -> Callable[..., Any]:
        return self.own or METHODS[self.name].cls

    def build(self, n_groups: int, awaited: int = 1, has_error_model: bool = False) -> OnlineMethod:
        arguments = self.parameters | {"n_groups": n_groups}
        defaults = defaults_of(self.make)
        if defaults.get("delta") is inspect.Parameter.empty:
            arguments.setdefault("delta", _UNSET_DELTA)
        if not takes_anything(self.make):
            arguments = {name: value for name, value in arguments.items() if name in defaults}
        method = self.make(**arguments)
        # A subclass may want the groups that its parent ignores.
        if not isinstance(method, OnlineMethod) or (
            "n_groups" in defaults and not method.uses_groups
        ):
            if not _is_a_method(method):
                raise _no_method(self.make)
            delta = self.parameters.get("delta") or (defaults | arguments).get("delta")
            return Wrapped(method, delta or _UNSET_DELTA, n_groups)
        # A subclass may not take these, and its compiled steps trust them.
        if "delta" in self.parameters and "delta" not in arguments:
            _check_delta(method.delta, self.parameters["delta"])
            method.delta = self.parameters["delta"]
        if method.uses_groups:
            method.n_groups = n_groups
        if has_error_model and isinstance(method, AdaptiveMVP) and method.steady is None:
            method.steady = True
        suit_steps(method, awaited)
        return method


def _taken_apart(method: Any) -> tuple[Callable[..., Any], dict[str, Any]]:
    """What makes the method, and the arguments that were given for it."""
    if isinstance(method, str) and method in METHODS:
        return METHODS[method].cls, {}
    if isinstance(method, partial) and not method.args:
        unknown = method.keywords.keys() - defaults_of(method.func).keys()
        if unknown and not takes_anything(method.func):
            raise InputError(f"The method takes no argument {min(unknown)!r}")
        return method.func, dict(method.keywords)
    if _is_a_method(method) and not isinstance(method, type):
        return type(method), _arguments_of(method)
    if not callable(method) or (isinstance(method, type) and not _is_a_method(method)):
        raise _no_method(method)
    return method, {}


def _arguments_of(method: Any) -> dict[str, Any]:
    ours = method._arguments_for(library_class(method)) if isinstance(method, OnlineMethod) else {}
    cls: type = type(method)
    arguments = {}
    for name in defaults_of(cls):
        if name in ours:
            arguments[name] = ours[name]
        elif hasattr(method, name):
            arguments[name] = getattr(method, name)
        elif name not in ("delta", "n_groups"):
            kind = cls.__name__
            raise InputError(
                f"This {kind} has no attribute {name!r}, so another like it cannot be made. Give "
                f"the class, or functools.partial({kind}, {name}=…)"
            )
    return {name: value for name, value in arguments.items() if not isinstance(value, Usual)}


def _is_a_method(candidate: Any) -> bool:
    return all(callable(getattr(candidate, call, None)) for call in ("predict", "update"))


def _no_method(given: Any) -> InputError:
    return InputError(
        f"method must be one of the library's methods, or its name ({', '.join(METHODS)}), or a "
        f"class with predict(groups) and update(score, threshold, groups), not {given!r}"
    )


def _check_delta(of_method: float, delta: float) -> None:
    if of_method not in (delta, _UNSET_DELTA):
        raise InputError(f"delta is {delta}, but the method's is {of_method}. Give one")
