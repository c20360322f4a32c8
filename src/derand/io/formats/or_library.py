"""OR-Library set cover. Both layouts begin `elements sets`, and their records may wrap.

`scp` goes on with each set's cost, and then for each element a count and that many sets. `rail`
has for each set its cost, a count, and that many elements.
"""

import numpy as np

from derand.errors import InputError
from derand.gate.incidences import Incidences
from derand.io.cells import Cells
from derand.io.lines import Lines, truncated
from derand.io.numbered import numbered_from_one
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source
from derand.parallel.kernels import Block, block_kernel
from derand.parallel.typing import Array, Floats, Ids, Offsets


@block_kernel
def _follow_counts(block: Block, numbers: Floats, lead: int, starts: Offsets) -> int:
    """Each record is `lead` numbers, a count, and that many more. Stops at a bad count."""
    for record in range(starts.size - 1):
        at = starts[record] + lead
        if at >= numbers.size or not 0 <= numbers[at] < numbers.size or numbers[at] % 1:
            break
        starts[record + 1] = at + 1 + int(numbers[at])
    return starts.size


def _records(
    words: Cells, numbers: Floats, first: int, count: int, lead: int, what: str
) -> tuple[Offsets, Ids, Cells]:
    """Where each record starts, and for each listed word its record and itself."""
    starts = np.zeros(min(count, numbers.size) + 1, np.int64)
    starts[0] = first
    _follow_counts(1, 1, numbers, lead, starts)
    whole = int(np.count_nonzero((starts[1:] > 0) & (starts[1:] <= numbers.size)))
    if whole < count:
        at = starts[whole] + lead
        if at < numbers.size:
            words.take(np.array([at])).counts("a record's length")
        raise truncated(words.line_of(len(words) - 1), whole, count, what)
    if starts[-1] < numbers.size:
        raise LineError(words.line_of(starts[-1]), f"the header promises only {count:,} {what}")
    owners = np.repeat(np.arange(count, dtype=np.int32), np.diff(starts) - lead - 1)
    listed = np.arange(owners.size) + first + (owners + np.int64(1)) * (lead + 1)
    return starts[:-1], owners, words.take(listed)


def _open(source: Source) -> tuple[Cells, Floats, Array, Array]:
    lines = Lines.of(source.text).content()
    if not len(lines) or len(lines.words) < 2:
        raise InputError("it is empty, where the header 'elements sets' should be")
    words, line = lines.words, int(lines.numbers[0])
    elements, sets = words.take(np.arange(2)).counts("a size").tolist()
    labels = numbered_from_one(sets, line, "sets"), numbered_from_one(elements, line, "elements")
    return words, np.array(words.reals("an entry")), *labels


def _costs_at(words: Cells, numbers: Floats, where: Array) -> Floats:
    words.take(where).refuse(numbers[where] < 0, "a cost must be 0 or more, not {}")
    return numbers[where]


def read_scp(source: Source, _: ReadOptions) -> Incidences:
    words, numbers, sets, elements = _open(source)
    if numbers.size < 2 + sets.size:
        raise truncated(words.line_of(len(words) - 1), numbers.size - 2, sets.size, "costs")
    owners, listed = _records(words, numbers, 2 + sets.size, elements.size, 0, "elements")[1:]
    costs = _costs_at(words, numbers, np.arange(2, 2 + sets.size))
    return Incidences(sets, elements, listed.ids("a set", sets.size), owners, costs)


def read_rail(source: Source, _: ReadOptions) -> Incidences:
    words, numbers, sets, elements = _open(source)
    starts, owners, listed = _records(words, numbers, 2, sets.size, 1, "sets")
    costs = _costs_at(words, numbers, starts)
    return Incidences(sets, elements, owners, listed.ids("an element", elements.size), costs)


def warm_up_reader() -> None:
    _follow_counts(1, 1, np.zeros(1), 0, np.zeros(2, np.int64))
