import dataclasses
import pickle

import numpy as np
import pytest
from zoo import GRAPH_PROBLEMS, same_bits

import derand
from derand import Graph, InputError, generators

PATH = Graph.from_edges([("a", "b"), ("b", "c")])


@pytest.mark.parametrize("problem", GRAPH_PROBLEMS)
def test_results_are_frozen_short_and_picklable(problem):
    result = GRAPH_PROBLEMS[problem](PATH)
    assert "\n" not in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.stats = None
    assert not any(v.flags.writeable for v in vars(result).values() if isinstance(v, np.ndarray))
    same_bits(result, pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("problem", GRAPH_PROBLEMS)
def test_the_seed_changes_auto_and_not_rounding(problem):
    solve, graph = GRAPH_PROBLEMS[problem], generators.random(30_000)
    assert solve(graph, seed=1).labeled() != solve(graph, seed=2).labeled()
    same_bits(solve(graph, method="rounding", seed=1), solve(graph, method="rounding", seed=2))


def test_progress_reports_phases_and_rising_work():
    calls = []
    result = derand.color(
        generators.random(500), method="rounding", progress=lambda *a: calls.append(a)
    )
    names, work = zip(*calls, strict=True)
    assert "halving stage" in names
    assert list(work) == sorted(work)
    assert sum(result.stats.phases.values()) == result.stats.work >= work[-1] > 0


@pytest.mark.parametrize(
    "options",
    [
        {"method": "luby"},
        {"threads": 0},
        {"threads": 1.5},
        {"seed": -1},
        {"seed": None},
        {"budget": -1},
        {"budget": np.nan},
        {"progress": "yes"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        derand.maximal_independent_set(PATH, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: derand.max_cut(PATH, 0), "epsilon"),
        (lambda: derand.defective_coloring(PATH, 1.5), "epsilon"),
        (lambda: derand.defective_coloring(-PATH.to_scipy(), 0.5), r"\(0, 1\) weighs -1"),
        (lambda: derand.list_color(PATH, [[0, 1], [0, 1, 1], [0, 1]]), "vertex 'b'"),
        (lambda: derand.list_color(PATH, [[0, 1]]), "1 lists"),
        (lambda: derand.round_quadratic([1, 2], PATH, 0.5), "linear"),
        (lambda: derand.hitting_set([[0]], 1.5), "probabilities"),
        (lambda: derand.hitting_set([[0]], 0.5, [-1]), "weights"),
        (lambda: derand.set_cover([[0, 3]]), r"element 1 is in no set.*1 more"),
        (lambda: derand.fractional_set_cover([[1]]), "element 0 is in no set"),
        (lambda: derand.min_hitting_set({"a": [1], "b": []}), "set 'b' is empty"),
        (lambda: derand.dominating_set(PATH, costs=[1, -1, 1]), "costs"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_costs_steer_the_disguised_covers(method):
    costs, pairs = {"a": 1, "b": 5, "c": 1}, [("a", "b"), ("b", "c")]
    assert derand.dominating_set(PATH, costs=costs, method=method).labeled() == ["a", "c"]
    assert derand.min_hitting_set(pairs, costs=costs, method=method).labeled() == ["a", "c"]


def test_the_empty_set_system(method):
    for solve in (derand.set_cover, derand.fractional_set_cover, derand.min_hitting_set):
        result = solve([], method=method)
        result.verify()
        assert (result.cost, result.lower_bound) == (0, 0)
