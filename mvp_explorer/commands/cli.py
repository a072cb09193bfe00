"""`mvp-explorer`: serves the dashboard, or runs one of the commands without a browser."""

import argparse
import io
import sys
from pathlib import Path
from typing import NoReturn

from mvp_core.errors import InputError
from mvp_explorer.commands.failures import report_failure
from mvp_explorer.commands.interrupts import end_plainly_on_ctrl_c
from mvp_explorer.folders import APP_FOLDER


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def program() -> int:
    """`main`, for a process that does nothing else."""
    end_plainly_on_ctrl_c()
    status = main(sys.argv[1:])
    try:
        print(end="", flush=True)
    except OSError:  # already dealt with; Python would report it again on leaving
        sys.stdout = io.StringIO()
    return status


def main(arguments: list[str]) -> int:
    try:
        return _dispatch(arguments)
    except BrokenPipeError:
        return 0
    except Exception as error:
        return report_failure(error)


def _dispatch(arguments: list[str]) -> int:
    others = _load_plugins(arguments)
    if not others or (others[0].startswith("-") and others[0] not in ("-h", "--help")):
        return _serve(others)
    if others[0] != arguments[0]:  # the flag came before the command, which must see it too
        position = arguments.index(others[0])
        arguments = [*arguments[position:], *arguments[:position]]
    from mvp_explorer.commands import export, paper, present, run, sweep, warm

    parser = _Parser(
        prog="mvp-explorer",
        description="With no command, serves the dashboard on localhost. --plugin FILE adds "
        "methods and data sets of your own. Other flags, such as --server.port 8600, are passed on "
        "to Streamlit.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (run, export, present, paper, sweep, warm):
        name = command.__name__.rpartition(".")[2]
        about = command.__doc__
        subparser = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.add_arguments(subparser)
        subparser.set_defaults(execute=command.execute)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would otherwise fail on δ in a pipe
    options = parser.parse_args(arguments)
    options.execute(options)
    print(end="", flush=True)
    return 0


def _load_plugins(arguments: list[str]) -> list[str]:
    """Returns the other arguments. These come first, since other flags can name what they add."""
    parser = _Parser(prog="mvp-explorer", add_help=False, allow_abbrev=False)
    parser.add_argument("--plugin", action="append", default=[], type=Path)
    options, others = parser.parse_known_args(arguments)
    for path in options.plugin:
        from mvp_explorer.plugins.loading import load_plugin

        load_plugin(path)
    return others


def _serve(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    return streamlit(["run", str(APP_FOLDER / "app.py"), *flags], "mvp-explorer")


if __name__ == "__main__":
    sys.exit(program())
