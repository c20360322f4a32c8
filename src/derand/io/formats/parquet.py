"""A Parquet file, or a folder of them. Its table is then read as a frame would be."""

from typing import Any

import pyarrow as pa

from derand.errors import InputError
from derand.gate.arcs import Arcs
from derand.gate.columns import EDGES, SETS, Roles, Wanted, choose_columns, names_the_ends
from derand.gate.edges import Ends, frame_arcs
from derand.gate.frames import Frame
from derand.gate.incidences import Incidences
from derand.gate.sets import frame_incidences
from derand.io.archives import parsed_by_library
from derand.io.cells import owned_by_arrow
from derand.io.limits import check_expansion, check_promise
from derand.io.options import ReadOptions
from derand.io.source import Source

MAGIC = b"PAR1"


def _open(source: Source) -> tuple[Any, list[str]]:
    """Something to `read`, and its columns."""
    import pyarrow.parquet as pq

    if source.path.is_dir():
        dataset = pq.ParquetDataset(source.path)
        names, files = dataset.schema.names, [part.metadata for part in dataset.fragments]
        packed = sum(file.stat().st_size for file in source.path.rglob("*"))
        for part in dataset.fragments:  # Arrow looks at the first file's columns only
            for name in sorted(set(part.physical_schema.names) - set(names)):
                raise InputError(f"{part.path} has a column {name!r}, which the first file lacks")
    else:
        dataset = pq.ParquetFile(pa.BufferReader(owned_by_arrow(source.raw)))
        names, files, packed = dataset.schema_arrow.names, [dataset.metadata], len(source.raw)
    if not files:
        raise InputError("it is a folder, and holds no Parquet files")
    rows = sum(file.num_rows for file in files)
    check_promise(0, rows)
    groups = (file.row_group(k) for file in files for k in range(file.num_row_groups))
    check_expansion(packed, max(rows, sum(group.total_byte_size for group in groups)))
    return dataset, names


def _load(source: Source, options: ReadOptions, roles: Roles) -> tuple[Frame, Wanted]:
    """Only the columns that will be used, and which is which."""
    with parsed_by_library("a whole Parquet table"):
        dataset, names = _open(source)
        used = None
        if options.source is not None or names_the_ends(names):
            columns = choose_columns(names, options.columns, roles)
            used = [names[at] for at in columns if at is not None]
        table = dataset.read(columns=used and list(dict.fromkeys(used)))
        table.validate(full=True)
        if used:
            return Frame(table), Wanted(*used)
        # pandas stores the labels of a matrix's rows last, and a frame has them first.
        stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index = [name for name in stored if name in names]
    if len(index) == 1 and options == ReadOptions():
        table = table.select([*index, *(name for name in names if name not in index)])
    return Frame(table), options.columns


def read_parquet(source: Source, options: ReadOptions) -> Arcs:
    frame, wanted = _load(source, options, EDGES)
    return frame_arcs(frame, Ends(relabel=True), wanted)


def read_parquet_sets(source: Source, options: ReadOptions) -> Incidences:
    frame, wanted = _load(source, options, SETS)
    return frame_incidences(frame, wanted)
