"""The public `Graph`."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from derand.errors import InputError, extra_needed, warn
from derand.gate.arcs import Arcs, check_square, square_arcs
from derand.gate.edges import Ends, edge_arcs
from derand.gate.frames import is_frame
from derand.gate.keyed import checked_vertices, reals_by_label
from derand.gate.labels import frozen
from derand.gate.matrices import is_matrix
from derand.gate.networks import is_network
from derand.gate.numbers import checked_count, checked_ids
from derand.graphs import subgraphs
from derand.graphs.csr import Csr
from derand.graphs.symmetric import adopt, from_arcs
from derand.parallel.typing import MAX_ID, Array

_WITHOUT_WEIGHTS = "to leave the weights out, pass weighted=False (--unweighted)"

CANCELLING = (
    "on most edges the two directions have opposite weights, as in a skew-symmetric matrix, and "
    "these cancel to 0; to keep them, give only one triangle or the absolute values"
)


class Built(NamedTuple):
    """A graph's rows and labels, and what there is to say about its weights."""

    csr: Csr
    labels: Array | None = None
    #: Why the weights could not be read. The rows then have none.
    weight_fault: str = ""
    weights_cancel: bool = False


def build(arcs: Arcs) -> Built:
    """Never fails for the weights."""
    labels, sources, targets, read_weights = arcs
    try:
        weights = read_weights()
        csr = from_arcs(labels.size, sources, targets, weights)
    except InputError as fault:
        return Built(from_arcs(labels.size, sources, targets), labels, str(fault))
    zero_edges = np.count_nonzero(csr.weights == 0) // 2
    cancelled = zero_edges and zero_edges - np.count_nonzero(weights[sources != targets] == 0)
    return Built(csr, labels, weights_cancel=bool(4 * cancelled > csr.nnz))


def _build_any(data: Any, assume_symmetric: bool = False, relabel: bool = False) -> Built:
    if isinstance(data, Graph):
        return Built(data._csr, data._labels, data._weight_fault)
    if is_matrix(data):
        check_square(data)
        if (csr := adopt(data, assume_symmetric)) is not None:
            return Built(csr)
        return build(
            square_arcs(data, np.arange(checked_count(data.shape[0], "the matrix's size")))
        )
    if is_frame(data) or is_network(data):
        return build(edge_arcs(data, None, Ends(relabel=relabel)))
    raise InputError(
        f"cannot make a graph of a {type(data).__name__}: pass a SciPy or NumPy matrix, a table, "
        "or a graph of NetworkX, igraph, rustworkx or NetworKit; use Graph.from_edges for pairs, "
        "read_graph for a file"
    )


def with_sound_weights(built: Built, weighted: bool = True) -> Built:
    """For those who will use the weights, or else have asked to leave them out."""
    if not weighted:
        return Built(built.csr.pattern(), built.labels)
    if built.weight_fault:
        raise InputError(f"{built.weight_fault}; {_WITHOUT_WEIGHTS}")
    if built.weights_cancel:
        warn(CANCELLING)
    return built


class Graph:
    """A simple undirected graph, checked once and ready for any number of solves.

    Loops are ignored. An entry in either direction is an edge, and so is a stored zero. Repeats
    in one direction add their weights; where both directions are given, their mean is the weight.
    The caller's arrays are never changed.

    Parameters
    ----------
    data
        A square SciPy sparse matrix or NumPy array; a graph of NetworkX, igraph, rustworkx or
        NetworKit; or a pandas, Polars or Arrow table. A table has a row for each edge, with
        columns such as ``source``, ``target`` and ``weight``, or is a labelled square matrix.
    assume_symmetric
        Skip the exact symmetry check. A sorted CSR matrix without a diagonal is then used in
        place, and must not be changed while the graph is in use.
    relabel
        Take the integers in a table of edges as labels, as files do, and not as vertex numbers.
    weighted
        With `False`, every edge weighs 1, whatever `data` says.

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
    _weight_fault: str = ""

    def __init__(
        self,
        data: Any,
        *,
        assume_symmetric: bool = False,
        relabel: bool = False,
        weighted: bool = True,
    ) -> None:
        built = with_sound_weights(_build_any(data, assume_symmetric, relabel), weighted)
        self._csr, self._labels = built.csr, built.labels

    @classmethod
    def _of(cls, built: Built) -> Self:
        graph = cls.__new__(cls)
        graph._csr, graph._labels, graph._weight_fault, _ = built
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
        return cls._of(with_sound_weights(build(edge_arcs(edges, weights, ends))))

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
        return to_scipy(with_sound_weights(_build_any(self)).csr, self.n)

    def subgraph(self, vertices: Any) -> Self:
        """The subgraph on `vertices`: a NumPy array of numbers, a mask, or a list of labels."""
        ids = checked_vertices(vertices, self.labels, "vertices")
        return self._part(subgraphs.induced(self._csr, ids), ids)

    def split(self, parts: Any) -> dict[int, Self]:
        """The subgraph on each part, given each vertex's part number, in order or by label."""
        parts = checked_ids(reals_by_label(parts, self.labels, "parts"), "parts")
        pieces = subgraphs.split(self._csr, parts, int(parts.max(initial=0)) + 1)
        return {part: self._part(csr, ids) for part, (csr, ids) in pieces.items()}

    def _part(self, csr: Csr, ids: Array) -> Self:
        return self._of(Built(csr, self.labels[ids], self._weight_fault))

    def _check(self, verifier: Callable[..., None], *answer: Any) -> None:
        """Run one of the verifiers that can take the rows in blocks."""
        verifier(pattern_of(self), *answer, labels=self._labels)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"


def any_weights(data: Any) -> Graph:
    """`Graph(data)` for a problem that uses no weights. Bad ones fail only when asked for."""
    return Graph._of(_build_any(data))


def pattern_of(graph: Graph) -> Any:
    """A `csr_array` with a 1 for each edge."""
    return to_scipy(graph._csr.pattern(), graph.n)


def to_scipy(matrix: Csr, columns: int) -> Any:
    weights = matrix.weights.copy() if matrix.weights.size else np.ones(matrix.nnz)
    indptr = matrix.indptr.astype(np.int32 if matrix.nnz <= MAX_ID else np.int64)
    return sp.csr_array((weights, matrix.indices.copy(), indptr), shape=(matrix.n, columns))
