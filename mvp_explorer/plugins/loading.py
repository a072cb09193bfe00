"""Runs a plug-in's file, and carries what it defined to other processes.

Only the command's flag leads here. A link, a settings file or an upload can name a plug-in, but
never load one.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

import cloudpickle

from mvp_core.errors import InputError
from mvp_explorer.plugins.faults import OwnFault, blaming
from mvp_explorer.plugins.methods import OWN_METHODS, OwnMethod
from mvp_explorer.plugins.sources import OWN_SOURCES, OwnSource


def load_plugin(path: Path) -> None:
    """As for a script, the files beside it can be imported."""
    subject = f"Your plug-in {path.name}"
    try:
        code = compile(path.read_bytes(), path, "exec")
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None) or 1
        reason = getattr(error, "msg", error)
        raise OwnFault(f"{subject} is not valid Python, at line {line}: {reason}.") from None
    module = ModuleType(f"mvp_explorer_plugin_{len(sys.modules)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # no worker could import it by that name
    sys.path.append(str(path.resolve().parent))
    before = (dict(OWN_METHODS), dict(OWN_SOURCES))
    with blaming(subject, [code]):
        exec(code, vars(module))
    if before == (OWN_METHODS, OWN_SOURCES):
        raise InputError(
            f"{path.name} has no class under @mx.method and no function under @mx.dataset."
        )


def packed(methods: Iterable[str], data: str) -> bytes:
    """Those among these that are the user's own."""
    entries = [OWN_METHODS[name] for name in methods if name in OWN_METHODS]
    functions = [OWN_SOURCES[data].function] if data in OWN_SOURCES else []
    return cloudpickle.dumps(
        (
            [(entry.label, entry.cls, entry.ranges) for entry in entries],
            [(data, function.call, function.ranges) for function in functions],
        )
    )


def unpack(plugins: bytes) -> None:
    """In a worker, from what `packed` gave in the process that it works for."""
    methods, functions = cloudpickle.loads(plugins)
    OWN_METHODS.update({name: OwnMethod(name, *rest) for name, *rest in methods})
    OWN_SOURCES.update({name: OwnSource.of(name, *rest) for name, *rest in functions})
