"""Lets kernels call each other, and has LLVM optimise them once.

numba optimises every function together with all that it calls, and makes machine code of the whole, so a function that
is ten calls deep is compiled ten times. A subroutine is only translated. The entry point that reaches it does the rest.
"""

import functools
import hashlib
from collections.abc import Callable, Sequence
from typing import Any, get_type_hints

from llvmlite import binding
from numba import types
from numba.core import cgutils, compiler, errors
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import as_numba_type, lower_builtin

from linkwright.search.kernels.compiler import plain
from linkwright.search.kernels.compiler.translator import Translator


class _TranslatedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """One subroutine's code. It only notes the libraries that it needs."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.needed: list[Any] = []
        """Directly or not. Each comes before those that it needs itself, because the linker drops what is unused."""

    def add_linking_library(self, library: Any) -> None:
        more = [library, *getattr(library, "needed", ())]
        self.needed = [each for each in self.needed if each not in more] + more

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout
        for function in (function for function in module.functions if not function.is_declaration):
            passes, builder = self.codegen._function_pass_manager()
            passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @functools.cached_property
    def whole(self) -> "_TranslatedLibrary":
        """With all that it needs, for an entry point."""
        whole = _TranslatedLibrary(self.codegen, self.name)
        whole._final_module.link_in(self._final_module, preserve=True)
        whole._linking_libraries = self.needed
        whole.finalize()
        return whole


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Its subroutines are its own, so LLVM may drop the arguments and the error codes that they do not use."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        passes, builder = self.codegen._module_pass_manager(loop_vectorize=False)  # kernels write their own vectors
        passes.run(self._final_module, builder)


class EntryTranslator(Translator):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def _symbol(name: str, kinds: Sequence[Any], uid: int | None = None, **tags: Any) -> str:
    """numba's own symbols spell out every field of every record, in each call, which is slow to write and to parse."""
    return f"{name}.{uid}.{hashlib.sha256(' '.join(map(str, kinds)).encode()).hexdigest()[:16]}"


def register(function: Callable[..., Any], always_inline: bool) -> None:
    """Make a function callable from compiled code, with positional arguments."""

    @functools.cache
    def translate(arguments: tuple[Any, ...]) -> Any:
        flags, target = compiler.Flags(), cpu_target.target_context.subtarget(mangler=_symbol)
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", always_inline
        library = _TranslatedLibrary(target.codegen(), function.__qualname__)
        try:
            translator = Translator(target.typing_context, target, library, arguments, None, flags, {})
            return translator.compile_extra(function)
        except errors.NumbaError as error:  # which every caller would catch, and try again
            raise TypeError(f"{function.__qualname__} does not compile: {error}") from None

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            if plain.leaves_out(function):
                return signature(as_numba_type(get_type_hints(function)["return"]), *arguments)
            return None if keywords else translate(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if plain.leaves_out(function):
            with builder.if_then(cgutils.true_bit):
                message = f"the plain kernels lack {function.__module__}.{function.__name__}"
                context.call_conv.return_user_exc(builder, NotImplementedError, (message,))
            return context.get_constant_null(signature.return_type)
        translated = translate(signature.args)
        is_in_a_subroutine = isinstance(context.active_code_library, _TranslatedLibrary)
        context.add_linking_libs([translated.library if is_in_a_subroutine else translated.library.whole])
        return context.call_internal(builder, translated.fndesc, signature, arguments)


def switch(functions: Sequence[Callable[..., int]]) -> Callable[..., int]:
    """A kernel whose first argument says which of some kernels is called with the rest. They must return integers."""

    def chosen(number: int, *arguments: Any) -> int:
        return functions[number](*arguments)

    def generic(self: Any, kinds: tuple[Any, ...], keywords: Any) -> Any:
        return signature(types.int64, *kinds)

    template = type("Switch", (AbstractTemplate,), {"key": staticmethod(chosen), "generic": generic})
    infer_global(chosen, types.Function(template))

    @lower_builtin(chosen, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, outer: Any, arguments: Any) -> Any:
        result, end = cgutils.alloca_once_value(builder, arguments[0]), builder.append_basic_block()
        cases = builder.switch(arguments[0], end)
        for number, kind in enumerate(map(context.typing_context.resolve_value_type, functions)):
            cases.add_case(number, block := builder.append_basic_block())
            builder.position_at_end(block)
            inner = kind.get_call_type(context.typing_context, outer.args[1:], {})
            builder.store(context.get_function(kind, inner)(builder, arguments[1:]), result)
            builder.branch(end)
        builder.position_at_end(end)
        return builder.load(result)

    return chosen
