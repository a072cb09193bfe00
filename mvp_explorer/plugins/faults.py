"""Tells a fault in a user's code from one of ours, and says where in that code it lies."""

import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from types import CodeType
from typing import Any

from mvp_core.errors import InputError

_LONGEST_REASON = 300


class OwnFault(InputError):
    """The user's code failed. Its exception is this one's cause."""


def code_of(owned: Any) -> list[CodeType]:
    """That of a function, or of a class's functions and those that it inherits from the user."""
    if isinstance(owned, partial):
        return code_of(owned.func)
    members = [owned, type(owned).__call__]  # an object can stand in for a function
    if isinstance(owned, type):
        theirs = [cls for cls in owned.__mro__ if not cls.__module__.startswith("mvp_core.")]
        members = [member for cls in theirs for member in vars(cls).values()]
    functions = (inspect.unwrap(member) for member in members if callable(member))
    return [function.__code__ for function in functions if hasattr(function, "__code__")]


@contextmanager
def blaming(subject: str, code: list[CodeType]) -> Iterator[None]:
    """An exception is theirs if it passed through one of their files, or refuses what they gave."""
    try:
        yield
    except (Exception, SystemExit) as error:
        files = {each.co_filename for each in code}
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in files]
        if frames:
            place = _place(frames[-1].filename, frames[-1].lineno)
            reason = f"{type(error).__name__}: {error}".removesuffix(": ")
        elif isinstance(error, InputError):
            named = [each for each in code if f".{each.co_name} " in str(error)] or code
            place = _place(named[0].co_filename, named[0].co_firstlineno) if named else ""
            reason = str(error)
        else:
            raise
        reason = " ".join(reason.split())[:_LONGEST_REASON].removesuffix(".")
        raise OwnFault(f"{subject} failed{place}: {reason}.") from error


def _place(file: str, line: int | None) -> str:
    """Without its folder, since a server's visitors read it too."""
    return f" in {PurePath(file).name}, line {line}"
