import numpy as np
import pytest
import scipy.sparse as sp

from derand import InputError, SetSystem

MATRIX = np.array([[1, 0, 1], [0, 0, 0], [0, 1, 1]])


@pytest.mark.parametrize(
    "data",
    [
        MATRIX,
        sp.csc_matrix(MATRIX),
        sp.coo_array(([0, 5, 5, 1, 1], ([0, 0, 0, 2, 2], [0, 2, 2, 2, 1]))),
        [[2, 0, 2], [], {1, 2}],
        (iter(row) for row in [[0, 2], [], [1, 2]]),
        {"x": ["a", "c"], "y": "", "z": {"c", "b"}},
        SetSystem(MATRIX),
    ],
)
def test_every_form_gives_the_same_system(data):
    system = SetSystem(data)
    assert np.array_equal(system.to_scipy().toarray(), MATRIX)
    assert (system.num_sets, system.num_elements, system.costs.tolist()) == (3, 3, [1, 1, 1])


def test_costs_by_label_and_replaced():
    system = SetSystem({"b": [10], "a": [20]}, costs={"a": 2, "b": 3})
    assert (system.costs.tolist(), system.element_labels.tolist()) == ([3, 2], [10, 20])
    assert SetSystem(system, costs=[5, 6]).costs.tolist() == [5, 6]
    assert SetSystem(system).costs.tolist() == system.costs.tolist() == [3, 2]


@pytest.mark.parametrize(
    ("data", "costs", "cause"),
    [
        ([[0, -1]], None, "ids start at 0"),
        ([[0.5]], None, "whole number"),
        ([1, 2], None, "iterable"),
        ("sets.txt", None, "read_set_system"),
        ([[0]], [-1], "at least 0"),
        ([[0]], [np.nan], "not finite"),
        ([[0]], [1, 2], "1 entries"),
        ({"a": [0]}, {"b": 1}, "no entry for 'a'"),
    ],
)
def test_bad_systems_are_refused(data, costs, cause):
    with pytest.raises(InputError, match=cause):
        SetSystem(data, costs=costs)
