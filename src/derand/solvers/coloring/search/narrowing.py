"""One colour fewer at a time: search on the dense core, and let the other vertices fit in.

A vertex with fewer than k neighbours always finds one of k colours, so it can be peeled off and
coloured last: Matula and Beck, *Smallest-Last Ordering and Clustering and Graph Coloring
Algorithms*.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import chain, count

import numpy as np

from derand.framework.options import Options
from derand.graphs.csr import Csr, degrees
from derand.graphs.palettes import UNCOLORED
from derand.graphs.subgraphs import Subgraph, induced
from derand.parallel.arrays import arange, between, copy, copy_into, full, put, put_all, take
from derand.parallel.kernels import item_kernel
from derand.parallel.scan import largest_magnitude, pack, total, where_equal
from derand.parallel.typing import MAX_ID, Ids
from derand.pipeline.instance import Instance, Reduction
from derand.pipeline.solve import through
from derand.search.chance import key_of
from derand.search.driver import Search
from derand.search.record import Record
from derand.search.strategies import Turns, while_gaining
from derand.search.sweeps import is_large, task_length
from derand.search.tuning import (
    CORE_SPAN,
    EVOLUTION,
    GUIDED_SEARCH,
    LEAST_COLORS_FOR_TABLES,
    LEAST_PEEL,
    MOST_SPREAD_FOR_TABLES,
    PARTIAL_COLORING,
    TABU_EVICTIONS,
    WORK_BEFORE_TABLES,
)
from derand.solvers.coloring.numbering import palette_of
from derand.solvers.coloring.search.chains import Chains, chains_for
from derand.solvers.coloring.search.evictions import Evictions
from derand.solvers.coloring.search.evolution import evolve
from derand.solvers.coloring.search.guided import Guided
from derand.solvers.coloring.search.impasse import Impasse
from derand.solvers.coloring.search.recoloring import Recolorer

_Mover = Chains | Evictions | Guided | Impasse


def peel(graph: Csr, given: Ids, least: int) -> tuple[Subgraph, Ids]:
    """Take away vertices that have no `given` colour and under `least` neighbours. Returns the
    core, and for each other vertex the round that took it, from 1."""
    core, rounds = Subgraph(graph, arange(graph.n)), full(graph.n, 0, np.int32)
    is_fixed = between(given, 0, MAX_ID)
    for number in count(1):
        sizes = degrees(core.graph)
        put_all(sizes, pack(take(is_fixed, core.ids)), MAX_ID)
        light = pack(between(sizes, 0, least - 1))
        if light.size * LEAST_PEEL <= core.ids.size:
            break
        put_all(rounds, take(core.ids, light), number)
        kept = pack(between(sizes, least, MAX_ID))
        core = Subgraph(induced(core.graph, kept), take(core.ids, kept))
    return core, rounds


def _suits_tables(core: Csr, floor: int) -> bool:
    if floor < LEAST_COLORS_FOR_TABLES or not core.nnz:
        return False
    squares = total(np.square(degrees(core), dtype=np.int64))
    return bool(core.n * squares <= (1 + MOST_SPREAD_FOR_TABLES**2) * core.nnz**2)


@item_kernel
def _write_turn(vertex: int, rounds: Ids, last: int, palette: int, colors: Ids, out: Ids) -> None:
    """Peeled vertices come after the core, the last round first, and within a round by colour."""
    out[vertex] = (last + 1 - rounds[vertex]) * palette + colors[vertex] if rounds[vertex] else 0


@dataclass
class _Core(Instance[Ids]):
    """A core with the colours that it `start`s from. It needs no fewer than `floor`."""

    has_bound = False
    graph: Csr
    start: Ids
    free: Ids
    floor: int
    chains: int
    #: Whether the searches may keep a number for each vertex and colour.
    has_tables: bool
    options: Options

    @property
    def size(self) -> int:
        return self.graph.n + self.graph.nnz

    def first_answer(self) -> Ids:
        return self.start

    def value_of(self, answer: Ids) -> float:
        return palette_of(answer)

    def _narrow(self, record: Record[Ids], make: Callable[..., _Mover]) -> Search:
        """`make` takes the colours to start from, their number, and a key."""
        mover = make(record.answer, int(record.value), key_of(self.options.seed, "colours"))
        while record.value > self.floor:
            palette = int(record.value) - 1
            for _ in mover.narrow_to(palette):
                yield None
                if record.value <= palette:
                    copy_into(record.answer, mover.colors, 0)
                    break
            else:
                record.offer(copy(mover.colors), palette)

    def _without_tables(self, colors: Ids, palette: int, key: int) -> _Mover:
        start = self.graph, colors, self.free, palette, key
        return Chains(self.chains, *start) if self.chains else Impasse(*start)

    def strategies(self, record: Record[Ids]) -> list[Turns]:
        searches = [PARTIAL_COLORING(self._narrow(record, self._without_tables))]
        if self.has_tables:
            evictions = self._narrow(record, partial(Evictions, self.graph))
            guided = self._narrow(record, partial(Guided, self.graph))
            evolution = evolve(self.graph, record, self.floor, key_of(self.options.seed, "pair"))
            searches += [
                TABU_EVICTIONS(chain([WORK_BEFORE_TABLES], evictions)),
                GUIDED_SEARCH(chain([WORK_BEFORE_TABLES], guided)),
                EVOLUTION(chain([WORK_BEFORE_TABLES], evolution)),
            ]
        return [while_gaining(turns, record, self.size) for turns in searches]


class DenseCore(Reduction[Ids, Ids]):
    """What peeling leaves for colourings with `floor` colours or more."""

    def __init__(self, whole: Instance[Ids], recolorer: Recolorer, colors: Ids, floor: int) -> None:
        graph, palette = recolorer.graph, palette_of(colors)
        core, rounds = peel(graph, recolorer.given, floor)
        self.graph = core.graph
        self.whole, self._recolorer, self.ids = whole, recolorer, core.ids
        self._turns = np.empty_like(colors)
        _write_turn(graph.n, rounds, int(largest_magnitude(rounds)), palette, colors, self._turns)
        sizes = take(degrees(graph), core.ids)
        self._hubs = take(core.ids, pack(between(sizes, max(task_length(), palette), MAX_ID)))
        free = where_equal(take(recolorer.given, core.ids), UNCOLORED)
        start, chains = take(colors, core.ids), chains_for(core.graph, graph)
        is_free = free.size == core.ids.size
        has_tables = is_free and not is_large(graph) and _suits_tables(core.graph, floor)
        self.parts = [_Core(core.graph, start, free, floor, chains, has_tables, whole.options)]
        self.record = self.parts[0].record_of(start)
        self.starts_ahead = self.record.value < palette

    def restrict(self, record: Record[Ids]) -> list[Record[Ids]]:
        return [self.record]

    def lift(self, answers: list[Ids]) -> Ids:
        put(self._turns, self.ids, answers[0])
        return self._recolorer.around(self._hubs, self._turns)


def _narrow_core(whole: Instance[Ids], recolorer: Recolorer, record: Record[Ids]) -> Search:
    palette = int(record.value)
    floor = max(palette - 1 - palette // CORE_SPAN, int(record.bound or 1), 1)
    core = DenseCore(whole, recolorer, record.answer, floor)
    yield from through(core, record, until=lambda: record.is_ahead_of(core.record.value))


def take_colors_away(whole: Instance[Ids], recolorer: Recolorer, record: Record[Ids]) -> Search:
    """Once another strategy gets ahead, this starts again from that one's answer."""
    while not record.is_optimal:
        yield from _narrow_core(whole, recolorer, record)
        yield None
