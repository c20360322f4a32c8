"""Passing compiled functions around as C function pointers.

A kernel gives the scheduler a function pointer and a pointer to its arguments, as one would to
`pthread_create`. So all of derand has one `prange`, a kernel is compiled once, and the same
machine code runs at every thread count.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_WORD = cgutils.intp_t

#: What a callback returns if its function raised, as it can under NUMBA_BOUNDSCHECK=1.
RAISED = -1


def _function_of_words(count: int) -> Any:
    return ir.FunctionType(_WORD, [_WORD] * count)


@intrinsic
def as_callback(typing_context: Any, function: Any, data: Any) -> Any:
    """Wrap `function(task, worker, data)` as a C function; give its address and that of `data`.

    `data` is copied to the caller's stack, so the pair is valid until the caller returns.
    """
    call = typing_context.resolve_function_type(function, (types.intp, types.intp, data), {})
    compiled = function.dispatcher.get_compile_result(call)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        frame = cgutils.alloca_once_value(builder, values[1])
        name = builder.module.get_unique_name("callback")
        callback = ir.Function(builder.module, _function_of_words(3), name)
        callback.linkage = "internal"
        inside = ir.IRBuilder(callback.append_basic_block())
        task, worker, address = callback.args
        arguments = [task, worker, inside.load(inside.inttoptr(address, frame.type))]
        context.add_linking_libs([compiled.library])
        status, result = context.call_internal_no_propagate(
            inside, compiled.fndesc, compiled.signature, arguments
        )
        inside.ret(inside.select(status.is_error, _WORD(RAISED), result))
        addresses = [builder.ptrtoint(pointer, _WORD) for pointer in (callback, frame)]
        return context.make_tuple(builder, signature.return_type, addresses)

    return types.UniTuple(types.intp, 2)(function, data), generate


@intrinsic
def call_address(_: Any, address: Any, words: Any) -> Any:
    """Call the C function at `address` with a tuple of machine words."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        function = builder.inttoptr(values[0], _function_of_words(words.count).as_pointer())
        return builder.call(function, cgutils.unpack_tuple(builder, values[1]))

    return types.intp(types.intp, types.UniTuple(types.intp, words.count)), generate
