"""Lets kernels call each other, and has LLVM optimise them once.

numba optimises every function together with all that it calls, and makes machine code of the whole, so a function that
is ten calls deep is compiled ten times. A subroutine is only translated. The entry point that reaches it does the rest.
"""

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import compiler, errors
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _TranslatedLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(function: Callable[..., Any], always_inline: bool) -> None:
    """Make a function callable from compiled code, with positional arguments."""

    @functools.cache
    def translate(arguments: tuple[Any, ...]) -> Any:
        flags, target = compiler.Flags(), cpu_target.target_context
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", always_inline
        library = _TranslatedLibrary(target.codegen(), function.__qualname__)
        try:
            return compiler.compile_extra(target.typing_context, target, function, arguments, None, flags, {}, library)
        except errors.NumbaError as error:  # which every caller would catch, and try again
            raise TypeError(f"{function.__qualname__} does not compile: {error}") from None

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            return None if keywords else translate(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate(signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)
