"""A graph's pattern as a file, for `derand generate`. Only METIS lists an edge twice."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import scipy.sparse as sp

from derand.instances.graph import Graph, adjacency_of


def _written_by(write: Callable[[io.BytesIO], object]) -> bytes:
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def _edge_table(graph: Graph, first: int) -> Any:
    lower = sp.tril(graph.to_scipy(), format="coo")
    return pa.table({"source": lower.row + first, "target": lower.col + first})


def _rows(table: Any, delimiter: str = " ") -> bytes:
    options = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=delimiter, quoting_style="none"
    )
    return _written_by(lambda stream: pyarrow.csv.write_csv(table, stream, options))


def _edge_list(graph: Graph) -> bytes:
    return b"# source target\n" + _rows(_edge_table(graph, 0))


def _csv(graph: Graph) -> bytes:
    return b"source,target\n" + _rows(_edge_table(graph, 0), ",")


def _market(graph: Graph) -> bytes:
    header = f"%%MatrixMarket matrix coordinate pattern symmetric\n{graph.n} {graph.n} {graph.m}\n"
    return header.encode() + _rows(_edge_table(graph, 1))


def _dimacs(graph: Graph) -> bytes:
    table = _edge_table(graph, 1).add_column(0, "tag", pa.repeat("e", graph.m))
    return f"p edge {graph.n} {graph.m}\n".encode() + _rows(table)


def _gset(graph: Graph) -> bytes:
    table = _edge_table(graph, 1).append_column("weight", pa.repeat(1, graph.m))
    return f"{graph.n} {graph.m}\n".encode() + _rows(table)


def _metis(graph: Graph) -> bytes:
    indptr, indices, _ = adjacency_of(graph).pattern
    neighbors = pa.array(indices + np.int64(1)).cast(pa.string())
    lines = pc.binary_join(pa.LargeListArray.from_arrays(indptr, neighbors), " ")
    return "\n".join([f"{graph.n} {graph.m}", *lines.to_pylist(), ""]).encode()


def _npz(graph: Graph) -> bytes:
    return _written_by(
        lambda stream: sp.save_npz(stream, graph.to_scipy().astype(bool), compressed=False)
    )


def _parquet(graph: Graph) -> bytes:
    import pyarrow.parquet as pq

    return _written_by(lambda stream: pq.write_table(_edge_table(graph, 0), stream))


WRITERS: dict[str, Callable[[Graph], bytes]] = {
    "csv": _csv,
    "dimacs": _dimacs,
    "edgelist": _edge_list,
    "gset": _gset,
    "metis": _metis,
    "mtx": _market,
    "npz": _npz,
    "parquet": _parquet,
}

#: These list edges and nothing else, so they cannot hold an isolated vertex.
EDGES_ONLY = ("csv", "edgelist", "parquet")
