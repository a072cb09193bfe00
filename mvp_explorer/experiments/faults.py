"""What a user is told when something fails. This module must import nothing heavy."""

import errno
import logging

from mvp_core.errors import InputError

OUT_OF_MEMORY = (
    "This computer ran out of memory. Use fewer rows, groups or methods, or close other programs."
)
APOLOGY = (
    "MVP Explorer ran into a fault of its own, which the server has logged. Your settings are "
    "kept: change one, or open another page."
)
# The loader, thread pools and joblib (whose worker the system has killed) say it in words only.
_SIGNS_OF_NO_MEMORY = (
    "failed to map segment",
    "bad_alloc",
    "SIGKILL(-9)",
    "can't start new thread",
    "Failed to launch worker thread",
)


def message_for(error: Exception) -> str:
    """The advice for a user's mistake, and an apology for anything else."""
    if out_of_memory(error):
        return OUT_OF_MEMORY
    return str(error) if isinstance(error, InputError) else APOLOGY


def log_fault(error: Exception) -> None:
    logging.getLogger("mvp_explorer").error("A fault in MVP Explorer", exc_info=error)


def out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError):
        return True
    if isinstance(error, OSError) and error.errno == errno.ENOMEM:
        return True
    # Advice can quote a user's text, so its words prove nothing.
    has_sign = any(sign in str(error) for sign in _SIGNS_OF_NO_MEMORY)
    if has_sign and not isinstance(error, InputError):
        return True
    return error.__context__ is not None and out_of_memory(error.__context__)
