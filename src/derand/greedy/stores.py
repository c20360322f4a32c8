"""Where greedy gets its rows from: this process's memory or, in a subclass, a cluster's."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from derand.graphs.csr import Csr
from derand.graphs.subgraphs import induced
from derand.greedy.budget import Budget
from derand.greedy.runner import RowSource
from derand.parallel.typing import Ids

#: About the barriers that it takes to cut out a subgraph and to plan it.
_STEPS_TO_START = 32


class Needs(NamedTuple):
    """What a rule must see of a row. Cut down to that, it leads to the same choices."""

    #: The neighbours that run in the same step.
    running: bool = True
    #: A neighbour for each code that any has been given.
    each_code: bool = False
    #: The first undecided neighbour of a later step; and whole rows if a team is alone or retries.
    a_later_one: bool = False
    #: A neighbour with the first of these codes gives the vertex the second. 0 for neither.
    excluded_by: int = 0
    excluded: int = 0


class Store:
    """A graph's pattern. The degrees are at hand in `indptr`, wherever the rows are."""

    def __init__(self, graph: Csr) -> None:
        self.graph = graph.pattern()
        self.indptr = graph.indptr

    @property
    def n(self) -> int:
        return self.indptr.size - 1

    def budget(self, scale: float) -> Budget:
        return Budget.for_input(self.n + self.indptr.item(-1), scale)

    def rows(self, needs: Needs, state: Ids) -> AbstractContextManager[Csr | RowSource]:
        """The rows for one run of a rule that works on `state`."""
        return nullcontext(self.graph)

    def only_rows(self, vertices: Ids) -> Csr:
        """A graph on all vertices, in which at least these have their rows."""
        return self.graph

    def induced(self, vertices: Ids) -> Csr:
        """The subgraph on `vertices`, in memory."""
        return induced(self.graph, vertices)

    def part(self, vertices: Ids, budget: Budget) -> "Store":
        """`induced`, for greedy to start again on, and paid for from its budget."""
        graph = self.induced(vertices)
        budget.charge(graph.n + graph.nnz, _STEPS_TO_START)
        return Store(graph)
