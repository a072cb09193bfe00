"""Online conformal prediction: MVP and its rivals, compiled. Arrays in, arrays out.

The names below are the stable interface. The submodules serve the dashboard and may change.
"""

from mvp_core.methods.aci import ACI
from mvp_core.methods.conservative import GroupConservative
from mvp_core.methods.dtaci import DtACI
from mvp_core.methods.gcaci import GCACI
from mvp_core.methods.multiscale import MultiscaleMVP
from mvp_core.methods.mvp import MVP
from mvp_core.methods.pogo import POGO
from mvp_core.methods.split import SplitConformal
from mvp_core.methods.tracker import QuantileTracker
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.sweeps import sweep

__all__ = [
    "ACI",
    "GCACI",
    "MVP",
    "POGO",
    "DtACI",
    "GroupConservative",
    "MultiscaleMVP",
    "QuantileTracker",
    "SplitConformal",
    "WeightedSplitConformal",
    "sweep",
]
