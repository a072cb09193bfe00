"""Tells running out of memory from other failures. It must import nothing heavy."""

import errno

OUT_OF_MEMORY = (
    "This computer ran out of memory. Use fewer rows, groups or methods, or close other programs."
)
# The loader, thread pools and joblib (whose worker the system has killed) say it in words only.
_SIGNS = (
    "failed to map segment",
    "bad_alloc",
    "SIGKILL(-9)",
    "can't start new thread",
    "Failed to launch worker thread",
)


def out_of_memory(error: BaseException) -> bool:
    return (
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or (not isinstance(error, ValueError) and any(sign in str(error) for sign in _SIGNS))
        or (error.__context__ is not None and out_of_memory(error.__context__))
    )
