"""Keeps compiled kernels on disk, through Numba's private cache. Trouble only ever costs time."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import numpy as np
from numba import types
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import is_jitted


class KernelCache(FunctionCache):
    """Numba's own cache watches only the kernel's file, and trusts whatever it reads."""

    def __init__(self, function: Callable[..., Any], compiled: Any) -> None:
        super().__init__(function)
        self._compiled = compiled

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            context.refresh()
            key = self._key(signature, context.codegen())
            if entry := self._cache_file.load(key):
                stored_key, checksum, code = entry
                if stored_key == key and checksum == _digest(code):
                    return self._impl.rebuild(context, pickle.loads(code))
        except Exception:  # a damaged pickle can raise anything
            with suppress(Exception):
                self.flush()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if self._impl.check_cachable(result):
                self._impl.locator.ensure_cache_path()
                key = self._key(signature, result.codegen)
                code = dumps(self._impl.reduce(result))
                self._cache_file.save(key, (key, _digest(code), code))

    def _key(self, signature: Any, codegen: Any) -> tuple:
        ingredients = repr(list(_ingredients((self._compiled, signature), set())))
        return self._index_key(signature, codegen), _digest(ingredients.encode())


def _ingredients(value: Any, seen: set[FunctionType]) -> Iterator[Any]:
    """What gets compiled into a kernel: its code, and the kernels and constants that it names."""
    if is_jitted(value):
        yield sorted(value.targetoptions.items())
        value = value.py_func
    if isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        for part in (value.__code__, value.__defaults__, *_named_by(value)):
            yield from _ingredients(part, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield len(value)
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, types.BaseTuple):  # Numba tells named tuples apart by type alone
        yield getattr(value, "fields", None)
        yield from _ingredients(tuple(cast(Any, value)), seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, type):
        yield getattr(value, "_fields", value.__name__)
    elif isinstance(value, int | float | str | np.generic | None):
        yield value


def _named_by(function: FunctionType) -> Iterator[Any]:
    names = list(_names(function.__code__))
    package = function.__module__.partition(".")[0]
    for value in (function.__globals__[name] for name in names if name in function.__globals__):
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield from (vars(value).get(name) for name in names)
        else:
            yield value
    yield from (cell.cell_contents for cell in function.__closure__ or ())


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
