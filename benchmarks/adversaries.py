"""Inputs that are built against the orders of `method="auto"`, at the current task size."""

import numpy as np
import scipy.sparse as sp

from derand import Graph, SetSystem
from derand.greedy.schedule import plan
from derand.greedy.states import NOTE_BITS
from derand.instances.graph import adjacency_of
from derand.parallel.meter import metered


def _cycle(order: np.ndarray) -> Graph:
    return Graph.from_edges(np.column_stack([order, np.roll(order, 1)]))


def waiting_chains(n: int, *, high_first: bool) -> Graph:
    """A cycle on which each vertex waits for one in the task before its own.

    The schedule depends on the degrees alone, so that of any other cycle shows where each
    vertex will run. A step of k tasks then takes about k attempts, each as dear as the first.
    """
    with metered():
        schedule = plan(
            adjacency_of(_cycle(np.arange(n))).weighted.indptr, 0, high_first=high_first
        )
    task = schedule.state >> NOTE_BITS
    place = np.argsort(schedule.tasks.order) - schedule.tasks.starts[task]
    step = np.searchsorted(schedule.steps, task, side="right")
    return _cycle(np.lexsort((task, place, step)))


def slow_descent(copies: int, elements: int = 4096) -> SetSystem:
    """Small sets peel off a little of what is left, each at a slightly better price than the
    `copies` of the universe offer. Those then sink through every class, and are counted in each."""
    bounds = np.unique(np.geomspace(1, elements, 16 * elements.bit_length()).astype(int))
    owners = np.searchsorted(bounds, np.arange(elements), side="right")
    peels = sp.csr_array((np.ones(elements), (owners, np.arange(elements))))
    costs = np.diff(bounds, prepend=0) / bounds / 1.1
    return SetSystem(
        sp.vstack([peels, sp.csr_array(np.ones((copies, elements)))]),
        costs=np.concatenate([costs, np.ones(copies)]),
    )
