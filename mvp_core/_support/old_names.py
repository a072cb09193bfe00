"""Lets pickles find their classes under the names that earlier releases gave them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "mvp_core.batch": "mvp_core.methods.batch_gcp",
    "mvp_core.calibrator": "mvp_core.estimators",
    "mvp_core.calibrator.calibrator": "mvp_core.estimators.calibrator",
    "mvp_core.calibrator.engine": "mvp_core.estimators.state",
    "mvp_core.calibrator.frozen": "mvp_core.estimators.frozen",
    "mvp_core.calibrator.grouping": "mvp_core.estimators.grouping",
    "mvp_core.calibrator.label_engine": "mvp_core.estimators.state",
    "mvp_core.calibrator.labels": "mvp_core.estimators.label_calibrator",
    "mvp_core.calibrator.method_spec": "mvp_core.engine.method_spec",
    "mvp_core.calibrator.recipe": "mvp_core.engine.method_spec",
    "mvp_core.calibrator.regressor": "mvp_core.estimators.regressor",
    "mvp_core.classes": "mvp_core.engine.protected_classes",
    "mvp_core.error_model": "mvp_core.scores.error_model",
    "mvp_core.error_model.exact": "mvp_core.scores.error_model.exact",
    "mvp_core.error_model.features": "mvp_core.scores.error_model.features",
    "mvp_core.error_model.model": "mvp_core.scores.error_model.model",
    "mvp_core.error_model.regression": "mvp_core.scores.error_model.regression",
    "mvp_core.error_model.steps": "mvp_core.scores.error_model.steps",
    "mvp_core.error_scale": "mvp_core.scores.typical_error",
    "mvp_core.pipeline": "mvp_core.engine.pipeline",
    "mvp_core.scales": "mvp_core.scores.unit_interval",
    "mvp_core.sets": "mvp_core.scores.sets",
}
_RENAMED = {
    "Batch": "IntervalBatch",
    "Engine": "State",
    "LabelBatch": "ClassBatch",
    "LabelEngine": "State",
    "Labels": "ColumnLabels",
    "Recipe": "MethodSpec",
}


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        present = import_module(_MOVED[module.__name__])

        def look_up(name: str) -> object:
            return getattr(present, _RENAMED.get(name, name))

        vars(module)["__getattr__"] = look_up


def install() -> None:
    sys.meta_path.append(_OldModules())
