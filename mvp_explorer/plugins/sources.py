"""A user's function as a data set."""

import time
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self

from pydantic import Field, create_model, field_validator

from mvp_core._support.parameters import defaults_of
from mvp_core.errors import InputError
from mvp_explorer.data.options import Option
from mvp_explorer.data.source import Context, IntervalSource, Seed
from mvp_explorer.data.stream import MAX_ROUNDS, Stream
from mvp_explorer.plugins.arguments import Arguments, Ranges, Values
from mvp_explorer.plugins.faults import blaming, code_of
from mvp_explorer.plugins.tables import stream_of

_LENGTHS = ("rounds", "length")
_USUAL_SECONDS = 0.02


class OwnFunction:
    def __init__(self, name: str, call: Callable[..., Any], ranges: Ranges) -> None:
        if not callable(call):
            raise InputError(f"A data set of your own must be a function, not {call!r:.60}.")
        self.call = call
        self.ranges = ranges
        self.arguments = Arguments(name, call, ("seed",), ranges)
        self.takes_seed = "seed" in defaults_of(call)
        self.code = code_of(call)
        self.seconds = _USUAL_SECONDS  # as last measured


class OwnSource(IntervalSource):
    """It stays out of the shared caches, since a function can depend on more than its arguments."""

    function: ClassVar[OwnFunction]
    arguments: Values = Field((), validate_default=True)
    seed: Seed = 0

    @classmethod
    def of(cls, name: str, call: Callable[..., Any], ranges: Ranges) -> type[Self]:
        function = OwnFunction(name, call, ranges)
        usual_seed = defaults_of(call).get("seed")
        source: Any = create_model(
            name,
            __base__=cls,
            kind=(str, name),
            seed=(Seed, usual_seed if isinstance(usual_seed, int) else 0),
        )
        source.title = name
        source.function = function
        source.is_simulated = function.takes_seed
        return source

    @field_validator("arguments", mode="before")
    @classmethod
    def _with_defaults(cls, given: Any) -> Values:
        values = cls.function.arguments.checked(given)
        for name, value in cls.function.arguments.keywords(values).items():
            if name in _LENGTHS and isinstance(value, int) and value > MAX_ROUNDS:
                raise InputError(f"{name}: must be at most {MAX_ROUNDS:,} (got {value}).")
        return values

    @property
    def is_from_a_file(self) -> bool:
        return False

    @property
    def redraws(self) -> bool:
        return self.function.takes_seed

    def hidden_options(self) -> set[str]:
        return set() if self.redraws else {"seed"}

    def seconds_to_load(self) -> float:
        return self.function.seconds

    def options(self) -> dict[str, Option]:
        return self.function.arguments.options(self.arguments) | super().options()

    def knobs(self) -> tuple[str, ...]:
        return tuple(name for name in self.numbers() if name in self.function.arguments.names)

    def own_name(self, option: str) -> str:
        lengths = (f"{self.kind}.{name}" for name in (option, *_LENGTHS) if option in _LENGTHS)
        return next((name for name in lengths if name in self.function.arguments.names), option)

    def with_options(self, values: Mapping[str, Any]) -> Self:
        own = {n: value for n, value in values.items() if n in self.function.arguments.names}
        others = {name: value for name, value in values.items() if name not in own}
        return super().with_options(others).changed(arguments=dict(self.arguments) | own)

    def load(self, context: Context) -> Stream:
        function = self.function
        keywords = function.arguments.keywords(self.arguments)
        if function.takes_seed:
            keywords["seed"] = self.seed
        began = time.perf_counter()
        with blaming(f"Your data set {self.kind}", function.code):
            stream = stream_of(function.call(**keywords), self.kind)
        function.seconds = time.perf_counter() - began
        return stream


OWN_SOURCES: dict[str, type[OwnSource]] = {}
