"""The graphs of NetworkX, igraph, rustworkx and NetworKit. None of those is imported here."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from derand.gate.arcs import Arcs, no_weights
from derand.gate.labels import distinct_labels, ids_of, label_array
from derand.gate.numbers import checked_reals
from derand.parallel.typing import NO_FLOATS, Array, Floats, Ids, Offsets

#: Integer labels go through a table if it is at most this much longer than they are many.
_TABLE_FACTOR = 4


def listed_weights(weights: Sequence[Any]) -> Floats:
    """An attribute of each edge or vertex, or `None` where it has none, and so weighs 1."""
    if all(weight is None for weight in weights):
        return NO_FLOATS
    return checked_reals([1 if w is None else w for w in weights], "weights", len(weights))


def _columns(edges: Any) -> tuple[Any, ...]:
    return tuple(zip(*edges, strict=True)) or ((), (), ())


def _ids_of_neighbors(labels: Array, rows: list[Any], count: int) -> Ids:
    """NumPy reads Python's integers several times faster than a dict looks them up."""
    if (
        set(map(type, labels)) == {int}
        and 0 <= labels.min() <= labels.max() < _TABLE_FACTOR * labels.size
    ):
        id_of = np.empty(labels.max() + 1, np.int32)
        id_of[labels.astype(np.intp)] = np.arange(labels.size)
        with suppress(TypeError, ValueError):  # a key may be anything that equals its vertex
            return id_of[np.fromiter(chain.from_iterable(rows), np.intp, count)]
    numbers = dict(zip(labels.tolist(), range(labels.size), strict=True))
    neighbors = list(chain.from_iterable(rows))
    # One call for all lookups lets their cache misses overlap. It gives a tuple only for several.
    found = itemgetter(*neighbors)(numbers) if count > 1 else map(numbers.__getitem__, neighbors)
    return np.fromiter(found, np.int32, count)


def networkx_pattern(graph: Any) -> tuple[Array, Offsets, Ids]:
    """The labels in the graph's own order, and its adjacency as unsorted rows, loops included."""
    labels = np.fromiter(map(itemgetter(0), graph.adjacency()), object, len(graph))
    rows = list(map(itemgetter(1), graph.adjacency()))
    indptr = np.append(0, np.fromiter(map(len, rows), np.int64, len(rows)).cumsum())
    return labels, indptr, _ids_of_neighbors(labels, rows, int(indptr[-1]))


def networkx_arcs(graph: Any) -> Arcs:
    """The vertices keep the graph's own order."""
    labels = label_array(graph)
    sources, targets, weights = _columns(graph.edges(data="weight"))
    ends = ids_of(sources + targets, labels, "vertex").reshape(2, -1)
    own = [weight for _, weight in graph.nodes(data="weight")]
    readers = partial(listed_weights, weights), partial(listed_weights, own)
    return Arcs(labels, ends[0], ends[1], *readers)


def _igraph_arcs(graph: Any) -> Arcs:
    labels: Array = np.arange(graph.vcount())
    if "name" in graph.vs.attributes():
        labels = distinct_labels(graph.vs["name"], "the vertices' names")
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    has_weights = "weight" in graph.es.attributes()
    weights = partial(listed_weights, graph.es["weight"]) if has_weights else no_weights
    own = graph.vs["weight"] if "weight" in graph.vs.attributes() else ()
    return Arcs(labels, ends[:, 0], ends[:, 1], weights, partial(listed_weights, own))


def _indexed_arcs(indices: Any, sources: Any, targets: Any, weights: Sequence[Any]) -> Arcs:
    """A removed vertex leaves a gap among the indices, so they are labels and not numbers."""
    labels = np.sort(np.fromiter(indices, np.int64))
    ends = np.searchsorted(labels, np.array([sources, targets], np.int64)).astype(np.int32)
    return Arcs(labels, ends[0], ends[1], partial(listed_weights, weights))


def _weight_in(payload: Any) -> Any:
    if isinstance(payload, Mapping):
        return payload.get("weight")
    return payload if isinstance(payload, numbers.Number) else getattr(payload, "weight", None)


def _rustworkx_arcs(graph: Any) -> Arcs:
    sources, targets, payloads = _columns(graph.weighted_edge_list())
    return _indexed_arcs(graph.node_indices(), sources, targets, list(map(_weight_in, payloads)))


def _networkit_arcs(graph: Any) -> Arcs:
    sources, targets, weights = _columns(graph.iterEdgesWeights())
    return _indexed_arcs(graph.iterNodes(), sources, targets, weights if graph.isWeighted() else ())


#: Each library's graphs are known by a member that the earlier ones lack.
_READERS: dict[str, Callable[[Any], Arcs]] = {
    "get_edgelist": _igraph_arcs,
    "weighted_edge_list": _rustworkx_arcs,
    "iterEdgesWeights": _networkit_arcs,
    "adj": networkx_arcs,
}


def is_network(data: Any) -> bool:
    return any(hasattr(type(data), method) for method in _READERS)


def network_arcs(graph: Any) -> Arcs:
    return next(read for method, read in _READERS.items() if hasattr(type(graph), method))(graph)
