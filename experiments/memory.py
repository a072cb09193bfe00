"""Tells running out of memory from other failures. It must import nothing heavy."""

import errno

OUT_OF_MEMORY = (
    "This computer ran out of memory. Use fewer rows, groups or methods, or close other programs."
)
# The loader, threading and joblib (whose worker the system has killed) say it in words only.
_SIGNS = ("failed to map segment", "can't start new thread", "SIGKILL(-9)", "bad_alloc")


def out_of_memory(error: BaseException) -> bool:
    return (
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or (not isinstance(error, ValueError) and any(sign in str(error) for sign in _SIGNS))
        or (error.__cause__ is not None and out_of_memory(error.__cause__))
    )
