"""Set systems as tables, with a row for each membership."""

from derand.errors import InputError
from derand.gate.columns import SETS, choose_columns
from derand.gate.incidences import Incidences, cost_of_each_set, refuse_joined_elements
from derand.io.cells import Cells, number_cells
from derand.io.dialect import sniff
from derand.io.formats.edge_list import label_columns, warn_of_possible_header
from derand.io.options import ReadOptions
from derand.io.source import Source
from derand.io.table import decimal_numbers, read_table
from derand.parallel.typing import Floats, Ids


def _costs(cells: Cells, delimiter: str, sets: Ids, count: int) -> Floats:
    listed = decimal_numbers(cells, "a cost", delimiter)
    cells.refuse(listed < 0, "a cost must be 0 or more, not {}")
    costs, disagree = cost_of_each_set(listed, sets, count)
    cells.refuse(disagree, "the cost {} differs from this set's on an earlier line")
    return costs


def read_set_table(source: Source, options: ReadOptions) -> Incidences:
    if not source.text.strip():
        raise InputError("it is empty")
    dialect = sniff(source, options)
    table = read_table(source, dialect)
    names = dialect.names or [str(k + 1) for k in range(len(table))]
    columns = choose_columns(names, options.columns, SETS)
    left, right = label_columns(source, table, dialect, columns)
    ([sets], set_labels), ([elements], element_labels) = number_cells(left), number_cells(right)
    warn_of_possible_header(
        source, dialect, options, left, set_labels, sets, elements + set_labels.size
    )
    costs = None
    if columns.weight is not None:
        source.notes.append(f"column {names[columns.weight]} holds the costs")
        costs = _costs(table[columns.weight], dialect.delimiter, sets, set_labels.size)
    found = Incidences(set_labels, element_labels, sets, elements, costs)
    if options.source is None:
        advice = "write lines 'set: element, element'; if not, give --source and --target"
        refuse_joined_elements(found, advice)
    return found
