"""Other libraries. Each gets the graph in its own form first, which is not timed."""

import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import igraph
import networkit
import numpy as np
import pyamg.graph
import rustworkx
import scipy.sparse as sp
import sequential
from ortools.set_cover.python import set_cover as ortools

import derand
from derand.io.writers import WRITERS


class Peer(NamedTuple):
    problem: str
    name: str
    run: Callable[[], Any]
    #: Turns what `run` returned into the array that derand's verifier takes.
    answer: Callable[[Any], Any] = np.asarray
    #: Sets the number of threads, if it has any.
    set_threads: Callable[[int], None] | None = None


def _sequential(matrix: Any, closed: Any) -> Iterator[Peer]:
    arrays, natural = (matrix.indptr, matrix.indices), np.arange(matrix.shape[0])
    name = "sequential Numba"

    def largest_first() -> np.ndarray:
        degrees = np.diff(matrix.indptr).clip(max=2**16 - 1).astype(np.uint16)  # a radix sort
        return sequential.coloring(*arrays, np.argsort(~degrees, kind="stable"))

    yield Peer("mis", name, lambda: sequential.independent_set(*arrays, natural))
    yield Peer("color", name, lambda: sequential.coloring(*arrays, natural))
    yield Peer("color", f"{name}, largest first", largest_first)
    yield Peer("match", name, lambda: sequential.matching(*arrays))
    yield Peer(
        "cover", name, lambda: sequential.set_cover(closed.indptr, closed.indices, natural.size)
    )


def _pyamg(matrix: Any) -> Iterator[Peer]:
    yield Peer("mis", "PyAMG", lambda: pyamg.graph.maximal_independent_set(matrix), np.flatnonzero)
    yield Peer("color", "PyAMG", lambda: pyamg.graph.vertex_coloring(matrix))


def _networkit(n: int, edges: np.ndarray) -> Iterator[Peer]:
    graph = networkit.Graph(n)
    graph.addEdges(tuple(edges.T.astype(np.uint64, order="C")))

    def suitor() -> Any:
        matcher = networkit.matching.SuitorMatcher(graph, sortSuitor=False)
        matcher.run()
        return matcher.getMatching()

    def mates(matching: Any) -> np.ndarray:
        return np.array(matching.getVector(), np.uint64).view(np.int64)

    def luby() -> Any:
        return networkit.independentset.Luby().run(graph)

    yield Peer("mis", "NetworKit Luby", luby, np.flatnonzero, networkit.setNumberOfThreads)
    yield Peer("match", "NetworKit Suitor", suitor, mates)


def _igraph_and_rustworkx(n: int, edges: np.ndarray) -> Iterator[Peer]:
    yield Peer("color", "igraph", igraph.Graph(n, edges).vertex_coloring_greedy)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.extend_from_edge_list(list(zip(*edges.T.tolist(), strict=True)))
    yield Peer(
        "color",
        "rustworkx",
        lambda: rustworkx.graph_greedy_color(graph),
        lambda colors: np.array([colors[v] for v in range(n)]),
    )


def _ortools(closed: Any) -> Iterator[Peer]:
    model = ortools.SetCoverModel()
    for row in np.split(closed.indices, closed.indptr[1:-1]):
        model.add_empty_subset(1.0)
        for element in row.tolist():
            model.add_element_to_last_subset(element)
    model.create_sparse_row_view()

    def solve() -> Any:
        invariant = ortools.SetCoverInvariant(model)
        ortools.LazyElementDegreeSolutionGenerator(invariant).next_solution()
        return invariant

    # Its plain greedy is left out, for it takes minutes on R-MAT.
    name = "OR-Tools lazy element-degree"
    yield Peer("cover", name, solve, lambda invariant: np.flatnonzero(invariant.is_selected()))


def in_process(matrix: Any, closed: Any) -> Iterator[Peer]:
    n, edges = matrix.shape[0], np.column_stack(sp.triu(matrix).nonzero())
    yield from _sequential(matrix, closed)
    yield from _pyamg(matrix)
    yield from _networkit(n, edges)
    yield from _igraph_and_rustworkx(n, edges)
    yield from _ortools(closed)


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


@cache
def _colpack_program() -> Path | None:
    source, program = Path(__file__).with_name("colpack.cpp"), Path(_scratch().name, "colpack")
    command = ["g++", "-O2", "-fopenmp", source, "-lColPack", "-o", program]
    try:
        subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        print("ColPack is left out: it needs g++ and its headers (Debian: libcolpack-dev)")
        return None
    return program


def colpack(graph: derand.Graph, *, star: bool = False) -> dict[str, tuple[float, np.ndarray]]:
    """Seconds and colours, for `largest-first`, `threads-1` and `threads-2`; or for `star`."""
    if not (program := _colpack_program()):
        return {}
    file = program.with_name("graph.mtx")
    file.write_bytes(WRITERS["mtx"](graph))
    command = [program, file, "star"] if star else [program, file]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return {
        name: (float(seconds), np.fromfile(f"{file}.{name}", np.int32))
        for name, seconds in re.findall(r"^result (\S+) (\S+)$", output, re.MULTILINE)
    }
