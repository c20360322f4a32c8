"""Proper colouring, with and without lists."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.graphs.checks import checked_ids
from derand.graphs.csr import Csr
from derand.graphs.graph import Graph, to_scipy
from derand.graphs.labels import in_label_order
from derand.graphs.palettes import ANY_COLOR, UNCOLORED
from derand.graphs.set_system import flatten_rows, incidence
from derand.greedy.stores import Store
from derand.parallel.arrays import full, take
from derand.parallel.kernels import item_kernel
from derand.parallel.meter import Meter
from derand.parallel.scan import largest_magnitude, scan, where_equal
from derand.parallel.typing import MAX_ID, Ids, Mask
from derand.problems.coloring.greedy import greedy_coloring
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.result import Result
from derand.rounding.list_coloring import ListColorer
from derand.verify.graphs import verify_coloring, verify_list_coloring


@dataclass(frozen=True, eq=False, repr=False)
class VertexColors(Result):
    graph: Graph
    colors: Ids

    @cached_property
    def num_colors(self) -> int:
        """The number of colours in use."""
        return np.unique(self.colors).size

    def labeled(self) -> dict[Any, int]:
        return dict(zip(self.graph.labels.tolist(), self.colors.tolist(), strict=True))

    def summary(self) -> str:
        return f"{self.num_colors:,} colours on {self.graph.n:,} vertices"


@dataclass(frozen=True, eq=False, repr=False)
class Coloring(VertexColors):
    """`colors` from 0 to `num_colors` − 1: neighbours differ, and `colors[v] <= degree(v)`."""

    def verify(self) -> None:
        verify_coloring(self.graph.to_scipy(), self.colors, self.graph.labels)


@dataclass(frozen=True, eq=False, repr=False)
class ListColoring(VertexColors):
    """`colors`, each from its vertex's list: adjacent vertices differ."""

    _lists: Csr

    def verify(self) -> None:
        lists = to_scipy(self._lists, MAX_ID)
        verify_list_coloring(self.graph.to_scipy(), lists, self.colors, self.graph.labels)


@item_kernel
def _flag_color(vertex: int, colors: Ids, used: Mask) -> None:
    used[colors[vertex]] = True


def _without_gaps(colors: Ids) -> Ids:
    """Renumber the colours in use consecutively. No colour rises."""
    used = np.zeros(int(largest_magnitude(colors)) + 1, np.bool_)
    _flag_color(colors.size, colors, used)
    return take(scan(used).astype(np.int32), colors)


def _solve(graph: Csr, lists: Csr, options: Options, meter: Meter) -> tuple[Ids, bool]:
    """The colours, and whether greedy found them all."""
    if options.method == "auto":
        store = Store(graph)
        colors, finished = greedy_coloring(store, lists, options.seed, store.budget(options.budget))
        if finished:
            return colors, True
    else:
        colors = full(graph.n, UNCOLORED, np.int32)
    uncolored = where_equal(colors, UNCOLORED)
    meter.handed_over = uncolored.size if options.method == "auto" else 0
    ListColorer(graph, colors, lists).extend(uncolored)
    return colors, False


def color(
    g: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> Coloring:
    """Colour the vertices so that neighbours differ, in O(n + m) work and polylogarithmic depth.

    No vertex's colour exceeds its degree, so there are at most Δ + 1. That is not the fewest
    possible. ``"auto"`` takes high degrees first, and usually needs fewer colours than
    ``"rounding"``. The options are those of `maximal_independent_set`.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable.

    Examples
    --------
    >>> color(Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]))
    <Coloring: 3 colours on 4 vertices>
    """
    options = Options(method, threads, seed, progress, budget)
    graph = options.prepare(Graph, g)
    with options.solving() as meter:
        colors, all_greedy = _solve(graph._csr.pattern(), ANY_COLOR, options, meter)
        colors = colors if all_greedy else _without_gaps(colors)  # greedy leaves none
    return Coloring(graph, colors, stats=meter.stats())


def _checked_lists(lists: Any, graph: Graph) -> Csr:
    lists = in_label_order(lists, graph.labels, "lists")
    owners, listed, count = flatten_rows(lists, "list of colours")
    if count != graph.n:
        raise InputError(f"there are {count:,} lists of colours for {graph.n:,} vertices")
    checked = incidence(owners, checked_ids(listed, "the listed colours"), (count, MAX_ID))
    sizes, degrees = np.diff(checked.indptr), np.diff(graph._csr.indptr)
    for vertex in np.flatnonzero(sizes <= degrees)[:1]:
        raise InputError(
            f"vertex {graph.labels.item(vertex)!r} has {degrees[vertex]} neighbours and "
            f"{sizes[vertex]} different colours in its list; it needs more colours than neighbours"
        )
    return checked


def list_color(
    g: Any,
    lists: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> ListColoring:
    """Give each vertex a colour from its own list, so that neighbours differ.

    The depth is polylogarithmic. The work is O((n + m) log U) for colours below U: lists are
    searched by bisection, and the paper's algorithm has a stage for each bit of a colour.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.
    lists
        For each vertex, in order or in a dict by label, more different colours than it has
        neighbours. Colours are whole numbers from 0, and lower ones are preferred.
    method, threads, seed, progress, budget
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If a list is too short, naming its vertex.

    Examples
    --------
    >>> list_color(Graph.from_edges([(0, 1)]), [[5, 7], [5, 9]]).colors.tolist()
    [5, 9]
    """
    options = Options(method, threads, seed, progress, budget)
    graph = options.prepare(Graph, g)
    checked = _checked_lists(lists, graph)
    with options.solving() as meter:
        colors, _ = _solve(graph._csr.pattern(), checked, options, meter)
    return ListColoring(graph, colors, checked, stats=meter.stats())
