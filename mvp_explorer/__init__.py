"""MVP Explorer from Python: `import mvp_explorer as mx`.

The names below are the stable interface. The submodules serve the dashboard and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mvp_explorer.api.notebook import explore
    from mvp_explorer.api.runs import run
    from mvp_explorer.api.sweeps import sweep
    from mvp_explorer.plugins.decorators import dataset, method

__all__ = ["dataset", "explore", "method", "run", "sweep"]

_HOMES = {
    "dataset": "plugins.decorators",
    "explore": "api.notebook",
    "method": "plugins.decorators",
    "run": "api.runs",
    "sweep": "api.sweeps",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command is ready for Ctrl-C before anything slow is imported.
    if name not in _HOMES:
        raise AttributeError(f"module 'mvp_explorer' has no attribute {name!r}")
    return getattr(import_module(f"mvp_explorer.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
