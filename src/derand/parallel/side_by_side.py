"""Sequential searches that run side by side, a task each, keep their arrays stacked."""

import operator
from typing import Any

from numba import types
from numba.extending import intrinsic


@intrinsic
def one_of(typing: Any, stacked: Any, number: Any) -> Any:
    """Of a named tuple of arrays, the named tuple of each `array[number]`."""
    reads = [
        typing.resolve_function_type(operator.getitem, (array, types.intp), {}) for array in stacked
    ]
    kind = types.BaseTuple.from_types([read.return_type for read in reads], stacked.instance_class)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        arrays, index = arguments
        rows = [
            context.get_function(operator.getitem, read)(
                builder, (builder.extract_value(arrays, field), index)
            )
            for field, read in enumerate(reads)
        ]
        return context.make_tuple(builder, kind, rows)

    return kind(stacked, types.intp), generate
