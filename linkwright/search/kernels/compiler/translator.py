"""The part of numba's compiler that a subroutine needs, which takes less time and makes shorter code.

A kernel has no closures, array expressions or counted references, and never counts an index from a table's end.
"""

from typing import Any

from numba import types
from numba.core import cgutils, compiler, lowering, typed_passes, untyped_passes
from numba.core.compiler_machinery import PassManager, register_pass


def _is_a_table_lookup(signature: Any) -> bool:
    table, index = signature.args[:2]
    is_a_table = isinstance(table, types.Array) and (table.ndim, table.layout, table.aligned) == (1, "C", True)
    return is_a_table and isinstance(index, types.Integer)


class _Lower(lowering.Lower):  # type: ignore[misc]
    def lower_getitem(self, kind: Any, expression: Any, table: Any, index: Any, signature: Any) -> Any:
        if not _is_a_table_lookup(signature):
            return super().lower_getitem(kind, expression, table, index, signature)
        item = self.context.unpack_value(self.builder, signature.return_type, self._address(table, index))
        return self.context.cast(self.builder, item, signature.return_type, kind)

    def lower_setitem(self, table: Any, index: Any, value: Any, signature: Any) -> None:
        if not _is_a_table_lookup(signature):
            super().lower_setitem(table, index, value, signature)
            return
        kind = signature.args[0].dtype
        self.context.pack_value(self.builder, kind, self._cast_var(value, kind), self._address(table, index))

    def _address(self, table: Any, index: Any) -> Any:
        model, array = self.context.data_model_manager[self.typeof(table.name)], self.loadvar(table.name)
        if getattr(self.typeof(index.name), "literal_value", 0) < 0:
            raise TypeError(f"a kernel cannot count an index from a table's end, at {index.loc}")
        place = self._cast_var(index, types.intp)
        if self.context.enable_boundscheck:
            cgutils.do_boundscheck(self.context, self.builder, place, model.get(self.builder, array, "nitems"))
        return self.builder.gep(model.get(self.builder, array, "data"), [place], inbounds=True)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):  # type: ignore[misc]
    _name, lowering_class = "linkwright_lowering", _Lower


PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.AnnotateTypes,
    _Lowering,
    typed_passes.NoPythonBackend,
)


class Translator(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[PassManager]:
        pipeline = PassManager("subroutine")
        for each in PASSES:
            pipeline.add_pass(each)
        pipeline.finalize()
        return [pipeline]
