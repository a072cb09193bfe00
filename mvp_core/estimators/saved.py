"""A calibrator as a JSON file. Whatever one release wrote, every later one must open."""

import hashlib
import json
from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from mvp_core._support.files import write_files
from mvp_core._support.parameters import defaults_of, library_class
from mvp_core.errors import InputError
from mvp_core.estimators.batches import IntervalBatch
from mvp_core.estimators.grouping import ColumnLabels
from mvp_core.estimators.packing import pack, unpack
from mvp_core.groups.text import EVERY_ROW
from mvp_core.methods.registry import METHODS

VERSION = 3
_PROGRESS = ("_warned", "_new_labels", "_issued")
_OF_THE_PIPELINE = ("errors", "scale", "largest_score")


def write(calibrator: Any, path: str | PathLike[str]) -> None:
    spec = calibrator._method_spec
    if spec.own:
        raise InputError(
            f"A saved file holds no code, so it cannot hold your method {spec.name}. Store this "
            "calibrator with pickle instead"
        )
    parameters = calibrator.get_params() | calibrator._parameters()
    parameters["groups"] = [_stored_group(part) for part in calibrator._grouping.parts]
    parameters["method"] = {"name": spec.name, "parameters": spec.parameters}
    methods = len(calibrator._state.methods)  # one, and one for each new label
    packed = pack(calibrator._state, calibrator._blank_state(methods))
    pipeline = packed.pop("pipeline")
    state = {
        "parameters": parameters,
        "labels": [[labels.values, labels.hardest] for labels in calibrator._grouping.labels],
        **{name.lstrip("_"): getattr(calibrator, name) for name in _progress(calibrator)},
        "lanes": methods,
        "engine": packed | pipeline,
    }
    state = json.loads(json.dumps(state, allow_nan=False, default=_as_json))
    document = {
        "format": calibrator._format,
        "version": VERSION,
        "checksum": _checksum(state),
        "state": state,
    }
    write_files({Path(path): json.dumps(document).encode()})


def read(cls: Any, path: str | PathLike[str], functions: Mapping[str, Any]) -> Any:
    version, state = _checked_state(Path(path), cls)
    packed = state["engine"]
    if version <= 1:
        state = {"new_labels": [], "auto_is_learned": False, **state}
        packed["pending"] += [None] * (len(IntervalBatch._fields) - len(packed["pending"]))
    if version <= 2:  # it also held copies of what the parameters say
        state = {"probability_names": [], **state}
        packed = {name: part for name, part in packed.items() if not name.startswith("_")}
    parameters = state["parameters"]
    parameters["groups"] = [_loaded_group(g, functions) for g in parameters["groups"]] or None
    parameters["method"] = _loaded_method(**parameters["method"])
    calibrator = cls(**_taken_by(cls, parameters))
    if (ours := library_class(calibrator)) is not cls:  # a subclass may not take them all
        whole = ours(**calibrator._parameters() | _taken_by(ours, parameters))
        vars(calibrator).update(vars(whole))
    for labels, stored in zip(calibrator._grouping.labels, state["labels"], strict=True):
        labels.values, labels.hardest = stored
    vars(calibrator).update({name: state[name.lstrip("_")] for name in _progress(calibrator)})
    packed["pipeline"] = {name: packed.pop(name) for name in _OF_THE_PIPELINE if name in packed}
    calibrator._state = unpack(packed, calibrator._blank_state(state["lanes"]))
    if version <= 1:
        calibrator._state.complete_older_batch()
    return calibrator


def _taken_by(cls: type, parameters: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if name in defaults_of(cls)}


def _loaded_method(name: str, parameters: dict[str, Any]) -> Any:
    if levels := parameters.get("levels"):  # JSON's keys are text
        parameters["levels"] = {int(width): weight for width, weight in levels.items()}
    return METHODS[name].cls(**_taken_by(METHODS[name].cls, parameters))


def _as_json(value: Any) -> Any:
    if isinstance(value, date):  # in a condition that an older release pickled
        return value.isoformat()
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise InputError(f"A saved file cannot hold {value!r:.60}. Store this calibrator with pickle")


def _progress(calibrator: Any) -> tuple[str, ...]:
    return (*_PROGRESS, *calibrator._progress)


def _checked_state(path: Path, cls: Any) -> tuple[int, dict[str, Any]]:
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise InputError(
            f"{path} is not a saved calibrator, or is cut short: it is not JSON"
        ) from None
    if not isinstance(document, dict) or document.get("format") != cls._format:
        raise InputError(f"{path} is not a saved calibrator of the class {cls.__name__}")
    if document.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"{path} has format version {document.get('version')}, and this release reads up to "
            f"version {VERSION}. Update MVP Explorer"
        )
    # The compiled steps trust their arrays, so a damaged one must not reach them.
    if document.get("checksum") != _checksum(document.get("state")):
        raise InputError(f"{path} is damaged or was edited: its checksum does not match")
    return document["version"], document["state"]


def _checksum(state: Any) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


def _stored_group(part: Any) -> Any:
    if isinstance(part, ColumnLabels):
        return part.column
    name, rule = part
    return {name: None if callable(rule) else [[c.column, c.test, c.values] for c in rule]}


def _loaded_group(stored: Any, functions: Mapping[str, Any]) -> Any:
    if not isinstance(stored, dict):
        return stored
    ((name, rule),) = stored.items()
    if rule is None and name not in functions:
        raise InputError(
            f"The group {name!r} was a function, which is not stored. Give it again, as in "
            f"load(path, functions={{{name!r}: …}})"
        )
    return {name: functions[name] if rule is None else rule or EVERY_ROW}
