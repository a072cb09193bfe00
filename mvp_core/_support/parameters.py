"""A constructor's arguments, read and changed as scikit-learn expects."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Self

from mvp_core.errors import InputError


class Usual:
    """Marks a default that nobody chose, and that the engine may therefore suit to a log."""

    __slots__ = ()


class UsualStep(Usual, float):
    __slots__ = ()


class UsualWindow(Usual, int):
    __slots__ = ()


@lru_cache(maxsize=256)
def defaults_of(make: Callable[..., Any]) -> dict[str, Any]:
    """Each argument's default. The `**options` of a class stand for its parent's arguments."""
    defaults: dict[str, Any] = {}
    for name, parameter in inspect.signature(make).parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            parent = _parent_of(make)
            defaults = (defaults_of(parent) if parent else {}) | defaults
        elif parameter.kind != parameter.VAR_POSITIONAL:
            defaults[name] = parameter.default
    return defaults


@lru_cache(maxsize=256)
def takes_anything(make: Callable[..., Any]) -> bool:
    """Whether it has `**options` that are meant for no parent."""
    kinds = {parameter.kind for parameter in inspect.signature(make).parameters.values()}
    return inspect.Parameter.VAR_KEYWORD in kinds and not _parent_of(make)


def _parent_of(make: Callable[..., Any]) -> type | None:
    """The class whose constructor `super().__init__` calls, unless that is `object`."""
    owners = [cls for cls in getattr(make, "__mro__", ()) if "__init__" in vars(cls)]
    return owners[1] if len(owners) > 2 else None


def library_class(instance: Any) -> type:
    """Its class, or the one of ours that a user has derived it from."""
    return next(cls for cls in type(instance).__mro__ if cls.__module__.startswith("mvp_core."))


class HasParameters(ABC):
    _repr_shows_defaults = False

    def get_params(self, deep: bool = True) -> dict[str, object]:
        """Gives the arguments that make a fresh one like this.

        Parameters
        ----------
        deep : bool, default True
            It has no effect, and is there for scikit-learn.

        Returns
        -------
        dict
            The value of each of the constructor's arguments, by name.

        Examples
        --------
        >>> from mvp_core import QuantileTracker
        >>> QuantileTracker(lr=0.5).get_params()
        {'delta': 0.1, 'lr': 0.5}
        """
        return self._arguments_for(type(self))

    def set_params(self, **parameters: object) -> Self:
        """Changes parameters, as scikit-learn's searches do.

        A calibrator takes them up at its next `fit`. Assigning to one does the same.

        Parameters
        ----------
        **parameters
            New values for arguments of the constructor. A calibrator also takes those of its
            method, as in `method__m`.

        Returns
        -------
        self
            This method or calibrator.

        Raises
        ------
        InputError
            If a method has already learned from a round. Only `delta` and `lr` of `GCACI` and
            `QuantileTracker`, `delta` of `POGO` and `gamma` of `ACI` may change at any time.

        Examples
        --------
        >>> from mvp_core import MVP
        >>> MVP().set_params(m=10).m
        10
        """
        names = defaults_of(type(self))
        for name in parameters:
            if (name.partition("__")[0] if name.startswith("method__") else name) not in names:
                raise InputError(
                    f"{type(self).__name__} has no parameter {name!r}. It has {', '.join(names)}"
                )
        self._change(parameters)
        return self

    def __repr__(self) -> str:
        defaults = defaults_of(type(self))
        shown = (
            f"{name}={value.__name__ if isinstance(value, type) else repr(value)}"
            for name, value in self.get_params().items()
            if value != defaults[name]
            or (self._repr_shows_defaults and value is not None)
            or name == "delta"
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def __sklearn_clone__(self) -> Self:
        return type(self)(**self.get_params())

    def _arguments_for(self, cls: type) -> dict[str, Any]:
        arguments = {name: getattr(self, name, usual) for name, usual in defaults_of(cls).items()}
        as_given = getattr(self, "_as_given", {})
        return {name: as_given.get(name, value) for name, value in arguments.items()}

    @abstractmethod
    def _change(self, parameters: dict[str, Any]) -> None: ...
