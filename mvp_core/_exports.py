"""Where the names in `mvp_core.__all__` come from."""

# ruff: noqa: F401
from mvp_core.errors import InputError
from mvp_core.estimators.calibrator import Calibrator
from mvp_core.estimators.label_calibrator import LabelCalibrator
from mvp_core.evaluation.sweeps import sweep
from mvp_core.evaluation.weak.audit import find_weak_groups
from mvp_core.methods.aci import ACI
from mvp_core.methods.adaptive.method import AdaptiveMVP
from mvp_core.methods.conservative import GroupConservative
from mvp_core.methods.dtaci import DtACI
from mvp_core.methods.gcaci import GCACI
from mvp_core.methods.mondrian import MondrianConformal
from mvp_core.methods.multiscale import MultiscaleMVP
from mvp_core.methods.mvp import MVP
from mvp_core.methods.pogo import POGO
from mvp_core.methods.split import SplitConformal
from mvp_core.methods.tracker import QuantileTracker
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.rounds import load_rounds
