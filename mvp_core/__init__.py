"""Online conformal prediction: MVP and its rivals, compiled. Arrays in, arrays out.

The names below are the stable interface. The submodules serve the dashboard and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mvp_core._exports import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "ACI",
    "GCACI",
    "MVP",
    "POGO",
    "AdaptiveMVP",
    "DtACI",
    "GroupConservative",
    "MultiscaleMVP",
    "QuantileTracker",
    "SplitConformal",
    "WeightedSplitConformal",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command is ready for Ctrl-C before Numba is imported.
    if name not in __all__:
        raise AttributeError(f"module 'mvp_core' has no attribute {name!r}")
    return getattr(import_module("mvp_core._exports"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
