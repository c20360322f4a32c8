"""The parts of the lemmas, each against its definition. A retry would hide a fault in any of
them."""

from unittest import mock

import numpy as np
import pytest
import scipy.sparse as sp
from zoo import as_csr, as_scipy, random_sets

import derand
from derand import Graph, generators
from derand.graphs.csr import Csr, edgeless
from derand.instances.graph import adjacency_of
from derand.parallel.arrays import arange
from derand.parallel.meter import metered
from derand.rounding import (
    defective,
    edge_sampling,
    half_sampling,
    happiness,
    hitting,
    linial,
    partial_coloring,
)
from derand.rounding.bundling import balancing_strengths
from derand.rounding.classes import classes_of
from derand.rounding.coupling import Coupling, weigh_clashes
from derand.rounding.half_sampling import Instance, demands_of, half_sample
from derand.rounding.independent_classes import join_by_classes
from derand.rounding.penalties import Penalty


def weighted(matrix):
    return as_csr(matrix).weighted(sp.csr_array(matrix).data.astype(float))


@pytest.mark.parametrize("count", [2, 5, 257, 65_537])
def test_classes_come_in_the_order_of_their_colours(count):
    rows, starts = classes_of(edgeless(count), arange(count)[::-1].copy())
    assert (rows.ids.tolist(), starts.size) == (list(range(count))[::-1], count + 1)


def test_a_bundle_is_as_strong_as_its_importance_over_its_spread(rng):
    bundles, importance = rng.random((20, 8)), rng.pareto(1, 20)
    strengths, squares = (
        balancing_strengths(weighted(bundles), importance, 3.0),
        (bundles**2).sum(axis=1),
    )
    assert strengths @ squares / 8 == pytest.approx(3.0)
    assert np.ptp(strengths * np.sqrt(squares) / importance) == pytest.approx(0, abs=1e-12)


def test_the_clashes_within_bundles(rng):
    bundles, strengths = rng.random((6, 30)), rng.random(6)
    links = weighted(np.hstack([np.zeros((30, 30)), bundles.T]))
    colors = rng.integers(5, size=30).astype(np.int32)
    pairs = (bundles.T * strengths) @ bundles * (1 - np.eye(30))
    expected = pairs[colors[:, None] == colors].sum(), pairs.sum()
    assert weigh_clashes(Coupling(links, weighted(bundles), strengths), colors) == pytest.approx(
        expected
    )


def test_padding_makes_the_number_of_clashing_edges_fall():
    """The edges of the larger clique weigh nothing, so only the padding makes a vertex heed
    them."""
    edges = np.vstack(
        [np.column_stack(np.triu_indices(n, 1)) + first for n, first in ((300, 0), (900, 300))]
    )
    graph = adjacency_of(Graph.from_edges(edges, weights=1.0 * (edges[:, 0] < 300))).weighted
    with metered() as meter:
        meter.rounds = []
        defective.defective_schedule(Coupling(graph), 0.002)
    assert len(meter.rounds) > 3
    assert meter.rounds[3].entries <= meter.rounds[1].entries / 2


def test_counting_off_serves_a_clique():
    with metered() as meter:
        defective.counted_off(Coupling(adjacency_of(generators.clique(300)).weighted), 0.01)
    assert meter.decided == {"counting off": 300}


@pytest.mark.parametrize("palette", [2, 64, 65, 4000, 4096, 4097, 64**3, 2**31 - 1])
def test_the_digits_of_a_palette(palette):
    factors = defective._factors(palette)
    assert max(factors) <= 64
    assert 7 / 8 * palette <= np.prod(factors, dtype=float) <= palette


def bundle_sizes(module, name, call):
    with mock.patch.object(module, name, wraps=getattr(module, name)) as spy:
        call()
    return [past.args[-1] for past in spy.call_args_list]


