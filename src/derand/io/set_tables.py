"""Set systems as tables and matrices: a row of a table is one membership, of a matrix one set."""

from typing import Any

import numpy as np

from derand.errors import InputError
from derand.graphs.checks import checked_entries
from derand.graphs.columns import choose_columns, plain_name
from derand.io.arcs import ReadOptions
from derand.io.cells import Cells, number_cells
from derand.io.dialect import sniff
from derand.io.edge_list import warn_of_possible_header
from derand.io.incidences import Incidences
from derand.io.matrices import load_market, load_npz
from derand.io.source import Source
from derand.io.table import checked_labels, decimal_numbers, read_table
from derand.parallel.typing import Floats, Ids

_COST_NAMES = ("cost", "costs")


def _cost_of_each_set(cells: Cells, delimiter: str, sets: Ids, count: int) -> Floats:
    listed = decimal_numbers(cells, "a cost", delimiter)
    cells.refuse(listed < 0, "a cost must be 0 or more, not {}")
    costs = np.empty(count)
    costs[sets[::-1]] = listed[::-1]
    cells.refuse(costs[sets] != listed, "the cost {} differs from this set's on an earlier line")
    return costs


def read_set_table(source: Source, options: ReadOptions) -> Incidences:
    if not source.text.strip():
        raise InputError("it is empty")
    dialect = sniff(source, options)
    table = read_table(source, dialect)
    names = dialect.names or [str(k + 1) for k in range(len(table))]
    cost = options.weight or next((n for n in names if plain_name(n) in _COST_NAMES), None)
    columns = choose_columns(names, options.source, options.target, cost)
    if unused := [name for k, name in enumerate(names) if k not in columns and name]:
        source.notes.append(f"columns not used: {', '.join(unused)}")
    left, right = checked_labels(table[columns.source]), checked_labels(table[columns.target])
    ([sets], set_labels), ([elements], element_labels) = number_cells(left), number_cells(right)
    warn_of_possible_header(
        source, dialect, options, left, set_labels, sets, elements + set_labels.size
    )
    costs = None
    if columns.weight is not None:
        source.notes.append(f"column {names[columns.weight]} holds the costs")
        costs = _cost_of_each_set(table[columns.weight], dialect.delimiter, sets, set_labels.size)
    return Incidences(set_labels, element_labels, sets, elements, costs)


def _rows_as_sets(matrix: Any, first: int) -> Incidences:
    if matrix.ndim != 2:
        raise InputError("it holds a vector, not a matrix")
    sets, elements = (np.arange(first, first + size) for size in matrix.shape)
    return Incidences(sets, elements, *checked_entries(matrix)[:2])


def read_market_sets(source: Source) -> Incidences:
    return _rows_as_sets(load_market(source), 1)


def read_npz_sets(source: Source) -> Incidences:
    return _rows_as_sets(load_npz(source), 0)
