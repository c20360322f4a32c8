"""The public `Graph`."""

import os
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from derand.errors import InputError, extra_needed, warn
from derand.forks import cached_property
from derand.gate.arcs import Arcs, Origin, check_square, square_arcs
from derand.gate.columns import GROUPS, Wanted, refuse_columns
from derand.gate.doubts import About, Doubts, doubts_of_loops
from derand.gate.edges import Ends, edge_arcs, frame_arcs
from derand.gate.files import reading
from derand.gate.frames import Frame, is_frame
from derand.gate.groups import group_arcs
from derand.gate.keyed import checked_vertices, reals_by_label
from derand.gate.labels import frozen
from derand.gate.lookalikes import lookalikes
from derand.gate.matrices import is_matrix
from derand.gate.networks import is_network
from derand.gate.numbers import checked_count, checked_ids
from derand.gate.sets import set_incidences
from derand.gate.threshold import NO_THRESHOLD, Threshold
from derand.graphs.adjacency import CANCELLING, Adjacency, from_any_weights
from derand.graphs.adoption import adopt
from derand.graphs.csr import to_scipy
from derand.instances.set_system import SetSystem, incidences_of
from derand.parallel.typing import NO_FLOATS, Array, Floats

_NO_COLUMNS = Wanted()


def _built(arcs: Arcs, data: Any) -> Adjacency:
    for message in lookalikes(arcs.labels, were_typed=is_frame(data)):
        warn(message)
    return from_any_weights(arcs)


def _arcs_of(data: Any, relabel: bool, wanted: Wanted, threshold: Threshold) -> Arcs:
    if is_frame(data):
        return frame_arcs(Frame(data), Ends(relabel=relabel), wanted, threshold)
    refuse_columns(wanted, data)
    if isinstance(data, Graph):
        arcs = square_arcs(data.to_scipy(), data.labels, threshold)
        return arcs._replace(
            vertex_weights=lambda: NO_FLOATS if data.vertex_weights is None else data.vertex_weights
        )
    if is_matrix(data):
        check_square(data)
        labels = np.arange(checked_count(data.shape[0], "the matrix's size"))
        return square_arcs(data, labels, threshold)
    if is_network(data) or isinstance(data, Mapping):
        return edge_arcs(data, None, Ends(relabel=relabel)).passing(threshold)
    raise InputError(
        f"cannot make a graph of a {type(data).__name__}: pass a SciPy or NumPy matrix, a table, a "
        "dict of neighbours, or a graph of NetworkX, igraph, rustworkx or NetworKit; use "
        "Graph.from_edges for pairs, read_graph for a file"
    )


def _as_it_is(data: Any, assume_symmetric: bool, *, keeps_values: bool) -> Adjacency | None:
    """A `Graph` or a sorted symmetric matrix needs no list of arcs."""
    if isinstance(data, Graph):
        return adjacency_of(data)
    if not is_matrix(data):
        return None
    check_square(data)
    if (adopted := adopt(data, assume_symmetric, keeps_values=keeps_values)) is None:
        return None
    adjacency = Adjacency(adopted.pattern, unread=adopted)
    if not keeps_values and adjacency.nnz < data.nnz:
        adjacency.doubts = doubts_of_loops(data.diagonal())
    return adjacency


def _read(
    data: Any,
    wanted: Wanted,
    threshold: Threshold,
    *,
    assume_symmetric: bool = False,
    relabel: bool = False,
    keeps_values: bool = False,
) -> Adjacency:
    is_whole = wanted == _NO_COLUMNS and not threshold
    if is_whole and (found := _as_it_is(data, assume_symmetric, keeps_values=keeps_values)):
        return found
    return _built(_arcs_of(data, relabel, wanted, threshold), data)


def _with_sound_weights(adjacency: Adjacency) -> Adjacency:
    rows = adjacency.weighted
    if adjacency.weights_cancel:
        warn(CANCELLING)
    return adjacency.with_rows(rows)


