"""Edges from pandas, Polars and Arrow tables. PyArrow is imported only if one turns up."""

from typing import Any

import numpy as np

from derand.errors import InputError
from derand.graphs.columns import choose_columns
from derand.parallel.typing import Array, Ids


def is_frame(data: Any) -> bool:
    return hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns")


def arrow_column(frame: Any, position: int, name: str) -> Any:
    import pyarrow as pa

    if hasattr(frame, "iloc"):  # pandas: one column at a time, for the others may be anything
        series = frame.iloc[:, position]
        try:
            values = pa.array(series, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            values = None
        if values is None or pa.types.is_nested(values.type):
            return series.tolist()
    else:
        values = pa.table(frame).column(position)
    values = pa.chunked_array([values]) if isinstance(values, pa.Array) else values
    if pa.types.is_dictionary(values.type):
        values = pa.chunked_array(
            [part.dictionary_decode() for part in values.chunks], values.type.value_type
        )
    if values.null_count:
        row = int(np.argmax(values.is_null().to_numpy()))
        raise InputError(f"column {name!r} has a missing value in row {row}")
    return values


def frame_columns(frame: Any, **wanted: str | int | None) -> tuple[Any, Any, Any]:
    """Sources, targets and weights (or `None`): Arrow arrays, or lists where Arrow cannot do."""
    is_arrow = hasattr(type(frame), "column_names")
    names = [str(name) for name in (frame.column_names if is_arrow else frame.columns)]
    sources, targets, weights = (
        None if at is None else arrow_column(frame, at, names[at])
        for at in choose_columns(names, **wanted)
    )
    return sources, targets, weights


def is_text(values: Any) -> bool:
    return str(getattr(values, "type", "")) in ("string", "large_string", "string_view")


def is_numeric(values: Any) -> bool:
    return str(getattr(values, "type", "")).startswith(
        ("int", "uint", "float", "double", "halffloat")
    )


def number_text(*columns: Any) -> tuple[Ids, Array]:
    """Like `number_labels`, on Arrow strings: the ids of all `columns` in a row, and the labels."""
    import pyarrow as pa
    import pyarrow.compute as pc

    chunks = [part for values in columns for part in getattr(values, "chunks", [values])]
    parts = [part.cast(pa.large_string()) for part in chunks]
    encoded = pa.chunked_array(parts, pa.large_string()).dictionary_encode().combine_chunks()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    rank = np.empty(order.size, np.int32)
    rank[order] = np.arange(order.size)
    return rank[encoded.indices.to_numpy()], encoded.dictionary.take(order).to_numpy(
        zero_copy_only=False
    )
