"""Array types, and the checks that arguments pass before they reach a compiled kernel."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mvp_core._support.parameters import UsualStep, UsualWindow
from mvp_core.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def as_floats(values: ArrayLike) -> Floats:
    """Contiguous and writable, because Numba compiles a kernel again for any other layout."""
    try:
        return np.require(values, np.float64, ["C", "W", "E"])
    except TypeError as error:  # as for pandas' NA
        raise InputError(f"A value is missing or is not a number: {error}") from None


def as_bools(values: ArrayLike) -> Bools:
    return np.require(values, np.bool_, ["C", "W", "E"])


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if not isinstance(value, Real) or not least <= float(value) <= most or float(value) % 1:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}")
    return value if isinstance(value, UsualWindow) else int(float(value))


def number_between(name: str, value: object, above: float, below: float = math.inf) -> float:
    if not isinstance(value, Real) or not above < float(value) < below:
        upper = "" if below == math.inf else f" and below {below:g}"
        raise InputError(f"{name} must be a number above {above:g}{upper}, not {value!r}")
    return value if isinstance(value, UsualStep) else float(value)