def test_bundles_grow_as_the_edges_are_thinned():
    ends = np.column_stack(np.triu_indices(200, 1)).astype(np.int32)
    instance = edge_sampling.edge_instance(
        Csr(2 * np.arange(len(ends) + 1), ends.ravel()), np.ones(200)
    )
    sizes = bundle_sizes(
        edge_sampling, "strict_half_sample", lambda: edge_sampling.thin_out(instance, 256, 4, 100)
    )
    assert sizes == [int(100 / 0.95**k) for k in range(6)]


def test_a_bundle_size_that_fails_is_doubled(rng):
    instance = Instance(
        as_csr(random_sets(rng, [64] * 100, 1000).T), np.ones(100), np.ones(1000) / 64
    )
    sizes = bundle_sizes(
        half_sampling, "choose_half", lambda: half_sample(instance, arange(1000), 1)
    )
    assert sizes[:2] == [1, 2]


def test_an_item_demands_its_sets_and_its_pairs(rng):
    sets, pairs = random_sets(rng, [5] * 9, 30), generators.star(30).to_scipy()
    instance = Instance(as_csr(sets.T), np.ones(9), np.ones(30) / 2, Penalty(pairs=weighted(pairs)))
    assert (
        demands_of(instance, arange(30)).tolist() == (sets.sum(axis=0) + pairs.sum(axis=0)).tolist()
    )


def test_the_drift_is_the_change_in_expected_hits(rng):
    sets, before = random_sets(rng, [37] * 100, 1000), np.full(1000, 1 / 64)
    instance = Instance(as_csr(sets.T), np.ones(100), before.copy(), drift=np.zeros(100))
    half_sample(instance, arange(1000), 16)
    assert instance.drift.any()
    assert instance.drift.tolist() == (sets @ (instance.probabilities - before)).tolist()


def test_the_finishing_phase_ends_with_the_first_bundle_size(rng):
    instance = Instance(as_csr(random_sets(rng, [64] * 9, 999).T), np.ones(9), np.ones(999) / 64)
    sizes = bundle_sizes(hitting, "half_sample", lambda: hitting.finishing_phase(instance, 3, 100))
    assert sizes == [110, 105, 100]


def test_a_level_records_the_distance(rng):
    sets, weights, before = random_sets(rng, [37] * 100, 999), rng.random(100), np.ones(999) / 2
    instance = Instance(as_csr(sets.T), weights, before.copy(), drift=np.zeros(100))
    with metered() as meter:
        meter.rounds = []
        hitting.finishing_phase(instance, 0, 16)
    distance = weights @ abs(sets @ (instance.probabilities - before))
    assert meter.rounds[0].potential == pytest.approx(distance)


def test_a_colouring_records_the_bound_on_its_degrees():
    rounds = derand.color(generators.star(100), method="paper").stats.rounds
    assert [past.constants for past in rounds] == [{"L": 127}, {"L": 1}]


def test_two_polynomials_agree_at_three_points_at_most(rng):
    """By linearity it is enough that one has three roots at most."""
    digits, table = rng.integers(256, size=(4, 10**6)), linial._BYTE_VALUES.view(np.uint8)
    values = np.bitwise_xor.reduce([table[k, digits[k]] for k in range(4)])
    assert (values[digits.any(axis=0)] == 0).sum(axis=1).max() == 3
    assert all(np.unique(table[k, :, x]).size == 256 for k in range(4) for x in range(1, 16))


def test_the_design_step_takes_the_lightest_member(rng):
    matrix, colors = (
        np.triu(rng.pareto(1, (80, 80)), 1),
        rng.permutation(4096)[:80].astype(np.int32),
    )
    design, matrix = linial.combinatorial_design()[colors], matrix + matrix.T
    meetings = np.einsum("uv,uvx->ux", matrix, design[:, None] == design)
    found = linial.design_step(Coupling(weighted(matrix)), colors)
    assert found.tolist() == design[np.arange(80), meetings.argmin(axis=1)].tolist()


def test_the_meter_sees_each_bundle_read_by_each_member():
    links = weighted(np.hstack([np.zeros((50, 50)), np.ones((50, 1))]))
    with metered() as meter:
        linial.design_step(Coupling(links, weighted(np.ones((1, 50))), np.ones(1)), arange(50))
    assert meter.work >= 50 * 50


