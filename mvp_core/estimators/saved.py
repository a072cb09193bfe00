"""A calibrator as a JSON file. Whatever one release wrote, every later one must open."""

import hashlib
import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from mvp_core._support.files import write_files
from mvp_core.errors import InputError
from mvp_core.estimators.engine import Batch
from mvp_core.estimators.grouping import Labels
from mvp_core.estimators.packing import pack, unpack
from mvp_core.groups.text import EVERY_ROW
from mvp_core.methods.registry import METHODS

VERSION = 2
_PROGRESS = ("_warned", "_new_labels", "_issued")
_OF_THE_PIPELINE = ("errors", "scale", "largest_score")


def write(calibrator: Any, path: str | PathLike[str]) -> None:
    engine = calibrator._engine
    spec = calibrator._method_spec
    parameters = calibrator.get_params() | {
        "groups": [_stored_group(part) for part in calibrator._grouping.parts],
        "method": {"name": spec.name, "parameters": spec.parameters},
    }
    packed = pack(engine, calibrator._blank_engine(len(engine.methods)))
    pipeline = packed.pop("pipeline")
    state = {
        "parameters": parameters,
        "labels": [[labels.values, labels.hardest] for labels in calibrator._grouping.labels],
        **{name.lstrip("_"): getattr(calibrator, name) for name in _progress(calibrator)},
        "lanes": len(engine.methods),  # one, and one for each new label
        "engine": packed | pipeline,
    }
    state = json.loads(json.dumps(state, allow_nan=False, default=lambda number: number.item()))
    document = {
        "format": calibrator._format,
        "version": VERSION,
        "checksum": _checksum(state),
        "state": state,
    }
    write_files({Path(path): json.dumps(document).encode()})


def read(cls: Any, path: str | PathLike[str], functions: Mapping[str, Any]) -> Any:
    version, state = _checked_state(Path(path), cls)
    if version == 1:
        state = {"new_labels": [], "auto_is_learned": False, **state}
        missing = len(Batch._fields) - len(state["engine"]["pending"])
        state["engine"]["pending"] += [None] * missing
    parameters = state["parameters"]
    method = state["parameters"]["method"]
    if levels := method["parameters"].get("levels"):  # JSON's keys are text
        method["parameters"]["levels"] = {int(width): weight for width, weight in levels.items()}
    calibrator = cls(
        **parameters
        | {
            "groups": [_loaded_group(group, functions) for group in parameters["groups"]] or None,
            "method": METHODS[method["name"]].build(method["parameters"]),
        }
    )
    for labels, stored in zip(calibrator._grouping.labels, state["labels"], strict=True):
        labels.values, labels.hardest = stored
    vars(calibrator).update({name: state[name.lstrip("_")] for name in _progress(calibrator)})
    packed = state["engine"]
    packed["pipeline"] = {name: packed.pop(name) for name in _OF_THE_PIPELINE if name in packed}
    calibrator._engine = unpack(packed, calibrator._blank_engine(state["lanes"]))
    if version == 1:
        calibrator._engine.complete_older_state()
    return calibrator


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
    if isinstance(part, Labels):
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
