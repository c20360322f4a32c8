"""A Parquet file, or a folder of them. Its table is then read as a frame would be."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa

from derand.gate.arcs import Arcs
from derand.gate.columns import EDGES, SETS, Roles, Wanted, choose_columns, names_the_ends
from derand.gate.edges import Ends, frame_arcs
from derand.gate.frames import Frame
from derand.gate.incidences import Incidences
from derand.gate.parquet import MAGIC, common_integer_type, index_first, open_table
from derand.gate.sets import frame_incidences
from derand.io.archives import parsed_by_library
from derand.io.cells import owned_by_arrow
from derand.io.limits import check_expansion, check_promise
from derand.io.options import ReadOptions
from derand.io.source import Source

#: The magic, and the first byte of a page or of the footer. Text may begin with the magic alone.
SIGNATURE = MAGIC + b"\x15"


def _open(source: Source) -> tuple[Any, Callable[..., Any]]:
    """Its schema, and a function that reads some `columns`."""
    import pyarrow.parquet as pq

    if source.path.is_dir():
        dataset = open_table(source.path)
        schema, read = dataset.schema, dataset.to_table
        files = [part.metadata for part in dataset.get_fragments()]
        packed = sum(Path(file).stat().st_size for file in dataset.files)
    else:
        file = pq.ParquetFile(pa.BufferReader(owned_by_arrow(source.raw)))
        schema, read, files, packed = file.schema_arrow, file.read, [file.metadata], len(source.raw)
    rows = sum(file.num_rows for file in files)
    check_promise(0, rows)
    groups = (file.row_group(k) for file in files for k in range(file.num_row_groups))
    check_expansion(packed, max(rows, sum(group.total_byte_size for group in groups)))
    return schema, read


def holds_parquet(source: Source) -> bool:
    return source.path.is_dir() or source.raw.startswith(SIGNATURE)


def footer_of(source: Source) -> dict[bytes, bytes]:
    """The keys and values of a single file."""
    import pyarrow.parquet as pq

    if source.path.is_dir():
        return {}
    with parsed_by_library("a whole Parquet table"):
        return pq.read_metadata(pa.BufferReader(owned_by_arrow(source.raw))).metadata or {}


def read_columns(source: Source, choose: Callable[[Any], list[str] | None]) -> Any:
    """An Arrow table of the columns that are chosen from the schema, or for `None` of all."""
    with parsed_by_library("a whole Parquet table"):
        schema, read = _open(source)
        table = read(columns=choose(schema))
        table.validate(full=True)
    return table


def _load(source: Source, options: ReadOptions, roles: Roles) -> tuple[Frame, Wanted]:
    """Only the columns that will be used, and which is which."""
    used: list[str] = []

    def choose(schema: Any) -> list[str] | None:
        if options.source is not None or names_the_ends(schema.names):
            columns = choose_columns(schema.names, options.columns, roles)
            used.extend(schema.names[at] for at in columns if at is not None)
        return list(dict.fromkeys(used)) or None

    table = read_columns(source, choose)
    if options == ReadOptions() and not used and len(set(table.column_names)) == table.num_columns:
        table = table.select(index_first(table.schema))
    if roles is EDGES:
        source.id_type = common_integer_type(table.schema, used[:2] or table.column_names)
    return Frame(table), Wanted(*used) if used else options.columns


def read_parquet(source: Source, options: ReadOptions) -> Arcs:
    frame, wanted = _load(source, options, EDGES)
    return frame_arcs(frame, Ends(relabel=True), wanted)


def read_parquet_sets(source: Source, options: ReadOptions) -> Incidences:
    frame, wanted = _load(source, options, SETS)
    return frame_incidences(frame, wanted)