def test_the_meter_skips_the_rows_of_blocked_vertices():
    with metered() as meter:
        join_by_classes(adjacency_of(generators.clique(300)).pattern, arange(300), 0)
    assert meter.work < 300 * 300 / 4


def test_a_stage_takes_a_schedule_that_is_just_good_enough(rng):
    graph, sizes = (
        adjacency_of(generators.clique(400)).pattern,
        rng.integers(1, 99, 400).astype(np.int32),
    )

    def clashing(schedule):
        return ((np.bincount(schedule)[schedule] - 1) / sizes).sum()

    earlier = arange(400) % 7
    assert partial_coloring._schedule(graph, sizes, earlier, 1.01 * clashing(earlier)) is earlier
    allowed = clashing(earlier) / 20
    with mock.patch.object(
        partial_coloring, "defective_schedule", wraps=defective.defective_schedule
    ) as spy:
        assert clashing(partial_coloring._schedule(graph, sizes, earlier, allowed)) <= allowed
    coupling, share = spy.call_args.args
    assert coupling.links.weights.sum() / 2 == pytest.approx((399 / sizes).sum())
    assert share == pytest.approx(allowed / (399 / sizes).sum())


def test_of_clashing_vertices_those_with_fewer_clashes_keep_their_colour():
    star, colors = adjacency_of(generators.star(5)).pattern, np.zeros(5, np.int32)
    partial_coloring._give_way(star.rows(), star, colors)
    assert colors.tolist() == [-1, 0, 0, 0, 0]


def test_the_terms_of_an_objective_are_that_objective_after_halving(rng):
    pairs, costs, chances = np.triu(rng.random((12, 12)), 1), rng.random(12), rng.random(12) / 2
    pairs += pairs.T
    among, linear = Penalty(costs, weighted(pairs)).terms(arange(8), chances, 1.0)

    def ratio(kept):
        x, rest = (
            np.append(2 * chances[:8] * kept, chances[8:]),
            np.append(np.zeros(8), chances[8:]),
        )
        growth = costs @ (x - rest) + (x @ pairs @ x - rest @ pairs @ rest) / 2
        return (kept @ as_scipy(among) @ kept / 2 - linear @ kept) / growth

    ratios = [ratio(np.append(1, rng.integers(2, size=7))) for _ in range(9)]
    assert ratios == pytest.approx([ratios[0]] * 9)


def test_a_partial_colouring_records_the_clashes_that_are_left():
    """With one colour for all, which no caller may ask for, every edge clashes."""
    star = adjacency_of(generators.star(5)).pattern
    lists = Csr(np.arange(6), np.zeros(5, np.int32))
    assert partial_coloring.partial_list_coloring(star, lists)[1] == 8 / 5


def test_refinement_sheds_edges_that_weigh_nothing():
    weights = np.zeros((1500, 1500))
    weights[:300, :300] = 1
    clique = adjacency_of(generators.clique(1500)).pattern
    graph = clique.weighted(weights[~np.eye(1500, dtype=bool)])
    with metered(keeps_rounds=True) as meter:
        defective.defective_schedule(Coupling(graph), 1e-4)
    entries = np.array([level.entries for level in meter.rounds if level.stage == "refinement"])
    assert entries.size > 2
    assert (entries[1:] <= 3 / 4 * entries[:-1]).all()


def test_even_the_least_probability_adds_to_one_exactly():
    given, rounded = np.array([1e-300, 1e-20, 1e-9, 0.3]), np.empty(4)
    hitting._round_up(given.size, given, rounded)
    assert (rounded >= given).all()
    assert ((1 + rounded) - 1 == rounded).all()


def test_no_set_is_happy_by_the_rounding_of_its_sum():
    expected, ratios, lost = np.array([np.nextafter(3, 0), 2.9]), np.empty(2), np.empty(2)
    happiness._judge(2, np.ones(2), expected, np.ones(2), 4.0, ratios, lost)
    assert lost.tolist() == [1, 0]
