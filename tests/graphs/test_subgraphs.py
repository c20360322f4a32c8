import numpy as np
import pytest
from hypothesis import given
from zoo import UNSIGNED, grains, graphs, seeds

from derand import Graph, InputError, generators
from derand.graphs.subgraphs import split
from derand.instances.graph import adjacency_of
from derand.parallel.meter import metered, task_size


@given(graphs(UNSIGNED), seeds, grains)
def test_selection_and_splitting_match_scipy(graph, seed, grain):
    parts, dense = np.random.default_rng(seed).integers(4, size=graph.n), graph.to_scipy().toarray()
    with task_size(grain):
        pieces, first = graph.split(parts), graph.subgraph(parts == 0)
    assert set(pieces) == set(parts.tolist())
    for part, piece in [*pieces.items(), (0, first)]:
        ids = np.flatnonzero(parts == part)
        assert np.array_equal(piece.labels, ids)
        assert np.array_equal(piece.to_scipy().toarray(), dense[np.ix_(ids, ids)])


def test_splitting_work_does_not_grow_with_the_parts(rng):
    csr, work = adjacency_of(generators.random(20_000)).weighted, []
    for count in (2, 64):
        with metered() as meter:
            split(csr, rng.integers(count, size=csr.n).astype(np.int32), count)
        work.append(meter.work)
    assert work[1] <= work[0] <= 4 * (csr.n + csr.nnz)


def test_subgraph_keeps_labels_and_checks_ids():
    graph = Graph.from_edges([("a", "b"), ("b", "c")])
    assert graph.subgraph(["c", "b"]).labels.tolist() == ["b", "c"]
    with pytest.raises(InputError, match="below 3"):
        graph.subgraph(np.array([3]))


def test_generators_have_their_shapes():
    def degrees(graph):
        return np.diff(graph.to_scipy().indptr)

    assert degrees(generators.path(4)).tolist() == [1, 2, 2, 1]
    assert degrees(generators.star(4)).tolist() == [3, 1, 1, 1]
    assert degrees(generators.clique(4)).tolist() == [3, 3, 3, 3]
    assert degrees(generators.mesh(3))[13] == 14
    assert degrees(generators.rmat(4096)).max() > 10 * degrees(generators.random(4096)).max()


@pytest.mark.parametrize("make", [generators.random, generators.rmat])
def test_a_seed_fixes_a_generated_graph(make):
    first, again, other = (make(500, seed=seed).to_scipy() for seed in (1, 1, 2))
    assert (first != again).nnz == 0 < (first != other).nnz
