"""The public `Graph`."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError, extra_needed
from derand.graphs import subgraphs
from derand.graphs.checks import checked_count, checked_ids, checked_reals, checked_vertices
from derand.graphs.csr import Csr
from derand.graphs.frames import frame_columns, is_frame, is_numeric, is_text, number_text
from derand.graphs.labels import are_numbers, frozen, ids_of, label_array, number_labels
from derand.graphs.symmetric import from_arcs, from_matrix
from derand.parallel.typing import MAX_ID, NO_FLOATS, Array, Floats, Ids


class Graph:
    """A simple undirected graph, checked once and ready for any number of solves.

    Loops are ignored. An entry in either direction is an edge, and so is a stored zero. Repeats
    in one direction add their weights; where both directions are given, their mean is the weight.
    The caller's arrays are never changed.

    Parameters
    ----------
    data
        A square SciPy sparse matrix or NumPy array, a NetworkX graph of any kind, or a pandas,
        Polars or Arrow table of edges with columns such as ``source``, ``target`` and ``weight``.
    assume_symmetric
        Skip the exact symmetry check. A sorted CSR matrix without a diagonal is then used in
        place, and must not be changed while the graph is in use.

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
    """

    _csr: Csr
    _labels: Array | None

    def __init__(self, data: Any, *, assume_symmetric: bool = False) -> None:
        if isinstance(data, Graph):
            self._csr, self._labels = data._csr, data._labels
        elif sp.issparse(data) or isinstance(data, np.ndarray):
            self._csr, self._labels = from_matrix(data, assume_symmetric), None
        elif is_frame(data):
            self._csr, self._labels = _from_columns(*frame_columns(data), None)
        elif hasattr(data, "adj") and hasattr(data, "edges"):
            self._labels, sources, targets, weights = networkx_arcs(data)
            self._csr = from_arcs(len(data), sources, targets, weights)
        else:
            raise InputError(
                f"cannot make a graph of a {type(data).__name__}: pass a SciPy or NumPy matrix, a "
                "NetworkX graph or a table; use Graph.from_edges for pairs, read_graph for a file"
            )

    @classmethod
    def _of(cls, csr: Csr, labels: Array | None = None) -> Self:
        graph = cls.__new__(cls)
        graph._csr, graph._labels = csr, labels
        return graph

    @classmethod
    def from_edges(cls, edges: Any, *, n: int | None = None, weights: Any = None) -> Self:
        """A graph from an (m, 2) array, or from pairs of hashable labels.

        Numbers are vertex ids, from 0 up to `n`, which defaults to the largest id plus one. Other
        labels are numbered in sorted order, or as they first appear if they do not compare.
        Without `weights`, every edge weighs 1, however often it is listed.
        """
        n = None if n is None else checked_count(n, "n")
        if is_frame(edges):
            sources, targets, listed = frame_columns(edges)
            return cls._of(
                *_from_columns(sources, targets, listed if weights is None else weights, n)
            )
        return cls._of(*_from_ends(*_number_ends(_flatten(edges), n), weights, n))

    @staticmethod
    def from_dask(edges: Any, n: int | None = None) -> "Graph":
        """A graph whose rows are shuffled onto the workers of the current Dask client, and stay.

        `edges` is a Dask data frame with the integer columns ``source`` and ``target``, in any
        order, with repeats and loops. Other columns are ignored. `maximal_independent_set`,
        `color` and `maximal_matching` take the graph, and answer as they would in memory.
        """
        with extra_needed("dask"):
            from derand.integrations.cluster.graph import ShardedGraph

        return ShardedGraph(edges, n)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._csr.n

    @property
    def m(self) -> int:
        """The number of edges."""
        return self._csr.nnz // 2

    @cached_property
    def labels(self) -> Array:
        """Each vertex's label; its own number, unless the input had labels."""
        return frozen(np.arange(self.n) if self._labels is None else self._labels)

    def to_scipy(self) -> Any:
        """A new symmetric `csr_array`, with weight 1 where none was given."""
        return to_scipy(self._csr, self.n)

    def subgraph(self, vertices: Any) -> Self:
        """The subgraph on `vertices`: an array of numbers, a mask, or a list of labels."""
        ids = checked_vertices(vertices, self.labels, "vertices")
        return self._of(subgraphs.induced(self._csr, ids), self.labels[ids])

    def split(self, parts: Any) -> dict[int, Self]:
        """The subgraph on each part, where vertex `v` is in part number `parts[v]`."""
        parts = checked_ids(checked_reals(parts, "parts", self.n), "parts")
        pieces = subgraphs.split(self._csr, parts, int(parts.max(initial=0)) + 1)
        return {part: self._of(graph, self.labels[ids]) for part, (graph, ids) in pieces.items()}

    def _check(self, verifier: Callable[..., None], *answer: Any) -> None:
        """Run one of the verifiers that can take the rows in blocks."""
        verifier(self.to_scipy(), *answer, labels=self._labels)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"


