"""Set cover, whole and fractional, and the two problems that are set cover in disguise."""

from typing import Any

import numpy as np

from derand.errors import InputError
from derand.gate.keyed import checked_costs
from derand.graphs.csr import Csr, closed_neighborhoods
from derand.graphs.graph import any_weights
from derand.graphs.set_system import SetSystem
from derand.parallel.typing import NO_FLOATS, Array, Floats
from derand.problems.options import Method, Options, ProgressOption
from derand.problems.set_cover.covering import Covering
from derand.problems.set_cover.results import (
    DominatingSet,
    FractionalCover,
    MinHittingSet,
    SetCover,
)
from derand.problems.set_cover.solver import solve_cover, solve_fractionally


def _refuse_empty_rows(matrix: Csr, labels: Array, complaint: str) -> None:
    empty = np.flatnonzero(matrix.indptr[1:] == matrix.indptr[:-1])
    if empty.size:
        others = f" (and {empty.size - 1:,} more like it)" if empty.size > 1 else ""
        raise InputError(complaint.format(repr(labels.item(empty[0]))) + others)


def _unless_all_one(costs: Floats) -> Floats:
    return NO_FLOATS if (costs == 1).all() else costs


def _covering_of(system: SetSystem) -> Covering:
    complaint = "element {} is in no set, so there is no cover"
    _refuse_empty_rows(system._sets_of, system.element_labels, complaint)
    return Covering(system._members, system._sets_of, _unless_all_one(system._costs))


def set_cover(
    s: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> SetCover:
    """Choose cheap sets that together hold every element, and bound the cheapest cover's cost.

    For sets of up to k elements, greedy costs at most 1.07·(1 + ln k) times the optimum. What
    ``"rounding"`` covers, alone or after a hand-over, costs O(log k · log n) times the optimum.
    The work is O(n + m). The depth is polylogarithmic, except that dropping redundant sets ends
    sequentially on inputs that are built against it.

    Parameters
    ----------
    s
        A `SetSystem`, which carries the costs, or anything that `SetSystem` takes.
    method, threads, seed, progress, budget
        As in `maximal_independent_set`.

    Raises
    ------
    InputError
        If an element is in no set, naming it.

    Examples
    --------
    >>> tests = {"login": ["auth"], "search": ["index"], "tour": ["auth", "index"]}
    >>> set_cover(tests).labeled()
    ['tour']
    >>> set_cover(SetSystem(tests, costs=[1, 1, 5]))
    <SetCover: 2 of 3 sets, cost 2, lower bound 2>
    """
    options = Options(method, threads, seed, progress, budget)
    system = options.prepare(SetSystem, s)
    covering = _covering_of(system)
    with options.solving() as meter:
        sets, cost, bound, dual = solve_cover(covering, options)
    return SetCover(cost, bound, dual, system, sets, stats=meter.stats())


def fractional_set_cover(
    s: Any,
    *,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
) -> FractionalCover:
    """Give each set a value from 0 to 1, so that those of every element add up to at least 1.

    This is not the linear programme's optimum. For sets of up to k elements it costs at most
    2·(1 + ⌊log₂ k⌋) times that if all costs are equal, and 4.01·(1 + ⌊log₂ k⌋) times otherwise.
    It takes O(n + m) work and polylogarithmic depth. Both methods run the paper's phases, so
    neither `method` nor `seed` changes the answer. The arguments are those of `set_cover`.

    Raises
    ------
    InputError
        If an element is in no set, naming it.

    Examples
    --------
    >>> fractional_set_cover([[0, 1], [1, 2], [2, 0]]).values.round(3).tolist()
    [0.5, 0.5, 0.5]
    """
    options = Options(method, threads, seed, progress)
    system = options.prepare(SetSystem, s)
    covering = _covering_of(system)
    with options.solving() as meter:
        values, cost, bound, dual = solve_fractionally(covering)
    return FractionalCover(cost, bound, dual, system, values, stats=meter.stats())


def min_hitting_set(
    s: Any,
    *,
    costs: Any = None,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> MinHittingSet:
    """Choose few elements so that every set holds one: `set_cover` with the roles swapped.

    The answer is small, not the smallest; `lower_bound` says how far off it can be. `costs` are
    for the elements: an array, a dict by label, or by default 1. The sets' costs play no part.

    Raises
    ------
    InputError
        If a set is empty, naming it.

    Examples
    --------
    >>> min_hitting_set([["a", "b"], ["b", "c"]]).labeled()
    ['b']
    """
    options = Options(method, threads, seed, progress, budget)
    system = options.prepare(SetSystem, s)
    costs = checked_costs(costs, system.element_labels)
    _refuse_empty_rows(system._members, system.set_labels, "set {} is empty, so nothing hits it")
    covering = Covering(system._sets_of, system._members, _unless_all_one(costs))
    with options.solving() as meter:
        elements, cost, bound, dual = solve_cover(covering, options)
    return MinHittingSet(cost, bound, dual, system, costs, elements, stats=meter.stats())


def dominating_set(
    g: Any,
    *,
    costs: Any = None,
    method: Method = "auto",
    threads: int | None = None,
    seed: int = 0,
    progress: ProgressOption = None,
    budget: float = 1.0,
) -> DominatingSet:
    """Choose few vertices so that all others have a chosen neighbour.

    This is `set_cover` on closed neighbourhoods. The answer need not be independent. `costs` are
    for the vertices: an array, a dict by label, or by default 1.

    Raises
    ------
    InputError
        If the graph, a cost or an option is not acceptable.

    Examples
    --------
    >>> from derand import Graph
    >>> dominating_set(Graph.from_edges([("a", "b"), ("b", "c")])).labeled()
    ['b']
    """
    options = Options(method, threads, seed, progress, budget)
    graph = options.prepare(any_weights, g)
    costs = checked_costs(costs, graph.labels)
    with options.solving() as meter:
        closed = closed_neighborhoods(graph._csr)
        vertices, cost, bound, dual = solve_cover(
            Covering(closed, closed, _unless_all_one(costs)), options
        )
    return DominatingSet(cost, bound, dual, graph, costs, vertices, stats=meter.stats())
