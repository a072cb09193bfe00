"""Online conformal prediction: MVP and its rivals, compiled, and intervals around any model.

The names below are the stable interface. The submodules serve the dashboard and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mvp_core._support import old_names

if TYPE_CHECKING:
    from mvp_core._exports import *  # noqa: F403
    from mvp_core.estimators.regressor import IntervalRegressor

__version__ = "0.2.0"

old_names.install()

# ruff: noqa: F405
__all__ = [
    "ACI",
    "GCACI",
    "MVP",
    "POGO",
    "AdaptiveMVP",
    "Calibrator",
    "DtACI",
    "GroupConservative",
    "InputError",
    "IntervalRegressor",
    "LabelCalibrator",
    "MondrianConformal",
    "MultiscaleMVP",
    "QuantileTracker",
    "SplitConformal",
    "WeightedSplitConformal",
    "find_weak_groups",
    "load_rounds",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command is ready for Ctrl-C before Numba is imported.
    if name not in __all__:
        raise AttributeError(f"module 'mvp_core' has no attribute {name!r}")
    # Only one of them needs scikit-learn.
    home = "estimators.regressor" if name == "IntervalRegressor" else "_exports"
    return getattr(import_module(f"mvp_core.{home}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
