"""How kernels are compiled.

Three gains in speed rest on parts of Numba that it does not promise to keep. Where those have
moved, kernels are compiled by plain `njit`. They give the same results, only more slowly.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit

from mvp_core._support.compile_notice import announce_compiling


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Numba's `njit`, free of the GIL, and cached on disk if there is a folder to write to."""
    options = {"nogil": True, "no_cfunc_wrapper": True} | options  # no C code calls a kernel

    def compile_on_first_call(function: Callable[..., Any]) -> Any:
        compiled = njit(**options)(function)
        is_kept = False
        with suppress(Exception):  # there is no such folder, or Numba's cache has changed
            from mvp_core._support.kernel_cache import KernelCache

            compiled._cache = KernelCache(function, compiled)
            is_kept = True
        announce_compiling(compiled, is_kept)
        with suppress(Exception):  # Numba's compiler has changed
            from mvp_core._support.inner_calls import shorten_inner_calls

            shorten_inner_calls(compiled)
        return compiled

    return compile_on_first_call


def _without_reference_counts() -> dict[str, bool]:
    """The option that says so, if Numba still has it."""
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


# For what runs once a round. It cannot allocate, and in return no references are counted.
round_kernel = kernel(forceinline=True, error_model="numpy", **_without_reference_counts())
