"""Whatever is keyed by label goes by label."""

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from zoo import edges_of, sets_of

import derand
from derand import Graph, InputError, SetSystem

PATH = Graph.from_edges([("a", "b"), ("b", "c")])
SETS = {"x": [1], "y": [2], "big": [1, 2]}

KEYED = {
    "dict": dict,
    "series": pd.Series,
    "nullable series": lambda values: pd.Series(values).convert_dtypes(),
    "one column": lambda values: pd.Series(values).to_frame(),
    "two columns": lambda values: pl.DataFrame({"k": list(values), "v": list(values.values())}),
    "dask": lambda values: dd.from_pandas(pd.Series(values), 1, sort=False),
}


@pytest.mark.parametrize("keyed", KEYED.values(), ids=KEYED)
def test_every_option_goes_by_label(keyed):
    cover = derand.set_cover(SetSystem(SETS, costs=keyed({"big": 1, "x": 10, "y": 10})))
    assert (cover.labeled(), cover.cost) == (["big"], 1)
    middle_first = keyed({"b": 9, "a": 1, "c": 2})
    assert derand.maximal_independent_set(PATH, priority=middle_first).labeled() == ["b"]
    assert derand.dominating_set(PATH, costs=middle_first).costs.tolist() == [1, 9, 2]
    assert derand.min_hitting_set([{"a", "b", "c"}], costs=middle_first).labeled() == ["a"]
    assert derand.color(PATH, fixed=keyed({"c": 7, "a": 5})).labeled() == {"a": 5, "b": 0, "c": 7}
    assert {k: g.labels.tolist() for k, g in PATH.split(middle_first).items()} == {
        1: ["a"],
        2: ["c"],
        9: ["b"],
    }
    sample = derand.hitting_set(SETS, keyed({2: 1, 1: 0}), keyed({"big": 3, "y": 2, "x": 1}))
    assert (sample.labeled(), sample.weights.tolist()) == ([2], [1, 2, 3])
    rounded = derand.round_quadratic(middle_first, PATH, keyed({"c": 1, "b": 0, "a": 0}))
    assert (rounded.linear.tolist(), rounded.probabilities.tolist()) == ([1, 9, 2], [0, 0, 1])


def test_lists_of_colours_by_label_and_as_masks():
    lists = pd.Series({"c": [7, 8], "a": [3, 4], "b": [0, 1, 2]})
    assert derand.list_color(PATH, lists).labeled() == {"a": 3, "b": 0, "c": 7}
    mask = np.array([[0, 0, 0, 1, 1], [1, 1, 1, 0, 0], [0, 0, 1, 0, 1]])
    for form in (mask, mask.astype(bool), mask.tolist(), mask.astype(bool).tolist()):
        assert derand.list_color(PATH, form).colors.tolist() == [3, 0, 2]


def test_a_default_index_is_positional():
    assert SetSystem(SETS, costs=pd.Series([1, 2, 3])).costs.tolist() == [1, 2, 3]
    graph = nx.path_graph([2, 0, 1])
    assert derand.dominating_set(graph, costs=pd.Series([5, 6, 7])).costs.tolist() == [5, 6, 7]
    typed_out = pd.Series([5, 6, 7], index=pd.Index(np.arange(3)))
    assert derand.dominating_set(graph, costs=typed_out).costs.tolist() == [7, 5, 6]


def test_a_sorted_series_finds_the_vertices_of_a_matrix():
    scores = pd.Series([1, 9, 2]).sort_values()
    assert derand.maximal_independent_set(PATH.to_scipy(), priority=scores).labeled() == [1]


