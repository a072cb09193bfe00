"""Where older pickles look for `MethodSpec`."""

from mvp_core.calibrator.method_spec import MethodSpec

Recipe = MethodSpec
