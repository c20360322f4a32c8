"""Proper colouring, with and without lists."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from derand.errors import InputError
from derand.gate.keyed import some_by_label
from derand.gate.nested import listed_colors
from derand.gate.numbers import checked_ids
from derand.graphs.csr import Csr, closed_neighborhoods, edgeless
from derand.graphs.graph import Graph, any_weights
from derand.graphs.palettes import ANY_COLOR
from derand.graphs.set_system import incidence
from derand.greedy.stores import Store
from derand.parallel.typing import MAX_ID
from derand.problems.coloring.balance import balanced
from derand.problems.coloring.results import Coloring, ListColoring
from derand.problems.coloring.solver import Fixed, color_around, color_by_nets, color_from_lists
from derand.problems.options import Method, Options, ProgressOption, checked_distance


def checked_fixed(fixed: Any, graph: Graph) -> Fixed:
    if fixed is None:
        return Fixed()
    ids, listed = some_by_label(fixed, graph.labels, "fixed")
    colors = checked_ids(listed, "the fixed colours")
    if colors.ndim > 1:
        raise InputError("a vertex can be fixed to only one colour; for a choice, see list_color")
    return Fixed(ids, colors)


def color(
    g: Any,
    *,
    distance: int = 1,
    fixed: Mapping[Any, int] | None = None,
    balance: bool = False,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> Coloring:
    """Colour the vertices so that neighbours differ, in O(n + m) work and polylogarithmic depth.

    No vertex's colour exceeds its degree, so there are at most Δ + 1. That is not the fewest
    possible. ``"auto"`` takes high degrees first, and usually needs fewer colours than
    ``"rounding"``.

    Parameters
    ----------
    g
        A `Graph`, or anything that `Graph` takes.
    distance
        With 2, vertices that have a common neighbour differ too. ``"auto"`` then takes O(n + m)
        memory, and as much work while 64 colours are enough, but has no bound on its depth and
        no `budget`. ``"rounding"`` builds the squared graph.
    fixed
        Colours that some vertices must have, by label.
    balance
        Even out the sizes of the classes, with the same colours. That takes three more sweeps,
        each with steps for every class that is too large. A colour may then exceed the degree.
    method, threads, seed, progress, budget
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If the graph or an option is not acceptable, two fixed colours conflict, or the squared
        graph does not fit into memory.

    Examples
    --------
    >>> color(Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]))
    <Coloring: 3 colours on 4 vertices>
    >>> color(Graph.from_edges([("a", "b"), ("b", "c")]), distance=2, fixed={"a": 0}).labeled()
    {'a': 0, 'b': 1, 'c': 2}
    """
    options = Options(method, threads, seed, progress, budget)
    distance = checked_distance(distance, most=2)
    graph, store = options.graph_and_store(g, distance=distance > 1, fixed=fixed, balance=balance)
    given = checked_fixed(fixed, graph)
    with options.solving() as meter:
        nets = closed_neighborhoods(store.graph) if distance == 2 else edgeless(0)
        if given.ids.size:
            given.refuse_clashes(nets if nets.n else store.graph, graph.labels, by_nets=nets.n > 0)
        if nets.n:
            colors = color_by_nets(nets, nets, given, options)
        elif given.ids.size:
            colors = color_around(store.graph, given, options)
        else:
            colors = color_from_lists(store, ANY_COLOR, options)
        if balance:
            colors = balanced(nets if nets.n else store.graph, nets, colors, given.ids)
    return Coloring(graph, distance, bool(balance), given, colors=colors, stats=meter.stats())


def _checked_lists(lists: Any, graph: Graph) -> Csr:
    checked = incidence(*listed_colors(lists, graph.labels), (graph.n, MAX_ID))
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
    graph = options.prepare(any_weights, g)
    checked = _checked_lists(lists, graph)
    with options.solving() as meter:
        colors = color_from_lists(Store(graph._csr), checked, options)
    return ListColoring(graph, checked, colors=colors, stats=meter.stats())
