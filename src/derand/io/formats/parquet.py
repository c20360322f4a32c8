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
from derand.gate.pandas_index import index_first, with_range_column, with_range_filled
from derand.gate.parquet import MAGIC, common_integer_type, open_table, read_pieces
from derand.gate.sets import frame_incidences
from derand.io.archives import parsed_by_library
from derand.io.cells import owned_by_arrow
from derand.io.limits import check_expansion, check_promise
from derand.io.options import ReadOptions
from derand.io.source import Source

#: The magic, and the first byte of a page or of the footer. Text may begin with the magic alone.
SIGNATURE = MAGIC + b"\x15"


#: Given a schema, the columns to read.
Chooser = Callable[[Any], list[str]]


def _check_sizes(files: list[Any], packed: int) -> None:
    rows = sum(file.num_rows for file in files)
    check_promise(0, rows)
    groups = (file.row_group(k) for file in files for k in range(file.num_row_groups))
    check_expansion(packed, max(rows, sum(group.total_byte_size for group in groups)))


def _read_folder(folder: Path, choose: Chooser, has_labels: bool) -> Any:
    schema, pieces = open_table(folder, has_labels=has_labels)
    packed = sum(Path(piece.fragment.path).stat().st_size for piece in pieces)
    _check_sizes([piece.fragment.metadata for piece in pieces], packed)
    return read_pieces(schema, choose(schema), *pieces)


def _read_file(raw: bytes, choose: Chooser, has_labels: bool) -> Any:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(owned_by_arrow(raw)))
    _check_sizes([file.metadata], len(raw))
    stored = file.schema_arrow
    names = choose(with_range_column(stored, has_labels=has_labels))
    table = file.read(columns=[name for name in names if name in stored.names])
    table.validate(full=True)
    return with_range_filled(table, names, stored, file.metadata.num_rows)


def holds_parquet(source: Source) -> bool:
    return source.path.is_dir() or source.raw.startswith(SIGNATURE)


def footer_of(source: Source) -> dict[bytes, bytes]:
    """The keys and values of a single file."""
    import pyarrow.parquet as pq

    if source.path.is_dir():
        return {}
    with parsed_by_library("a whole Parquet table"):
        return pq.read_metadata(pa.BufferReader(owned_by_arrow(source.raw))).metadata or {}


def read_columns(source: Source, choose: Chooser, *, has_labels: bool = False) -> Any:
    """An Arrow table. For `has_labels`, see `with_range_column`."""
    with parsed_by_library("a whole Parquet table"):
        if source.path.is_dir():
            return _read_folder(source.path, choose, has_labels)
        return _read_file(source.raw, choose, has_labels)


def _load(source: Source, options: ReadOptions, roles: Roles) -> tuple[Frame, Wanted]:
    """Only the columns that will be used, and which is which."""
    used: list[str] = []

    def choose(schema: Any) -> list[str]:
        if options.source is None and not names_the_ends(schema.names):
            return index_first(schema) if options == ReadOptions() else schema.names
        columns = choose_columns(schema.names, options.columns, roles)
        used.extend(schema.names[at] for at in columns if at is not None)
        return list(dict.fromkeys(used))

    table = read_columns(source, choose)
    if roles is EDGES:
        source.id_type = common_integer_type(table.schema, used[:2] or table.column_names)
    return Frame(table), Wanted(*used) if used else options.columns


def read_parquet(source: Source, options: ReadOptions) -> Arcs:
    frame, wanted = _load(source, options, EDGES)
    return frame_arcs(frame, Ends(relabel=True), wanted)


def read_parquet_sets(source: Source, options: ReadOptions) -> Incidences:
    frame, wanted = _load(source, options, SETS)
    return frame_incidences(frame, wanted)
