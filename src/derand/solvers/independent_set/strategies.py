"""How the searches work together on one independent set without side conditions."""

from dataclasses import dataclass
from itertools import chain
from typing import cast

import numpy as np

from derand.framework.options import Options
from derand.framework.routes import follow
from derand.graphs.adjacency import Adjacency
from derand.graphs.complement import complement
from derand.graphs.csr import Csr
from derand.parallel.arrays import arange
from derand.parallel.typing import Floats, Ids, Offsets
from derand.search import tuning
from derand.search.chance import key_of
from derand.search.driver import Search
from derand.search.record import Record
from derand.search.strategies import Turns, in_turns, while_gaining
from derand.search.sweeps import is_large
from derand.solvers.cliques.degeneracy import by_degeneracy
from derand.solvers.cliques.exact import heaviest_clique, weigher
from derand.solvers.exact.scale import Scale
from derand.solvers.independent_set.exact.proofs import set_proof
from derand.solvers.independent_set.first_answer import ROUTES, Criteria
from derand.solvers.independent_set.search.annealing import anneal_set, weight_of
from derand.solvers.independent_set.search.clique_lp import CliqueLp
from derand.solvers.independent_set.search.edge_weighting import MOST_VERTICES, weigh_edges
from derand.solvers.independent_set.search.kicks import kick_and_repair
from derand.solvers.independent_set.search.recombination import recombined
from derand.solvers.independent_set.search.tabu import tabu_search


def is_dense(graph: Csr) -> bool:
    return graph.n > tuning.SMALL_COMPONENT and graph.nnz >= tuning.DENSE * graph.n**2


def _suits_edge_weighting(graph: Csr) -> bool:
    least_degree = max(tuning.DEGREE_FOR_WEIGHTING, tuning.DENSE_FOR_WEIGHTING * graph.n)
    return tuning.SMALL_COMPONENT < graph.n <= MOST_VERTICES and graph.nnz >= least_degree * graph.n


def made_maximal(graph: Adjacency, members: Ids, options: Options) -> Ids:
    return follow(ROUTES, graph, Criteria(required=members), options)


@dataclass
class Searches:
    graph: Csr
    weights: Floats
    scale: Scale
    scaled_weights: Offsets
    schedule: Ids
    record: Record[Ids]
    options: Options

    def _completed(self, members: Ids) -> Ids:
        return made_maximal(Adjacency(self.graph), np.sort(members), self.options)

    def _complete_and_offer(self, members: Ids) -> None:
        members = self._completed(members)
        self.record.offer(members, weight_of(members, self.weights))

    def _offer(self, members: Ids) -> None:
        """Finding components is sequential, so a large graph does without recombination."""
        best, weight = self.record.answer, weight_of(members, self.weights)
        is_leap = weight > (1 + tuning.LEAP) * self.record.value
        self.record.offer(members, weight)
        if tuning.RECOMBINATION.is_on and not is_leap and not is_large(self.graph):
            other = best if self.record.answer is members else members
            with tuning.RECOMBINATION.booked():
                child = recombined(self.graph, self.weights, self.record.answer, other)
                if child is not None:
                    self._complete_and_offer(child)

    def _prove(self, steps: Offsets, bound: int) -> None:
        self.record.prove(*set_proof(self.scale, steps, bound))

    def _solve_lp(self, *, rounds: bool) -> Search:
        lp = CliqueLp(self.graph, self.scaled_weights, key_of(self.options.seed, "LP"))

        def round_greedily(lap: int) -> None:
            if rounds and lap % tuning.LAPS_PER_ROUNDING == 0:
                criteria = Criteria(scores=lp.fractions)
                self._offer(follow(ROUTES, Adjacency(self.graph), criteria, self.options))

        yield from lp.search(self._prove, round_greedily)

    def _branch(self) -> Search:
        n, weights = self.graph.n, self.scaled_weights
        if n > tuning.MOST_BITSET_VERTICES:
            return
        yield n * n
        oriented = by_degeneracy(complement(self.graph))
        known = weigher(weights, lambda: self.record.answer)
        found = yield from heaviest_clique(
            oriented, weights, known, self._complete_and_offer, arange(n)
        )
        if found.steps is not None:
            self._prove(found.steps, found.weight)

    def _with_favor(self, turns: Turns, *, likes_weights: bool) -> Turns:
        is_favored = likes_weights == bool(self.weights.size)
        return (
            turns
            if is_favored
            else Turns(turns.search, tuning.OUT_OF_FAVOR * cast(float, turns.share))
        )

    def for_bounds(self, partition: Search, *, rounds: bool = False) -> list[Turns]:
        """The `partition` has had its first turn, and waits for its share to pay for that."""
        waiting = chain(
            [tuning.FIRST_PARTITION_PASSES * (self.graph.n + self.graph.nnz)], partition
        )
        return [
            self._with_favor(tuning.CLIQUE_LP(self._solve_lp(rounds=rounds)), likes_weights=True),
            self._with_favor(tuning.CLIQUE_PARTITION(waiting), likes_weights=False),
        ]

    def for_answers(self) -> list[Turns]:
        graph, weights, record, seed = self.graph, self.weights, self.record, self.options.seed
        annealing = tuning.ANNEALING(
            anneal_set(graph, weights, self.schedule, record, self._offer, seed)
        )
        if is_dense(graph):
            tabu = tuning.TABU_SEARCH(tabu_search(graph, weights, self._complete_and_offer, seed))
            searches = [annealing, tabu, tuning.BITSET_BRANCHING(self._branch())]
        elif is_large(graph):
            searches = [annealing]
        else:
            kicks = kick_and_repair(
                graph, weights, record, lambda s: self._offer(self._completed(s)), seed
            )
            kicks = chain([tuning.PASSES_BEFORE_KICKS * (graph.n + graph.nnz)], kicks)
            searches = [
                self._with_favor(annealing, likes_weights=False),
                self._with_favor(tuning.KICKS(kicks), likes_weights=True),
            ]
        share = sum(cast(float, turns.share) for turns in searches)
        if not weights.size and _suits_edge_weighting(graph):
            weighting = weigh_edges(graph, self._complete_and_offer, seed)
            searches.append(tuning.EDGE_WEIGHTING(chain([tuning.WORK_BEFORE_WEIGHTING], weighting)))
        elif not is_dense(graph):
            return searches
        # Together they keep their share, since the bounds creep on for ever and would win it all.
        rivals = [while_gaining(turns, record, graph.n + graph.nnz) for turns in searches]
        return [Turns(in_turns(rivals), share)]
