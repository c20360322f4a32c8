"""Reading a graph from a file in any format."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from derand.errors import InputError
from derand.graphs.graph import Graph
from derand.graphs.symmetric import from_arcs
from derand.io.arcs import Arcs, ReadOptions
from derand.io.detect import detect_graph_format
from derand.io.dimacs import read_dimacs
from derand.io.edge_list import read_edge_list
from derand.io.gset import read_gset
from derand.io.markup import read_gml, read_graphml
from derand.io.matrices import read_market, read_npz
from derand.io.metis import read_metis
from derand.io.pajek import read_pajek
from derand.io.parquet import read_parquet
from derand.io.source import PathLike, Source, reading

_COLUMNS = ("source", "target", "weight")

#: Each format's reader, and the options that mean something to it.
READERS: dict[str, tuple[Callable[[Source, ReadOptions], Arcs], tuple[str, ...]]] = {
    "dimacs": (read_dimacs, ()),
    "edgelist": (read_edge_list, (*_COLUMNS, "header", "bipartite")),
    "gml": (read_gml, ("weight",)),
    "graphml": (read_graphml, ("weight",)),
    "gset": (read_gset, ()),
    "metis": (read_metis, ()),
    "mtx": (read_market, ("bipartite",)),
    "npz": (read_npz, ("bipartite",)),
    "pajek": (read_pajek, ()),
    "parquet": (read_parquet, _COLUMNS),
}

_ALIASES = dict.fromkeys(("csv", "tsv", "snap", "konect"), "edgelist") | {"matrix-market": "mtx"}


class GraphFile(NamedTuple):
    graph: Graph
    format: str
    loops: int
    #: Entries, in either direction, that named an edge again.
    repeats: int


def known_format(name: str, formats: Collection[str], aliases: dict[str, str] = _ALIASES) -> str:
    format = aliases.get(str(name).lower(), str(name).lower())
    if format not in formats:
        raise InputError(f"the format must be one of {', '.join(formats)}, not {name!r}")
    return format


def refuse_idle_options(options: ReadOptions, meaningful: tuple[str, ...], format: str) -> None:
    for name, value in options._asdict().items():
        if value != ReadOptions._field_defaults[name] and name not in meaningful:
            raise InputError(f"the option {name} does not apply to the format {format}")


def load_graph(source: Source, format: str | None, options: ReadOptions) -> GraphFile:
    format = detect_graph_format(source) if format is None else known_format(format, READERS)
    reader, meaningful = READERS[format]
    refuse_idle_options(options, meaningful, format)
    labels, sources, targets, weights = reader(source, options)
    source.release()
    graph = Graph._of(from_arcs(labels.size, sources, targets, weights), labels)
    loops = int(np.count_nonzero(sources == targets))
    return GraphFile(graph, format, loops, sources.size - loops - graph.m)


def read_graph(
    path: PathLike,
    *,
    format: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    bipartite: bool = False,
    encoding: str | None = None,
) -> Graph:
    """Read a graph. Its `labels` are the file's own names or numbers for the vertices.

    Parameters
    ----------
    path
        A file, plain or compressed with gzip, bzip2 or xz; ``"-"`` for standard input; or a
        folder of Parquet files.
    format
        One of ``edgelist`` (which covers CSV, SNAP and KONECT), ``mtx``, ``metis``, ``dimacs``,
        ``gset``, ``pajek``, ``gml``, ``graphml``, ``npz`` and ``parquet``. By default it is
        detected.
    source, target, weight
        Columns of a table, by heading or by position from 1. In GML and GraphML, `weight` names
        an attribute.
    header
        Whether a table has a row of headings, if that cannot be told.
    bipartite
        Take rows and columns of a matrix, or the two columns of an edge list, as different
        vertices, labelled ``r1``, ``c1`` and so on.
    encoding
        Of text that is neither UTF-8, UTF-16 nor Windows-1252.

    Raises
    ------
    InputError
        Naming the file, the line where there is one, and the cause.

    Warns
    -----
    InputWarning
        If a line was skipped, or something had to be guessed.
    """
    with reading(path):
        options = ReadOptions(source, target, weight, header, bipartite)
        return load_graph(Source(path, encoding), format, options).graph
