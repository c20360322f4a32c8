"""Counts are exact, so growth can be tested. Sizes and tasks are 1/32 of the benchmark's."""

from functools import cache

import growth
import pytest

from derand.parallel.meter import task_size

GRAIN = 256


@cache
def graphs_of(family):
    with task_size(GRAIN):
        return [growth.FAMILIES[family](n) for n in (2**11, 2**15)]


@pytest.mark.parametrize("family", growth.FAMILIES)
@pytest.mark.parametrize("problem", growth.PROBLEMS)
def test_sixteenfold_growth(problem, family, method):
    with task_size(GRAIN):
        small, large = (growth.costs(graph, problem, method) for graph in graphs_of(family))
    work, steps, span = large / small
    # The small chains are too short to make anyone wait, so the large ones add a wasted attempt.
    waits = family == "chains" and method == "auto"
    assert work <= (1.8 if waits else 1.25)
    assert steps <= (4 if waits else 3)
    assert span <= 4 or family != "star"
