"""Numba's compiler, less the work that a kernel does not need.

Numba optimises each function and makes machine code of it, even one that is only called by another. It treats
``min`` and ``np.zeros`` as such functions, anew for each type. Here a kernel is optimised once, with all that
it calls.
"""

import inspect
import operator
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numba.core import cgutils, codegen, compiler, ir, ir_utils, types
from numba.core.registry import cpu_target
from numba.core.typing import npydecl, templates
from numba.cpython.builtins import do_minmax

OPTIONS = {
    "nopython": True,
    "nogil": True,
    "fastmath": {"reassoc", "contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# These serve closures, `with`, `literal_unroll` and the fusing of array expressions.
_IDLE_PASSES = {"InlineClosureLikes", "WithLifting", "LiteralUnroll", "NopythonRewrites", "InlineInlinables"}

_Code = tuple[
    Any, Callable[[Any, Any, Any, Any], Any]
]  # the type of a result, and what emits its instructions


class _Library(codegen.JITCodeLibrary):
    """A kernel that Python calls. The wrapper that reads its arguments is not worth optimising."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if module.name == "wrapper" and not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        if module.name != "wrapper":
            super()._optimize_functions(module)


class _InnerLibrary(_Library):
    """A kernel that another calls, and that is left for the caller to finish."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class Compiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, func: Callable[..., Any]) -> Any:
        library = _InnerLibrary if self.state.flags.no_compile else _Library
        self.state.library = library(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        body = compiler.run_frontend(func)
        for block in body.blocks.values():
            for step in block.find_insts(ir.Assign):
                named = _named(body, step.value)
                if inspect.isbuiltin(named) and named in _IN_PLACE:
                    step.value = ir.Global(named.__name__, _IN_PLACE[named], step.loc)
        return self.compile_ir(body)


def _named(body: Any, value: Any) -> Any:
    """The object that a global name or a module's attribute stands for."""
    if isinstance(value, ir.Expr) and value.op == "getattr":
        return getattr(
            _named(body, ir_utils.guard(ir_utils.get_definition, body, value.value)), value.attr, None
        )
    return value.value if isinstance(value, ir.Global) else None


class Callee:
    """A function that kernels can call. ``build`` makes its code from the types of the arguments."""

    def __init__(self, build: Callable[..., _Code], parameters: inspect.Signature | None = None) -> None:
        built = cache(build)

        @cache
        def resolve(*given: Any) -> Any:
            result, emit = built(*given)
            cpu_target.target_context.insert_func_defn([(emit, emit, given)])
            return result(*given).replace(pysig=parameters)

        def omitted(index: int, parameter: Any, default: Any) -> Any:
            return types.Omitted(default)

        class Call(templates.AbstractTemplate):
            key = self

            def generic(self, given: Any, keywords: Any) -> Any:
                if parameters:
                    given = templates.fold_arguments(
                        parameters, given, keywords, lambda *a: a[2], omitted, None
                    )
                return resolve(*map(types.unliteral, given))

            def get_impl_key(self, sig: Any) -> Any:
                return built(*sig.args)[1]

        self._numba_type_ = types.Function(Call)


def inner(function: Callable[..., Any], inline: bool) -> Callee:
    """A kernel as other kernels see it."""

    def build(*given: Any) -> _Code:
        flags: Any = compiler.Flags()
        cpu_target.options.parse_as_flags(flags, OPTIONS | {"forceinline": inline})
        flags.no_compile = flags.no_cpython_wrapper = True
        contexts = cpu_target.typing_context, cpu_target.target_context
        made = compiler.compile_extra(*contexts, function, given, None, flags, {}, pipeline_class=Compiler)

        def emit(context: Any, builder: Any, sig: Any, values: Any) -> Any:
            context.add_linking_libs([made.library])
            return context.call_internal(builder, made.fndesc, sig, values)

        return made.signature.return_type, emit

    return Callee(build, inspect.signature(function))


def _extreme(beats: Any, first: Any, second: Any, *rest: Any) -> _Code:
    def emit(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        return do_minmax(context, builder, sig.args, values, beats)

    return cpu_target.typing_context.unify_types(first, second, *rest), emit


def _allocation(zeroed: bool, shape: Any, dtype: Any) -> _Code:
    from numba.np import arrayobj

    def emit(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        array = arrayobj._empty_nd_impl(
            context, builder, *arrayobj._parse_empty_args(context, builder, sig, values)
        )
        if zeroed:
            cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
        return array._getvalue()

    element = types.float64 if isinstance(dtype, types.Omitted) else npydecl.parse_dtype(dtype)
    return types.Array(element, npydecl.parse_shape(shape), "C"), emit


_SHAPE_AND_TYPE = inspect.signature(lambda shape, dtype=None: None)
_IN_PLACE: dict[Any, Callee] = {
    min: Callee(partial(_extreme, operator.lt)),
    max: Callee(partial(_extreme, operator.gt)),
    np.empty: Callee(partial(_allocation, False), _SHAPE_AND_TYPE),
    np.zeros: Callee(partial(_allocation, True), _SHAPE_AND_TYPE),
}
