"""How a command ends when something fails. This module must import nothing heavy."""

import re
import sys
import tempfile
import traceback

from mvp_core.errors import InputError
from mvp_explorer.experiments.faults import OUT_OF_MEMORY, out_of_memory

FAULT = 1
REFUSED = 2


def report_failure(error: Exception) -> int:
    """Says what went wrong in one line on standard error, and returns the exit status."""
    status = REFUSED
    if out_of_memory(error):
        message = OUT_OF_MEMORY
    elif isinstance(error, InputError):
        message = str(error)
    elif isinstance(error, OSError):
        reason = error.strerror or error
        message = f"{error.filename}: {reason}." if error.filename else f"{reason}."
    else:
        status = FAULT
        message = f"Sorry, MVP Explorer ran into a fault of its own. {_log(error)}"
    print(f"mvp-explorer: {printable(message)}", file=sys.stderr)
    return status


def printable(text: str) -> str:
    """Without the control characters by which a file's text could steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def _log(error: Exception) -> str:
    """Writes the traceback to a new file, and returns a sentence that says where."""
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="mvp-explorer-fault-", suffix=".log", delete=False
        ) as log:
            traceback.print_exception(error, file=log)
    except OSError:
        return f"No log could be written. The fault was {error!r}."
    return f"The details are in {log.name}."
