"""The base of every frozen value that a user sets, and what a control must know of its fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from mvp_core.errors import InputError
from mvp_explorer.data.ranges import Range


class Option(NamedTuple):
    title: str
    about: str
    value: Any
    is_number: bool = True
    range: Range | None = None
    label: str = ""  # for where the title is too long


class BadOption(InputError):
    """Its message names the option as a program does, and `titled` as its control does."""

    def __init__(self, name: str, title: str | None, complaint: str) -> None:
        super().__init__(name, title, complaint)
        self.name = name
        self.complaint = complaint
        self.titled = f"{title} {complaint}" if title else str(self)

    def __str__(self) -> str:
        return f"{self.name}: {self.complaint}"


@contextmanager
def named_by_title() -> Iterator[None]:
    try:
        yield
    except BadOption as error:
        raise InputError(error.titled) from None


class Options(BaseModel):
    """A frozen, validated value. The dashboard builds its controls from the fields' metadata."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Any) -> Self:
        """Made from values that a user gave. The first bad one raises `InputError`."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _first_problem(cls, error) from None

    def changed(self, **changes: Any) -> Any:
        return self.checked({**dict(self), **changes})

    def options(self) -> dict[str, Option]:
        """The fields that have a title, and so a control."""
        fields = type(self).model_fields.items()
        return {name: _option(field, getattr(self, name)) for name, field in fields if field.title}


def _first_problem(options: type[Options], error: ValidationError) -> Exception:
    first = error.errors()[0]
    if first["type"] == "value_error":  # one of our own validators raised it
        return first["ctx"]["error"]
    place = ".".join(map(str, first["loc"])) or "The settings"
    title = getattr(options.model_fields.get(place), "title", None)
    return BadOption(place, title, complaint_of(error))


def complaint_of(error: ValidationError) -> str:
    """What follows the name of the first bad value."""
    first = error.errors()[0]
    rule = first["msg"].replace("Input should", "must").partition(", unable to parse")[0]
    return f"{rule} (got {first['input']!s:.40})."


def _option(field: FieldInfo, value: Any) -> Option:
    """Without a `Range` among its metadata, a number is worth trying from limit to limit."""
    kinds = get_args(field.annotation) or (field.annotation,)
    kind = next((kind for kind in (int, float) if kind in kinds), None)
    ranges = [part for part in field.metadata if isinstance(part, Range)]
    limits = [getattr(p, end) for end in ("ge", "le") for p in field.metadata if hasattr(p, end)]
    if kind and len(limits) == 2:
        ranges.append(Range.between(*map(kind, limits)))
    about = field.description or ""
    return Option(str(field.title), about, value, bool(kind), next(iter(ranges), None))
