"""The check, before any work is done, that a command's outputs can be written and lose nothing."""

import argparse
import os
from itertools import combinations
from pathlib import Path

from mvp_core._support.files import check_writable, is_stream
from mvp_core.errors import InputError


def check_outputs(options: argparse.Namespace, **suffixes: tuple[str, ...]) -> None:
    """Each keyword is an option that names an output. Every other path in `options` is an input."""
    paths = {name: value for name, value in vars(options).items() if isinstance(value, Path)}
    inputs = [path for name, path in paths.items() if name not in suffixes and path.is_file()]
    inputs += getattr(options, "plugin", [])
    files = {}
    for name, allowed in suffixes.items():
        if (path := paths.get(name)) is None:
            continue
        if path.exists() and any(map(path.samefile, inputs)):
            raise InputError(f"{path.name} is an input. Choose another name for the output.")
        if is_stream(path):
            continue
        if path.suffix.lower() not in allowed:
            raise InputError(f"{path.name}: the output file must end in {' or '.join(allowed)}.")
        check_writable(path)
        files[f"--{name.replace('_', '-')}"] = path
    for (flag, path), (other_flag, other) in combinations(files.items(), 2):
        if _may_be_one_file(path, other):
            raise InputError(
                f"{flag} and {other_flag} both name {path.name}. Give each a file of its own."
            )


def _may_be_one_file(path: Path, other: Path) -> bool:
    if path.exists() and other.exists():
        return path.samefile(other)
    # Until a file exists, there is no telling whether its disk minds the case of its name.
    return os.path.realpath(path).casefold() == os.path.realpath(other).casefold()
