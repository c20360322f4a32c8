"""Whichever way a NetworkX graph's rows are read, they are those that NetworkX shows."""

import copy
import pickle
from collections import UserDict

import networkx as nx
import numpy as np
import pytest

from derand.gate import networkx_rows as reading
from derand.gate.networks import networkx_arcs

SHARED = {"weight": 2}


class Thin(nx.Graph):
    """The way that NetworkX's manual suggests to save memory."""

    def edge_attr_dict_factory(self):
        return SHARED


class Wrapped(nx.Graph):
    adjlist_inner_dict_factory = UserDict


def tangle(kind=nx.Graph, label=str):
    rng = np.random.default_rng(0)
    graph = kind()
    graph.add_nodes_from(map(label, rng.permutation(300).tolist()))
    for u, v in [*rng.integers(280, size=(900, 2)).tolist(), (3, 3), (299, 299)]:
        graph.add_edge(label(u), label(v), **({"weight": u + v} if u % 3 else {}))
    graph.remove_nodes_from(map(label, range(10, 30)))
    graph.remove_edges_from(list(graph.edges)[::7])
    return graph


def unshared(graph):
    """As a serialiser leaves it that knows nothing of shared objects."""
    for _, row in graph.adjacency():
        row.update({neighbor: dict(attributes) for neighbor, attributes in row.items()})
    return graph


def reordered(graph):
    graph._node = dict(reversed(graph._node.items()))
    return graph


PAIRED = {
    "text": tangle,
    "integers": lambda: tangle(label=int),
    "pairs": lambda: tangle(label=lambda v: (v, -v)),
    "multigraph": lambda: tangle(nx.MultiGraph),
    "pickled": lambda: pickle.loads(pickle.dumps(tangle())),
    "copied": lambda: copy.deepcopy(tangle()),
    "reordered": lambda: reordered(tangle()),
    "loops alone": lambda: nx.Graph([(v, v) for v in range(1023)]),
    "no edges": lambda: nx.empty_graph(3),
}
BY_KEYS = {
    "directed": lambda: tangle(nx.DiGraph),
    "rows of another type": lambda: tangle(Wrapped),
    "thin": lambda: Thin(nx.path_graph(9).edges),
    "thin loops": lambda: Thin([(0, 0), (1, 1)]),
    "view of thin loops": lambda: nx.graphviews.generic_graph_view(
        Thin([(0, 0), (1, 1)]), nx.Graph
    ),
    "subgraph": lambda: tangle().subgraph(map(str, range(100))),
    "undirected view": lambda: tangle(nx.DiGraph).to_undirected(as_view=True),
    "unshared": lambda: unshared(tangle()),
    "unshared edge": lambda: unshared(nx.path_graph(2)),
    "unshared with loops": lambda: unshared(nx.Graph([(0, 0), (0, 1), (1, 1)])),
    "empty": nx.Graph,
}
CASES = PAIRED | BY_KEYS


@pytest.mark.parametrize("name", CASES)
def test_rows(name, monkeypatch):
    graph = CASES[name]()
    if name in PAIRED:
        monkeypatch.delattr(reading, "_ends_by_keys")
    labels, indptr, indices, _ = reading.networkx_rows(graph)
    assert labels.tolist() == list(graph)
    for row, vertex in enumerate(graph):
        assert labels[indices[indptr[row] : indptr[row + 1]]].tolist() == list(graph[vertex])


@pytest.mark.parametrize("name", CASES)
def test_arcs_are_its_edges(name):
    graph = CASES[name]()
    arcs = networkx_arcs(graph)
    weights = arcs.weights() if arcs.weights().size else np.ones(arcs.sources.size)
    found = zip(arcs.labels[arcs.sources], arcs.labels[arcs.targets], weights, strict=True)
    expected = list(graph.edges(data="weight", default=1))
    if name == "reordered":
        assert {(frozenset(e[:2]), e[2]) for e in found} == {
            (frozenset(e[:2]), e[2]) for e in expected
        }
    else:
        assert list(found) == expected


def test_a_value_in_three_entries_pairs_nothing():
    graph = nx.cycle_graph(4)
    for _, row in graph.adjacency():
        row.update(dict.fromkeys(row, SHARED))
    assert reading.networkx_rows(graph).indices.tolist() == [1, 3, 0, 2, 1, 3, 2, 0]
