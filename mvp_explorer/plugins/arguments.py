"""The arguments of a user's class or function, as options that can be set, dragged and swept.

Each is named after its owner, as in `Tracker.step`, so that no two of a run are named alike.
"""

import inspect
import math
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from pydantic import ConfigDict, TypeAdapter, ValidationError

from mvp_core._support.parameters import defaults_of
from mvp_core.errors import InputError
from mvp_explorer.data.options import BadOption, Option, complaint_of
from mvp_explorer.data.ranges import Range

Value = bool | int | float | str
Values = tuple[tuple[str, Value], ...]  # by full name
Ranges = Mapping[str, tuple[float, float]]

_STRICT_NUMBERS = ConfigDict(allow_inf_nan=False)
_READERS: dict[type, TypeAdapter] = {
    kind: TypeAdapter(kind, config=_STRICT_NUMBERS) for kind in (bool, int, float, str)
}
_REACH = 10  # a knob goes from its default over this to its default times this


class _Argument(NamedTuple):
    default: Value
    range: Range | None


class Arguments:
    """Those whose default is a number, a truth value or text. Any other keeps its default."""

    def __init__(
        self, owner: str, make: Callable[..., Any], given: Collection[str], ranges: Ranges
    ) -> None:
        """The engine gives the arguments that `given` names, if `make` takes them."""
        self.owner = owner
        self._by_name: dict[str, _Argument] = {}
        for name, default in defaults_of(make).items():
            if name in given:
                continue
            if default is inspect.Parameter.empty:
                raise InputError(f"{owner}’s argument “{name}” needs a default.")
            if isinstance(default, bool | str):
                self._by_name[name] = _Argument(default, None)
            elif isinstance(default, Real) and math.isfinite(default):
                self._by_name[name] = self._number(name, default, make, ranges.get(name))
        numbers = [name for name, argument in self._by_name.items() if argument.range]
        if unknown := ranges.keys() - numbers:
            raise InputError(f"{owner} has no argument “{min(unknown)}” with a number as default.")

    def _number(self, name: str, default: Any, make: Callable[..., Any], ends: Any) -> _Argument:
        annotated = inspect.signature(make).parameters.get(name)
        is_whole = isinstance(default, Integral) and not (
            annotated and annotated.annotation in (float, "float")
        )
        if ends is None:
            ends = _usual_ends(default, is_whole)
        elif not _are_ends(ends):
            raise InputError(f"The range of {self.owner}’s “{name}” must be two rising numbers.")
        kind = int if is_whole and all(isinstance(end, Integral) for end in ends) else float
        return _Argument(kind(default), Range.between(*map(kind, ends)))

    @property
    def names(self) -> list[str]:
        return [f"{self.owner}.{name}" for name in self._by_name]

    def checked(self, pairs: Any) -> Values:
        """With the defaults of those that are missing. Other owners' values are left out."""
        try:
            values = dict(pairs)
        except (TypeError, ValueError):
            raise InputError("arguments: must be pairs of a name and a value.") from None
        own = {str(name) for name in values if str(name).partition(".")[0] == self.owner}
        if unknown := own.difference(self.names):
            raise InputError(f"{self.owner} has no argument “{min(unknown).partition('.')[2]}”.")
        checked = []
        for full, (name, argument) in zip(self.names, self._by_name.items(), strict=True):
            value = values.get(full, argument.default)
            try:
                checked.append((full, _READERS[type(argument.default)].validate_python(value)))
            except ValidationError as error:
                raise BadOption(name, self._title(name), complaint_of(error)) from None
        return tuple(checked)

    def options(self, values: Values) -> dict[str, Option]:
        keywords = self.keywords(values)
        return {
            full: Option(
                title=self._title(name),
                about=f"Your own argument. Its default is {argument.default!r}.",
                value=keywords[name],
                is_number=argument.range is not None,
                range=argument.range,
                label=name,
            )
            for full, (name, argument) in zip(self.names, self._by_name.items(), strict=True)
        }

    def keywords(self, values: Values) -> dict[str, Value]:
        by_full_name = dict(values)
        return {name: by_full_name[f"{self.owner}.{name}"] for name in self._by_name}

    def _title(self, name: str) -> str:
        return f"{self.owner} {name}"


def _are_ends(ends: Any) -> bool:
    is_pair = isinstance(ends, tuple | list) and len(ends) == 2
    are_numbers = is_pair and all(isinstance(end, Real) and math.isfinite(end) for end in ends)
    return are_numbers and ends[0] < ends[1]


def _usual_ends(default: Any, is_whole: bool) -> tuple[float, float]:
    """A default between 0 and 1 may be a share, so its knob ends at 1."""
    if default <= 0:
        return (2 * default, -2 * default) if default else (0, _REACH if is_whole else 1)
    if is_whole:
        return max(default // _REACH, 1), default * _REACH
    low, high = (float(f"{end:.3g}") for end in (default / _REACH, default * _REACH))
    return low, min(high, 1) if default < 1 else high
