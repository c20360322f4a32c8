"""Counts are exact, so growth can be tested. Sizes and tasks are a quarter of the benchmark's."""

from functools import cache

import growth
import pytest

from derand.parallel.meter import task_size

pytestmark = pytest.mark.slow

GRAIN = 2048

#: Where a bounded stage sets in between these two sizes: the most that work and steps may rise.
WIDER = {
    ("max cut", "auto", "R-MAT"): (1.5, 6),  # the large one has more sweeps and more colours
    ("set cover", "auto", "R-MAT"): (1.25, 4),  # the large one has hubs
    ("max cut", "rounding", "mesh"): (1.25, 3.5),  # the large one fills more of the 64 classes
    ("quadratic", "rounding", "mesh"): (1.25, 3.5),
}


@cache
def graphs_of(family):
    with task_size(GRAIN):
        return [growth.FAMILIES[family](n) for n in (2**14, 2**18)]


@pytest.mark.parametrize("family", growth.FAMILIES)
@pytest.mark.parametrize("problem", growth.PROBLEMS)
def test_sixteenfold_growth(problem, family, method):
    with task_size(GRAIN):
        small, large = (growth.costs(graph, problem, method) for graph in graphs_of(family))
    work, steps, span = large / small
    most_work, most_steps = WIDER.get((problem, method, family), (1.25, 3))
    if (family, method) == ("chains", "auto"):
        most_work, most_steps = 1.8, 5  # only the large chains are long enough to make anyone wait
    assert work <= most_work
    assert steps <= most_steps
    assert span <= 4 or family != "star"
