"""Maximal independent set."""

from dataclasses import dataclass
from typing import Any

from derand.graphs.graph import Graph
from derand.graphs.subgraphs import induced
from derand.greedy.stores import Store
from derand.parallel.arrays import between, put_all, take
from derand.parallel.scan import pack, where_equal
from derand.parallel.typing import MAX_ID, Ids
from derand.problems.independent_set.greedy import IN, greedy_independent_set
from derand.problems.independent_set.rounding import rounded_independent_set
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Result
from derand.verify.graphs import verify_independent_set


@dataclass(frozen=True, eq=False, repr=False)
class IndependentSet(Result):
    """`vertices`, sorted: no two are adjacent, and each other vertex has a neighbour among them."""

    graph: Graph
    vertices: Ids

    def labeled(self) -> list[Any]:
        return self.graph.labels[self.vertices].tolist()

    def verify(self) -> None:
        verify_independent_set(self.graph.to_scipy(), self.vertices, self.graph.labels)

    def summary(self) -> str:
        return f"{self.vertices.size:,} of {self.graph.n:,} vertices"


def maximal_independent_set(
    g: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> IndependentSet:
    """Find a maximal independent set, in O(n + m) work and polylogarithmic depth.

    Maximal is not maximum: no vertex can be added, but a larger set may exist. ``"auto"`` takes
    vertices of low degree first, which tends to give large sets.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.
    method
        ``"rounding"`` is the paper's algorithm. ``"auto"`` runs a faster greedy within a counted
        budget, and hands what is left to the paper's algorithm.
    threads
        By default, all that this process may use. The answer does not depend on it.
    seed
        Picks among the orders of ``"auto"``. 0 keeps ties in natural order, which suits meshes.
    progress
        `True` for a status line on a terminal, or a function of a phase's name and the work so far.
    budget
        Scales greedy's allowance. 0 hands everything over.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> path = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> maximal_independent_set(path).labeled()
    ['a', 'c']
    """
    options = Options(method, threads, seed, progress, budget)
    graph = options.prepare(Graph, g)
    csr = graph._csr.pattern()
    with options.solving() as meter:
        if method == "rounding":
            vertices = rounded_independent_set(csr)
        else:
            state, finished = greedy_independent_set(
                Store(csr), options.seed, Store(csr).budget(budget)
            )
            if not finished:
                undecided = pack(between(state, 0, MAX_ID))
                meter.handed_over = undecided.size
                put_all(
                    state, take(undecided, rounded_independent_set(induced(csr, undecided))), IN
                )
            vertices = where_equal(state, IN)
    return IndependentSet(graph, vertices, stats=meter.stats())
