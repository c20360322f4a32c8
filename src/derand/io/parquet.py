"""A Parquet file of edges, or a folder of them."""

from typing import Any

import pyarrow as pa

from derand.errors import InputError
from derand.graphs.checks import checked_reals
from derand.graphs.columns import choose_columns
from derand.graphs.frames import arrow_column, is_numeric, is_text, number_text
from derand.io.arcs import Arcs, ReadOptions
from derand.io.cells import number_integers
from derand.io.limits import check_expansion, check_promise
from derand.io.source import Source
from derand.parallel.typing import NO_FLOATS

MAGIC = b"PAR1"


def _load(source: Source, options: ReadOptions) -> Any:
    """The source, the target and any weight column, in that order."""
    import pyarrow.parquet as pq

    if source.path.is_dir():
        dataset = pq.ParquetDataset(source.path)
        names, files = dataset.schema.names, [part.metadata for part in dataset.fragments]
        packed = sum(file.stat().st_size for file in source.path.rglob("*"))
    else:
        dataset = pq.ParquetFile(pa.BufferReader(source.raw))
        names, files, packed = dataset.schema_arrow.names, [dataset.metadata], len(source.raw)
    if not files:
        raise InputError("it is a folder, and holds no Parquet files")
    rows = sum(file.num_rows for file in files)
    check_promise(0, rows)
    groups = (file.row_group(k) for file in files for k in range(file.num_row_groups))
    check_expansion(packed, max(rows, sum(group.total_byte_size for group in groups)))
    wanted = [names[at] for at in choose_columns(names, *options[:3]) if at is not None]
    return dataset.read(columns=list(dict.fromkeys(wanted))).select(wanted)


def _as_integers(values: Any) -> Any:
    if not is_numeric(values):
        raise InputError(f"both ends must be integers, or both text, but one is {values.type}")
    return values.cast(pa.int64()).to_numpy()


def read_parquet(source: Source, options: ReadOptions) -> Arcs:
    try:
        table = _load(source, options)
        sources, targets, *listed = (
            arrow_column(table, *at) for at in enumerate(table.column_names)
        )
        if is_text(sources) and is_text(targets):
            ids, labels = number_text(sources, targets)
            ends = list(ids.reshape(2, -1))
        else:
            ends, labels = number_integers(_as_integers(sources), _as_integers(targets))
    except pa.ArrowException as error:
        raise InputError(
            f"cannot read it as Parquet edges: {' '.join(str(error).split())}"
        ) from None
    weights = checked_reals(listed[0], "weights", len(table)) if listed else NO_FLOATS
    return Arcs(labels, ends[0], ends[1], weights)
