"""What is asked when a table can be read in more than one way."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mvp_core._support.wording import listed
from mvp_core.errors import InputError
from mvp_explorer.data.upload.roles import Roles

MOST_CHOICES = 6
_FLAGS = {"price": "--prices"}
_LABELS = {
    "predictions": "“{predicted}” predicts “{actual}”",
    "quantiles": "“{lower}” and “{upper}” bound “{actual}”",
    "scores": "“{score}” holds scores",
    "features": "Fit a model for “{target}”",
    "prices": "“{price}” holds prices",
    "classes": "“{label}” is the true class",
}


@dataclass(frozen=True)
class Choice:
    """One answer: the roles to use, the column and value of the rows to keep, or an option."""

    roles: Roles
    where: tuple[str, str] | None = None
    option: tuple[str, str] | None = None  # its name and value
    text: str = ""  # for the button of an option

    @property
    def label(self) -> str:
        if self.option:
            return self.text
        if self.where:
            return self.where[1]
        if self.roles.layout == "classes" and len(self.roles.inputs) == 1:
            return f"“{self.roles.inputs[0]}” is the chance of “{self.roles.label}”"
        return _LABELS[self.roles.layout].format(**dict(self.roles))

    @property
    def flags(self) -> str:
        if self.option:
            name, value = self.option
            return f"--{name.replace('_', '-')} {value}"
        if self.where:
            return f"--where {shlex.quote('='.join(self.where))}"
        given = [(flag(role), self.roles.column(role)) for role in self.roles.required]
        if self.roles.layout == "classes":
            given += [("--probability", name) for name in self.roles.inputs]
        return " ".join(f"{name} {shlex.quote(column)}" for name, column in given)


class Unclear(InputError):
    """The page shows `question` with a button per choice. As text it gives the flags.

    `assumed` is what releases took without asking, up to settings of version `assumed_until`,
    where that can have been right.
    """

    def __init__(
        self,
        question: str,
        choices: Sequence[Choice] = (),
        assumed: Roles | None = None,
        assumed_until: int = 1,
    ) -> None:
        super().__init__(question, choices, assumed, assumed_until)
        self.assumed_until = assumed_until
        self.assumed = assumed
        self.question = question
        self.choices = tuple(dict.fromkeys(choices))[:MOST_CHOICES]

    def __str__(self) -> str:
        if not self.choices:
            return self.question
        return f"{self.question} Choose with: {'; or '.join(c.flags for c in self.choices)}"


def flag(role: str) -> str:
    return _FLAGS.get(role, f"--{role}")


def quoted(columns: Iterable[str], conjunction: str = "and", most: int = 8) -> str:
    return listed((f"“{name}”" for name in columns), conjunction, most)
