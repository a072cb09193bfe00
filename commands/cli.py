"""`mvp-explorer`: serves the dashboard, or runs one of the commands without a browser."""

import argparse
import io
import sys
from pathlib import Path
from typing import NoReturn

from commands.interrupts import end_plainly_on_ctrl_c
from experiments.memory import OUT_OF_MEMORY, out_of_memory

REFUSED = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See `{self.prog} --help`.")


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
        if out_of_memory(error):
            return _refuse(OUT_OF_MEMORY)
        if not isinstance(error, OSError):
            raise
        reason = error.strerror or error
        return _refuse(f"{error.filename}: {reason}." if error.filename else f"{reason}.")


def _refuse(message: str) -> int:
    print(f"mvp-explorer: {message}", file=sys.stderr)
    return REFUSED


def _dispatch(arguments: list[str]) -> int:
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        return _serve(arguments)
    from commands import paper, present, run, sweep, warm
    from commands.console import printable
    from experiments.settings import plain_message

    parser = _Parser(
        prog="mvp-explorer",
        description="With no command, serves the dashboard on localhost. Flags such as "
        "--server.port 8600 are passed on to Streamlit.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (run, present, paper, sweep, warm):
        name = command.__name__.rpartition(".")[2]
        about = command.__doc__
        subparser = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.add_arguments(subparser)
        subparser.set_defaults(execute=command.execute)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would otherwise fail on δ in a pipe
    try:
        options = parser.parse_args(arguments)
        options.execute(options)
    except ValueError as error:
        return _refuse(printable(plain_message(error)))
    print(end="", flush=True)
    return 0


def _serve(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    return streamlit(["run", str(Path(__file__).parents[1] / "app.py"), *flags], "mvp-explorer")


if __name__ == "__main__":
    sys.exit(program())
