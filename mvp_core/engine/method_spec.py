"""The method that a calibrator makes once it knows how many groups there are."""

from dataclasses import dataclass
from typing import Any

from mvp_core.errors import InputError
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.registry import METHODS

_DEFAULT = "adaptive"
_UNSET_DELTA = 0.1


@dataclass(frozen=True)
class MethodSpec:
    name: str
    parameters: dict[str, Any]

    def build(self, groups: int, learned_scale: bool) -> OnlineMethod:
        parameters = {**self.parameters, "n_groups": groups}
        if learned_scale and parameters.get("steady") is None:
            parameters["steady"] = True
        return METHODS[self.name].build(parameters)


def method_spec(method: Any, delta: float) -> MethodSpec:
    """From a name, a class, or an instance, whose parameters are taken and whose state is not."""
    parameters = method.get_params() if isinstance(method, OnlineMethod) else {}
    wanted = type(method) if parameters else method
    if wanted is None:
        wanted = _DEFAULT
    name = next((name for name, entry in METHODS.items() if wanted in (name, entry.cls)), None)
    if name is None:
        raise InputError(
            f"method must be one of the library's methods, or its name ({', '.join(METHODS)}), "
            f"not {method!r}"
        )
    if parameters.get("delta", delta) not in (delta, _UNSET_DELTA):
        raise InputError(f"delta is {delta}, but the method's is {parameters['delta']}. Give one")
    return MethodSpec(name, {**parameters, "delta": delta})
