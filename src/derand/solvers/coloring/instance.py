"""The parts of a colouring for the pipeline: of a graph's vertices, or of items that share nets."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from derand.framework.options import Options
from derand.graphs.adjacency import Adjacency
from derand.graphs.csr import Csr, degrees
from derand.graphs.palettes import ANY_COLOR
from derand.graphs.powers import sharing_a_net
from derand.graphs.subgraphs import nonempty_rows
from derand.parallel.arrays import arange, between, take
from derand.parallel.scan import largest_magnitude, pack, where_equal
from derand.parallel.typing import MAX_ID, NO_IDS, Ids
from derand.pipeline.conflicts import with_conflicts_listed
from derand.pipeline.instance import Instance, Reduction
from derand.search.driver import Search, Steps
from derand.search.record import Proven, Record
from derand.search.strategies import Turns, while_gaining
from derand.search.tuning import (
    BIPARTITE_TEST,
    EXHAUSTIVE_SEARCH,
    FIRST_BOUND,
    FORCED_COLORS,
    GREEDY_CLIQUES,
    ITERATED_GREEDY,
    LARGEST_CLIQUE,
    PARTIAL_COLORING,
)
from derand.search.two_sides import two_sides
from derand.solvers.cliques.growth import find_cliques
from derand.solvers.coloring.first_answer import color_around, color_from_lists, first_net_coloring
from derand.solvers.coloring.fixed import Fixed
from derand.solvers.coloring.numbering import count_colors
from derand.solvers.coloring.search.bounds import find_largest_clique, refute_palettes
from derand.solvers.coloring.search.iterated_greedy import follow_clique, recolor_class_by_class
from derand.solvers.coloring.search.narrowing import take_colors_away
from derand.solvers.coloring.search.recoloring import Recolorer
from derand.verify.bounds import Clique, FixedColors


def an_edge(graph: Csr) -> Ids:
    """A first clique: the ends of an edge, or else a vertex, or else nothing."""
    for vertex in nonempty_rows(graph)[:1]:
        return np.sort(np.array([vertex, graph.indices[graph.indptr[vertex]]], np.int32))
    return arange(min(graph.n, 1))


def longest_net(members: Csr) -> Ids:
    """Its members all conflict."""
    sizes = degrees(members)
    for net in where_equal(sizes, int(largest_magnitude(sizes)))[:1]:
        return np.sort(members.indices[members.indptr[net] :][: sizes[net]])
    return NO_IDS


@dataclass(kw_only=True)
class _AnyColoring(Instance[Ids]):
    options: Options
    fixed: Fixed = Fixed()  # noqa: RUF009

    def value_of(self, answer: Ids) -> float:
        return count_colors(answer)

    @abstractmethod
    def _first_clique(self) -> Ids: ...

    @abstractmethod
    def _keeping(self, ids: Ids, colors: Ids) -> Fixed: ...

    def repaired(self, start: Ids) -> Ids:
        """Of two that clash, one is coloured anew. Which of them may save a colour."""
        kept = np.setdiff1d(pack(between(start, 0, MAX_ID)), self.fixed.ids).astype(np.int32)
        choices = (self._keeping(order, start) for order in (kept, kept[::-1].copy()))
        return min(
            (replace(self, fixed=fixed).first_answer() for fixed in choices), key=count_colors
        )

    def opening(self, record: Record[Ids]) -> Search:
        with FIRST_BOUND.booked():
            clique = self._first_clique()
            record.prove(clique.size, Clique(clique))
            record.prove(count_colors(self.fixed.colors), FixedColors())
        yield from ()


class _FixedColorsFirst(Reduction[Ids, Ids]):
    """The same colouring under other names; see `Fixed.first_in`."""

    def __init__(self, whole: "VertexColoring", colors: Ids) -> None:
        fixed, self._start, self._names = whole.fixed.first_in(colors)
        self.whole, self.parts = whole, [replace(whole, fixed=fixed, is_renumbered=True)]

    @property
    def lifting_work(self) -> int:
        return self._start.size

    def restrict(self, record: Record[Ids]) -> list[Record[Ids]]:
        return [self.parts[0].record_of(self._start)]

    def lift(self, answers: list[Ids]) -> Ids:
        return take(self._names, answers[0])

    def lift_bounds(self, records: list[Record[Ids]]) -> Iterator[Proven]:
        yield from records[0].proven.values()


@dataclass
class VertexColoring(_AnyColoring):
    graph: Adjacency
    #: Whether the fixed colours are the lowest, and no colour is skipped. The searches need that.
    is_renumbered: bool = False

    @property
    def size(self) -> int:
        return self.graph.n + self.graph.nnz

    def first_answer(self) -> Ids:
        if self.fixed.ids.size:
            return color_around(self.graph.pattern, self.fixed, self.options)
        return color_from_lists(self.graph, ANY_COLOR, self.options)

    def _keeping(self, ids: Ids, colors: Ids) -> Fixed:
        return self.fixed.with_kept(ids, colors, self.graph.pattern, by_nets=False)

    def _first_clique(self) -> Ids:
        return an_edge(self.graph.pattern)

    def opening(self, record: Record[Ids]) -> Search:
        yield from super().opening(record)
        if record.value > 2 and not self.fixed.ids.size and BIPARTITE_TEST.is_on:
            with BIPARTITE_TEST.booked():
                if (colors := two_sides(self.graph.pattern)) is not None:
                    record.offer(colors, 2)

    def reduce(self, record: Record[Ids]) -> Steps[Reduction[Ids, Any] | None]:
        yield from ()
        has_gaps = record.answer.max(initial=-1) >= record.value  # as an earlier answer may have
        needs_renumbering = (self.fixed.ids.size or has_gaps) and not self.is_renumbered
        return _FixedColorsFirst(self, record.answer) if needs_renumbering else None

    def strategies(self, record: Record[Ids]) -> list[Turns]:
        graph, seed = self.graph.pattern, self.options.seed
        recolorer = Recolorer(graph, self.fixed)

        def take_colors_away_at_last() -> Search:
            yield from FORCED_COLORS.run(follow_clique(recolorer, record))
            yield from PARTIAL_COLORING.run(take_colors_away(self, recolorer, record))

        def by_the_gap(turns: Turns) -> Turns:
            """The further the bound is from the answer, the less likely it is to end the search."""
            share = cast(float, turns.share)
            return Turns(turns.search, lambda: share * (record.bound or 1) / record.value)

        searches = [
            GREEDY_CLIQUES(find_cliques(graph, record, seed)),
            Turns(take_colors_away_at_last(), PARTIAL_COLORING.share),
            by_the_gap(LARGEST_CLIQUE(find_largest_clique(graph, record))),
            by_the_gap(EXHAUSTIVE_SEARCH(refute_palettes(self, recolorer, record))),
            ITERATED_GREEDY(recolor_class_by_class(recolorer, record, seed)),
        ]
        return [while_gaining(turns, record, self.size) for turns in searches]


@dataclass
class NetColoring(_AnyColoring):
    """Items differ if they share a net. Only a search lists those pairs."""

    nets_of: Csr
    members: Csr
    #: If it says so, the first answer is left unfinished.
    must_stop: Callable[[], bool] = bool

    @property
    def size(self) -> int:
        return self.nets_of.n + self.nets_of.nnz

    def first_answer(self) -> Ids:
        nets = self.nets_of, self.members
        return first_net_coloring(*nets, self.fixed, self.options, self.must_stop)

    def _keeping(self, ids: Ids, colors: Ids) -> Fixed:
        return self.fixed.with_kept(ids, colors, self.nets_of, by_nets=True)

    def _first_clique(self) -> Ids:
        clique = longest_net(self.members)
        return clique if clique.size else arange(min(self.nets_of.n, 1))

    def _on_graph(self, graph: Csr) -> VertexColoring:
        return VertexColoring(Adjacency(graph), options=self.options, fixed=self.fixed)

    def reduce(self, record: Record[Ids]) -> Steps[Reduction[Ids, Any] | None]:
        building = sharing_a_net(self.nets_of, self.members)
        return (yield from with_conflicts_listed(self, building, self._on_graph))