def test_tuple_labels_and_networkx_views():
    grid = nx.grid_2d_graph(1, 3)
    scores = pd.Series({(0, 1): 9, (0, 2): 1, (0, 0): 1})
    assert derand.maximal_independent_set(grid, priority=scores).labeled() == [(0, 1)]
    assert derand.maximal_independent_set(grid, priority=grid.degree).labeled() == [(0, 1)]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (pd.Series({"a": 1, "b": 2, "z": 3}), "no entry for 'c'.*to_numpy"),
        (pd.Series([1, 2, 3], index=[10, 11, 12]), "no entry for 'a'"),
        (pd.Series([1, 2, 3, 4], index=list("abca")), "two entries for 'a'"),
        (pd.Series({"a": 1, "b": None, "c": 3}, dtype="Int64"), "missing value"),
        (pd.DataFrame({"p": [1, 2, 3], "q": [1, 2, 3]}, index=list("abc")), "one column"),
        ([1, pd.NA, 3], "missing value"),
        ([1, None, 3], "missing value"),
        (pl.Series([1, None, 3]), "missing value"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), r"\[1\] is masked"),
        (np.array(["2020", "NaT", "2021"], "datetime64[Y]"), "missing value"),
        (["1", "2", "3"], "'1', which is not a real number"),
    ],
)
def test_what_cannot_be_matched_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        derand.maximal_independent_set(PATH, priority=values)


@pytest.mark.parametrize(
    "scores",
    [
        np.array([2**62, 2**62 + 1, 2**62]),
        np.array([2**64 - 2, 2**64 - 1, 0], np.uint64),
        [-1, 2**63 + 1, 2**63],
        [0.5, 10**30 + 1, 10**30],
        pd.Series({"b": 2**53 + 1, "a": 2**53, "c": 0}, dtype="Int64"),
        np.array([10**18, 10**18 + 1, 0], "datetime64[ns]"),
        pd.Series(pd.to_datetime([10**18, 10**18 + 1, 0], utc=True)),
    ],
)
def test_scores_that_a_float_would_tie_keep_their_order(scores):
    assert derand.maximal_independent_set(PATH, priority=scores).labeled() == ["b"]


def test_costs_and_weights_that_a_float_would_merge_are_refused():
    with pytest.raises(InputError, match="a float cannot tell apart"):
        SetSystem([[0], [0]], costs=[2**53 + 1, 2**53])
    with pytest.raises(InputError, match="a float cannot tell apart"):
        Graph.from_edges([(0, 1), (1, 2)], weights=np.array([2**60, 2**60 + 1]))
    assert SetSystem([[0], [0]], costs=[2**60 + 1, 2**61]).costs.tolist() == [2.0**60, 2.0**61]


@pytest.mark.parametrize(
    "mask",
    [
        [False, False, True],
        (np.False_, np.False_, np.True_),
        np.array([False, False, True]),
        pd.Series([False, False, True]),
        pd.Series({2: True, 0: False, 1: False}),
        pl.Series([False, False, True]),
        pa.array([False, False, True]),
        {0: False, 2: True},
    ],
)
def test_a_mask_is_a_mask_in_any_container(mask):
    assert derand.generators.path(3).subgraph(mask).labels.tolist() == [2]


@pytest.mark.parametrize("flags", [[0, 0, 1], np.array([0, 0, 1]), pd.Series([0.0, 0.0, 1.0])])
def test_zeros_and_ones_for_each_vertex_are_asked_about(flags):
    with pytest.raises(InputError, match="If it is a mask"):
        derand.maximal_independent_set(np.zeros((3, 3)), include=flags)


def test_edge_weights_go_by_pair_or_by_the_frames_index():
    pairs, heavy = [("a", "b"), ("b", "c")], {frozenset("ab"): 5, frozenset("bc"): 7}
    by_pair = {("c", "b"): 7, ("a", "b"): 5}
    frame = pd.DataFrame(pairs, columns=["source", "target"], index=[20, 10])
    for edges, weights in [
        (pairs, by_pair),
        (pairs, pd.Series(by_pair)),
        (by_pair, None),
        (frame, pd.Series({10: 7, 20: 5})),
        (frame, pd.Series([5, 7])),
        (frame.reset_index(drop=True), pd.Series([5, 7]).sort_values(ascending=False)),
    ]:
        assert edges_of(Graph.from_edges(edges, weights=weights)) == heavy


def test_a_series_of_sets_keeps_its_names():
    assert sets_of(SetSystem(pd.Series(SETS))) == {"x": {1}, "y": {2}, "big": {1, 2}}
    assert sets_of(SetSystem(pd.Series([[1], [0, 1]]))) == {0: {1}, 1: {0, 1}}
    with pytest.raises(InputError, match="'x' more than once"):
        SetSystem(pd.Series([[1], [2]], index=["x", "x"]))
