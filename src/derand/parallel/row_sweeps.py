"""Row kernels that take the rows class by class, with a barrier after each class.

There may be thousands of classes, so compiled code issues their steps. It comes back to Python
only to add up the tallies of a long row, and now and then so that Ctrl-C is seen.
"""

from collections.abc import Callable
from typing import Any, Concatenate, Generic

import numpy as np

from derand.forks import cached_property
from derand.parallel.compiler import entry_point, inline, instantiate
from derand.parallel.intrinsics import integers_at
from derand.parallel.kernels import (
    WORK_BETWEEN_LOOKS,
    Arguments,
    Issuer,
    Kernel,
    blocks_in,
    issue,
)
from derand.parallel.meter import current_meter
from derand.parallel.rows import FINISH, FIRST_PASS, Pass, Piece, Rows, row_task, tallies_so_far
from derand.parallel.scheduler import LEDGER_SIZE, WORK
from derand.parallel.typing import Floats, Offsets

Body = Callable[Concatenate[Piece, Floats, Arguments], int | None]

# Bound anew for each sweep; see `instantiate`.
_first: Any = None
_second: Any = None
_BODIES = 1

#: How far a sweep has got: the steps that are done, and which pass the next one is due for.
_DONE, _MODE, _CELLS = range(3)


def _sweep_on(scheduler: int, board: int, ledger: int, _: int, data: Any) -> int:
    cursor, starts, grain, carried, ranks, rows, arguments = data
    issuer, totals = Issuer(scheduler, board, ledger), integers_at(ledger, LEDGER_SIZE)
    last_work = totals[WORK] + WORK_BETWEEN_LOOKS
    while cursor[_DONE] < _BODIES * (starts.size - 1) and totals[WORK] < last_work:
        first, end = starts[cursor[_DONE] // _BODIES], starts[cursor[_DONE] // _BODIES + 1]
        tasks = (rows.offsets[end] - rows.offsets[first] + end - first + grain - 1) // grain
        shared = rows, Pass(first, end, grain, cursor[_MODE], carried, ranks), arguments
        if _BODIES > 1 and cursor[_DONE] % _BODIES:
            if tasks and issue(issuer, _second, tasks, shared):
                return 1
        elif tasks and issue(issuer, _first, tasks, shared):
            return 1
        for task in range(tasks):
            if ranks[task] and cursor[_MODE] == FIRST_PASS:
                cursor[_MODE] = FINISH
                return 0
            ranks[task] = 0
        cursor[_DONE], cursor[_MODE] = cursor[_DONE] + 1, FIRST_PASS
    return 0


class RowSweep(Kernel, Generic[Arguments]):
    """One or two bodies, as a `row_kernel` has. Each is a step of its own in every class."""

    def __init__(self, *bodies: Body[Arguments], tallies: int = 0) -> None:
        super().__init__(bodies[0], _sweep_on)
        self._bodies, self._tallies = bodies, tallies

    @cached_property
    def _compiled_step(self) -> Any:
        tasks = [
            inline(instantiate(row_task, body, _body=inline(body), _TALLIES=self._tallies))
            for body in self._bodies
        ]
        owner, names = self._bodies[0], {"_first": tasks[0], "_second": tasks[-1]}
        return entry_point(instantiate(_sweep_on, owner, **names, _BODIES=len(tasks)), owner)

    def __call__(
        self, rows: Rows, starts: Offsets, *arguments: Arguments.args, **_: Arguments.kwargs
    ) -> None:
        """Class `c` has the chosen rows at the positions `starts[c]:starts[c + 1]`."""
        meter, cursor, line = current_meter(), np.zeros(_CELLS, np.int64), rows.offsets[starts]
        width = blocks_in(int(np.diff(line + starts).max(initial=0)), meter.grain)
        carried, ranks = np.empty((width, self._tallies)), np.zeros(width, np.int32)
        data = cursor, starts, meter.grain, carried, ranks, rows, arguments
        while width and cursor[_DONE] < len(self._bodies) * (starts.size - 1):
            self.launch(meter, width, data)
            if cursor[_MODE] == FINISH:
                used = np.flatnonzero(ranks).item(-1) + 1
                carried[:used] = tallies_so_far(carried[:used], ranks[:used], meter.grain)


def row_sweep(tallies: int = 0) -> Callable[[Body[Arguments]], RowSweep[Arguments]]:
    """Decorate the one body of a `RowSweep`."""
    return lambda body: RowSweep(body, tallies=tallies)
