"""Makes a kernel cheap to compile where another kernel calls it, through Numba's private parts.

Numba gives every function a wrapper for Python, optimizes it and turns it into machine code. It
then does the last two again in each caller, up the whole chain of calls. Here a function that is
called from a kernel is only translated, and the outermost kernel does the rest once.
"""

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _Unfinished(JITCodeLibrary):
    """Code that is only ever linked into a caller's."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Translator(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        return super().compile_extra(function)


class _Inner(CPUDispatcher):
    """It has no machine code to point to, so callers find a version by its description."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Otherwise each constant that is passed gets a version of its own.
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)

    def add_overload(self, result: Any) -> None:
        self.overloads[tuple(result.signature.args)] = result
        self.targetctx.insert_user_function(result.fndesc, result.fndesc, [result.library])

    def get_overload(self, args: Any) -> Any:
        result: Any = self.overloads[tuple(args)]
        return result.fndesc


def shorten_inner_calls(compiled: Any) -> None:
    """Calls from Python still get a full version, which is compiled only if one comes."""
    options = compiled.targetoptions | {"no_cpython_wrapper": True}
    inner = _Inner(compiled.py_func, targetoptions=options, pipeline_class=_Translator)
    compiled.get_call_template = inner.get_call_template
    compiled.get_overload = inner.get_overload
