"""The methods that the pages, the sweeps, the command and the shared tests offer."""

from collections.abc import KeysView
from dataclasses import dataclass

from mvp_core._support.parameters import defaults_of
from mvp_core.methods.aci import ACI
from mvp_core.methods.adaptive.method import AdaptiveMVP
from mvp_core.methods.base import OnlineMethod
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


@dataclass(frozen=True)
class MethodEntry:
    label: str
    cls: type[OnlineMethod]

    @property
    def parameters(self) -> KeysView[str]:
        return defaults_of(self.cls).keys()


METHODS = {
    "mvp": MethodEntry("MVP", MVP),
    "aci": MethodEntry("ACI", ACI),
    "split": MethodEntry("Split conformal", SplitConformal),
    "mondrian": MethodEntry("Mondrian", MondrianConformal),
    "conservative": MethodEntry("Group-conservative", GroupConservative),
    "weighted": MethodEntry("Weighted split", WeightedSplitConformal),
    "adaptive": MethodEntry("Adaptive MVP (our extension)", AdaptiveMVP),
    "multiscale": MethodEntry("Multiscale MVP (our extension)", MultiscaleMVP),
    "gcaci": MethodEntry("GCACI", GCACI),
    "pogo": MethodEntry("POGO", POGO),
    "dtaci": MethodEntry("DtACI", DtACI),
    "tracker": MethodEntry("Quantile tracker", QuantileTracker),
}