def to_scipy(matrix: Csr, columns: int) -> Any:
    weights = matrix.weights.copy() if matrix.weights.size else np.ones(matrix.nnz)
    indptr = matrix.indptr.astype(np.int32 if matrix.nnz <= MAX_ID else np.int64)
    return sp.csr_array((weights, matrix.indices.copy(), indptr), shape=(matrix.n, columns))


def _flatten(edges: Any) -> Array | list[Any]:
    """The ends of the edges, in pairs: an (m, 2) array if they are numbers, else a flat list."""
    if isinstance(edges, np.ndarray):
        if edges.size and (edges.ndim != 2 or edges.shape[1] != 2):
            raise InputError(f"edges must have the shape (m, 2), not {edges.shape}")
        if edges.dtype.kind in "biuf":
            return np.asarray(edges).reshape(-1, 2)
        return edges.ravel().tolist()
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"edges must be pairs of vertices, not a {type(edges).__name__}")
    pairs = list(edges)
    kinds = set(map(type, pairs))
    if any(kind in (str, bytes) or not hasattr(kind, "__len__") for kind in kinds) or set(
        map(len, pairs)
    ) - {2}:
        raise InputError("each edge must be a pair of vertices; pass weights with weights=")
    return list(chain.from_iterable(pairs))


def _number_ends(ends: Array | list[Any], n: int | None) -> tuple[Ids, Array | None]:
    if isinstance(ends, np.ndarray) or are_numbers(ends):
        pairs = np.asarray(ends).reshape(-1, 2)
        return checked_ids(pairs, "edges", MAX_ID if n is None else n), None
    ids, labels = number_labels(ends, "the vertices")
    return ids.reshape(-1, 2), labels


def _from_ends(
    ends: Ids, labels: Array | None, weights: Any, n: int | None
) -> tuple[Csr, Array | None]:
    if labels is not None and n not in (None, labels.size):
        raise InputError(f"n is {n}, but the edges have {labels.size} labels; n is for integer ids")
    n = int(ends.max(initial=-1)) + 1 if n is None else n
    reals: Floats = NO_FLOATS if weights is None else checked_reals(weights, "weights", len(ends))
    return from_arcs(n, ends[:, 0], ends[:, 1], reals), labels


def _from_columns(
    sources: Any, targets: Any, weights: Any, n: int | None
) -> tuple[Csr, Array | None]:
    if is_text(sources) and is_text(targets):
        ids, labels = number_text(sources, targets)
        return _from_ends(ids.reshape(2, -1).T, labels, weights, n)
    if is_numeric(sources) and is_numeric(targets):
        ends: Array | list[Any] = np.column_stack([sources, targets])
    else:
        lists = [
            ends if isinstance(ends, list) else ends.to_pylist() for ends in (sources, targets)
        ]
        ends = list(chain.from_iterable(zip(*lists, strict=True)))
    return _from_ends(*_number_ends(ends, n), weights, n)


def networkx_arcs(
    graph: Any, key: str = "weight", default: float = 1
) -> tuple[Array, Ids, Ids, Floats]:
    """The labels in the graph's own order, and the edges. One without a weight gets `default`."""
    labels = label_array(graph)
    sources, targets, weights = tuple(zip(*graph.edges(data=key), strict=True)) or ((), (), ())
    reals = NO_FLOATS
    if weights.count(None) < len(weights) or default != 1:
        reals = checked_reals(
            [default if w is None else w for w in weights], "weights", len(weights)
        )
    ends = ids_of(sources + targets, labels, "vertex").reshape(2, -1)
    return labels, ends[0], ends[1], reals
