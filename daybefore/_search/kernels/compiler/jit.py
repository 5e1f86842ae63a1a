"""The `@kernel` decorator: Numba, with each function compiled once, for its annotations."""

import dis
import pickle
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any, TypeVar, cast, get_args, get_origin

from numba import from_dtype, njit, types
from numba.core import serialize
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

from daybefore._search.kernels.compiler.pointers import STATE_TYPE
from daybefore._search.kernels.records.layout import Row
from daybefore._search.kernels.records.state import State

Function = TypeVar("Function", bound=Callable[..., Any])

_TYPES = {int: types.int64, float: types.float64, bool: types.boolean, State: STATE_TYPE}
# Kernels allocate nothing, so they need no runtime; and a division by zero must not raise.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_LOADED: list[Any] = []  # Machine code lives only as long as its result does.


class _LinkOnly(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into its callers.

    Numba would optimise and emit each function together with all that it calls, which takes
    minutes for a call tree this deep. The entry point does that once, for everything.
    """

    codegen = SimpleNamespace(set_env=lambda *_: None)  # There is no machine code to point at.

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), "kernel")
        return super().define_pipelines()


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    jit = njit(pipeline_class=_LinkOnlyCompiler, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, jit(function))


def inlined(function: Function) -> Function:
    """A kernel of the innermost loops, which is copied into each caller."""
    jit = njit(
        pipeline_class=_LinkOnlyCompiler, no_cpython_wrapper=True, forceinline=True, **_OPTIONS
    )
    return cast(Function, jit(function))


def switch(kernels: Sequence[Callable[[State, int], bool]]) -> Callable[[State, int, int], bool]:
    """A kernel that calls one of several by its number. Numba cannot index a list of them."""
    first = kernels[0]
    if len(kernels) == 1:

        def call_last(state: State, number: int, argument: int) -> bool:
            return first(state, argument)

        return inlined(call_last)
    call_other = switch(kernels[1:])

    def call(state: State, number: int, argument: int) -> bool:
        return first(state, argument) if number == 0 else call_other(state, number - 1, argument)

    return inlined(call)


def compile_entry_point(function: Callable[..., Any]) -> bytes:
    """Compile the function that Python calls, to the form in which Numba caches machine code."""
    entry, signature = njit(nogil=True, **_OPTIONS)(function), _signature(function)
    _compile_callees(function)
    entry.compile(signature)
    return cast(bytes, serialize.dumps(entry.overloads[signature.args]._reduce()))


def load_entry_point(machine_code: bytes) -> Callable[..., Any]:
    """The compiled function. Other threads can run while it does."""
    context = cpu_target.target_context
    with global_compiler_lock:
        context.refresh()
        result = CompileResult._rebuild(context, *pickle.loads(machine_code))
    _LOADED.append(result)
    return cast(Callable[..., Any], result.entry_point)


def _compile_callees(caller: Any) -> None:
    """Compile all that `caller` calls, deepest first.

    Left alone, Numba would compile a kernel again for each mix of integer widths and constants
    that it is called with. Kernels that are generic over records are left to Numba.
    """
    named = [step.argval for step in dis.get_instructions(caller) if step.opname == "LOAD_GLOBAL"]
    enclosed = [cell.cell_contents for cell in caller.__closure__ or ()]
    for callee in [*map(caller.__globals__.get, named), *enclosed]:
        if not isinstance(callee, Dispatcher) or callee.signatures:
            continue
        _compile_callees(callee.py_func)
        if (signature := _signature(callee.py_func)) is not None:
            callee.compile(signature)
            callee.disable_compile()


def _signature(function: Any) -> Any:
    *arguments, result = map(_numba_type, function.__annotations__.values())
    return None if None in arguments else result(*arguments)


def _numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        return types.Tuple([_numba_type(member) for member in get_args(annotation)])
    if isinstance(annotation, type) and issubclass(annotation, Row):
        return from_dtype(annotation.dtype)
    return types.none if annotation is None else _TYPES.get(annotation)