class Graph:
    """A simple undirected graph, checked once and ready for any number of solves.

    Loops are ignored. An entry in either direction is an edge, and so is a stored zero. Repeats
    in one direction add their weights; where both directions are given, their mean is the weight.
    The caller's arrays are never changed.

    Parameters
    ----------
    data
        A square SciPy sparse matrix or NumPy array; a graph of NetworkX, igraph, rustworkx or
        NetworKit; a dict of each vertex's neighbours; or a pandas, Polars or Arrow table. A table
        has a row for each edge, with columns such as ``source``, ``target`` and ``weight``, or is a
        labelled square matrix. A row may also have a list of targets, or none.
    assume_symmetric
        Use a sorted CSR matrix without a diagonal in place. It must then not be changed while the
        graph is in use, and its values are not checked for symmetry.
    relabel
        Take the integers in a table of edges as labels, as files do, and not as vertex numbers.
    weighted
        With `False`, every edge weighs 1, whatever `data` says.
    source, target, weight
        A table's columns, by heading or by position from 1, where its headings do not tell.
    at_least, at_most
        Keep only the edges whose value passes, with that value for their weight. In a dense
        matrix 0 is then a value like any other. What is missing never passes. All vertices stay.

    Raises
    ------
    InputError
        If the matrix is not square, an index is out of range, or a weight is not finite.

    Examples
    --------
    >>> Graph(np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]]))
    Graph(n=3, m=2)
    >>> Graph.from_edges([("b", "c"), ("a", "b")]).labels.tolist()
    ['a', 'b', 'c']
    >>> Graph({"a": {"b": 0.9, "c": 0.2}}, at_least=0.8)
    Graph(n=3, m=1)
    """

    _adjacency: Adjacency

    def __init__(
        self,
        data: Any,
        *,
        assume_symmetric: bool = False,
        relabel: bool = False,
        weighted: bool = True,
        source: str | int | None = None,
        target: str | int | None = None,
        weight: str | int | None = None,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        wanted, threshold = Wanted(source, target, weight), Threshold(at_least, at_most)
        found = _read(data, wanted, threshold, assume_symmetric=assume_symmetric, relabel=relabel)
        if weighted:
            self._adjacency = _with_sound_weights(found)
        else:
            self._adjacency = found.with_rows(found.pattern).without_doubts(
                About.ENTRIES | About.WEIGHTS
            )

    @classmethod
    def _of(cls, adjacency: Adjacency) -> Self:
        graph = cls.__new__(cls)
        graph._adjacency = adjacency
        return graph

    @classmethod
    def from_edges(
        cls, edges: Any, *, n: int | None = None, weights: Any = None, relabel: bool = False
    ) -> Self:
        """A graph from an (m, 2) array, pairs of labels, a dict of weights by pair, or a table.

        Integers are vertex numbers, from 0 up to `n`, which defaults to the largest plus one; with
        `relabel` they are labels. Labels are numbered in sorted order, or as they first appear if
        they do not compare. `weights` go in the order of the edges, or by pair, or by a frame's
        index. Without them, every edge weighs 1, however often it is listed.

        >>> Graph.from_edges([(2**63, 101), (101, 7)], relabel=True).labels.tolist()
        [7, 101, 9223372036854775808]
        """
        ends = Ends(None if n is None else checked_count(n, "n"), relabel)
        arcs = edge_arcs(edges, weights, ends)
        if weights is None:
            return cls._of(_with_sound_weights(_built(arcs, edges)))
        # Whoever gives the weights apart from the edges has said which of the two is which.
        arcs = arcs._replace(origin=arcs.origin and Origin(arcs.origin.names))
        return cls._of(_with_sound_weights(_built(arcs, edges)).without_doubts(About.ENTRIES))

    @classmethod
    def from_groups(cls, data: Any, by: str | int | None = None) -> Self:
        """The graph in which two items conflict if they are in one group.

        An edge weighs the number of groups that both its ends are in, and `vertex_weights` has the
        number of each item's groups. An item that shares no group is an isolated vertex.

        Parameters
        ----------
        data
            A table of two columns, such as one of students and their exams; or the groups as
            collections, in any form that `SetSystem` takes.
        by
            The table's column of groups, by heading or by position from 1. The default is the
            first.

        Raises
        ------
        InputError
            If the pairs would not fit into memory. `color_columns` colours the items without them.

        Examples
        --------
        >>> exams = Graph.from_groups({"Ann": ["art", "law"], "Bo": ["art", "law", "maths"]})
        >>> exams, exams.vertex_weights.tolist()
        (Graph(n=3, m=3), [2.0, 2.0, 1.0])
        """
        if isinstance(data, SetSystem):
            refuse_columns(Wanted(by), data)
            groups = incidences_of(data)
        else:
            groups = set_incidences(data, Wanted(by), NO_THRESHOLD, GROUPS)
        return cls._of(_built(group_arcs(groups, NO_THRESHOLD), data))

    @staticmethod
    def from_dask(edges: Any, n: int | None = None, *, relabel: bool = False) -> "Graph":
        """A graph whose rows are shuffled onto the workers of the current Dask client, and stay.

        `edges` is a Dask data frame with the columns ``source`` and ``target``, in any order, with
        repeats and loops. Other columns are ignored. As in `from_edges`, integers are vertex
        numbers, or with `relabel` labels, and text is labels. `edges` may also name Parquet files
        or a folder, by a path, a URL that fsspec knows or a pattern such as
        ``s3://pairs/*.parquet``. They are read as `read_graph` would, with their ids for labels.

        `maximal_independent_set`, `color` and `maximal_matching` take the graph, and answer as they
        would in memory.
        """
        with extra_needed("dask"):
            from derand.cluster.adjacency import ShardedAdjacency
            from derand.cluster.partitions import frame_partitions, parquet_partitions

        n = None if n is None else checked_count(n, "n")
        if not isinstance(edges, str | os.PathLike):
            return Graph._of(ShardedAdjacency.of_edges(frame_partitions(edges), n, relabel))
        with reading(edges):
            parts = parquet_partitions(edges, Wanted()).partitions
            return Graph._of(ShardedAdjacency.of_edges(parts, n, True))

    @property
    def _doubts(self) -> Doubts:
        return self._adjacency.doubts

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._adjacency.n

    @property
    def m(self) -> int:
        """The number of edges."""
        return self._adjacency.nnz // 2

    @cached_property
    def labels(self) -> Array:
        """Each vertex's label; its own number, unless the input had labels."""
        given = self._adjacency.labels
        return frozen(np.arange(self.n) if given is None else given)

    @property
    def vertex_weights(self) -> Floats | None:
        """The weights that a file or a NetworkX or igraph graph gave its vertices, or `None`.

        A solve uses them only if they are passed to it. If they are no numbers, this raises.
        """
        weights = self._adjacency.vertex_weights
        if isinstance(weights, str):
            raise InputError(weights)
        return frozen(weights) if weights.size else None

    def to_scipy(self) -> Any:
        """A new symmetric `csr_array`, with weight 1 where none was given."""
        return to_scipy(self._adjacency.weighted, self.n)

    def subgraph(self, vertices: Any) -> Self:
        """The subgraph on `vertices`: a NumPy array of numbers, a mask, or a list of labels."""
        ids = checked_vertices(vertices, self.labels, "vertices")
        return self._of(self._adjacency.subgraph(ids))

    def split(self, parts: Any) -> dict[int, Self]:
        """The subgraph on each part, given each vertex's part number, in order or by label."""
        parts = checked_ids(reals_by_label(parts, self.labels, "parts"), "parts")
        return {part: self._of(piece) for part, piece in self._adjacency.split(parts).items()}

    def __repr__(self) -> str:
        return f"Graph({self._adjacency.sizes()})"


def adjacency_of(graph: Graph) -> Adjacency:
    """The way in, for the rest of derand."""
    return graph._adjacency


def graph_of(adjacency: Adjacency) -> Graph:
    """The way out."""
    return Graph._of(adjacency)


def any_weights(data: Any) -> Graph:
    """`Graph(data)` for a problem that uses no weights. Bad ones fail only when asked for."""
    return (
        data
        if isinstance(data, Graph)
        else graph_of(_read(data, _NO_COLUMNS, NO_THRESHOLD, keeps_values=True))
    )


def pattern_of(graph: Graph) -> Any:
    """A `csr_array` with a 1 for each edge, for the verifiers."""
    return to_scipy(adjacency_of(graph).pattern, graph.n)
