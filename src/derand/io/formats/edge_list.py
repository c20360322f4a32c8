"""Edge lists: CSV and its relatives, SNAP and KONECT."""

import re
from functools import partial

import numpy as np

from derand.errors import InputError
from derand.gate.arcs import Arcs, Weights, no_weights
from derand.gate.columns import Columns, Wanted, choose_columns
from derand.gate.incidences import GLANCE
from derand.io.cells import Cells, number_cells
from derand.io.dialect import SPACES, Dialect, sniff
from derand.io.lines import truncated
from derand.io.numbered import two_sided_labels
from derand.io.options import ReadOptions
from derand.io.source import Source
from derand.io.stray_rows import refuse_stray_rows
from derand.io.table import checked_labels, decimal_numbers, read_table
from derand.parallel.typing import Array, Ids

KONECT = re.compile(rb"% *(sym|asym|bip)\b.*\n(?:% *(\d+) +\d+)?")
SNAP_SIZES = re.compile(rb"(?m)^# *Nodes: *\d+\s+Edges: *(\d+)")

# `networkx.write_edgelist` ends each line with a dict of attributes.
_ATTRIBUTES = re.compile(rb"(?m)[ \t]\{(?:'.*)?\}$")
_WEIGHT_ATTRIBUTE = re.compile(rb"(?m)[ \t]\{.*'weight': (?:np\.\w+\()?([^,)}]*).*\}$")

#: Two headings such as protein1 and protein2.
_NUMBERED_HEADINGS = re.compile(r"(?i)(\D{3,})[1a] \1[2b]")


def _unpack_attributes(source: Source) -> None:
    if _ATTRIBUTES.search(source.sample):
        text, weights = _WEIGHT_ATTRIBUTE.subn(rb" \1", source.text)
        source.text = _ATTRIBUTES.sub(b" 1" if weights else b"", text)
        del source.sample


def _columns_without_header(source: Source, table: list[Cells], options: ReadOptions) -> Columns:
    positions = [str(k + 1) for k in range(len(table))]
    if options.source is not None or options.target is not None:
        return choose_columns(positions, options.columns)
    if options.weight is not None:
        return choose_columns(positions, Wanted(1, 2, options.weight))
    if len(table) == 2:
        return Columns(0, 1, None)
    third = table[2].values[:GLANCE].to_pylist()
    is_numeric = any(re.fullmatch(r"[+-]?[\d.,]+([eE].*)?", cell) for cell in third)
    if is_numeric and (len(table) == 3 or KONECT.match(source.sample)):
        source.notes.append("column 3 holds the weights")
        return Columns(0, 1, 2)
    source.warn(
        f"there is no header, so columns 1 and 2 of {len(table)} were read as an edge's ends, and "
        "the others ignored; the source, target and weight options choose columns by number"
    )
    return Columns(0, 1, None)


def _check_promised_count(source: Source, found: int) -> None:
    konect, snap = KONECT.match(source.sample), SNAP_SIZES.search(source.sample)
    promised = int((konect and konect[2]) or (snap and snap[1]) or 0)
    if found < promised != 2 * found:
        raise truncated(source.text.count(b"\n"), found, promised, "edges")
    if found < promised:
        source.warn(f"its header counts {promised:,} edges: both directions, or it is truncated")


def label_columns(
    source: Source, table: list[Cells], dialect: Dialect, columns: Columns
) -> tuple[Cells, Cells]:
    """The two columns of labels, once it is sure that every row is data."""
    names = dialect.names or []
    if unused := [name for k, name in enumerate(names) if k not in columns and name]:
        source.notes.append(f"columns not used: {', '.join(unused)}")
    refuse_stray_rows(table, dialect, columns)
    return checked_labels(table[columns.source]), checked_labels(table[columns.target])


def warn_of_possible_header(
    source: Source, dialect: Dialect, options: ReadOptions, first: Cells, labels: Array, *ends: Ids
) -> None:
    """A first row of words that never come again may be a header in unusual words."""
    if dialect.names or options.header is not None or labels.dtype != object or len(first) < 2:
        return
    top = [end[0] for end in ends]
    is_likely = dialect.delimiter != SPACES or (
        max(top) < labels.size and _NUMBERED_HEADINGS.fullmatch(" ".join(map(str, labels[top])))
    )
    if is_likely and not any(np.isin(end[1:], top).any() for end in ends):
        source.warn(
            "this was read as data; say whether it is a header with --header or --no-header "
            "(header=True or False)",
            first.line_of(0),
        )


def read_edge_list(source: Source, options: ReadOptions) -> Arcs:
    if not source.text.strip():
        raise InputError("it is empty")
    _unpack_attributes(source)
    dialect = sniff(source, options)
    table = read_table(source, dialect)
    if dialect.names is None:
        columns = _columns_without_header(source, table, options)
    else:
        columns = choose_columns(dialect.names, options.columns)
    ends = label_columns(source, table, dialect, columns)
    _check_promised_count(source, len(ends[0]))
    weights: Weights = no_weights
    if columns.weight is not None:
        weights = partial(decimal_numbers, table[columns.weight], "a weight", dialect.delimiter)
    konect = KONECT.match(source.sample)
    if options.bipartite or (konect and konect[1] == b"bip"):
        source.notes.append("the two columns number their vertices apart, as r… and c…")
        return Arcs(*_two_sided(*ends), weights)
    (sources, targets), labels = number_cells(*ends)
    if (
        labels.dtype == object
        and isinstance(labels[0], str)
        and any(str(label).isdigit() for label in labels[:GLANCE])
    ):
        source.notes.append("not all labels are plain integers, so all are text: 7 is not 7.0")
    warn_of_possible_header(source, dialect, options, ends[0], labels, sources, targets)
    return Arcs(labels, sources, targets, weights)


def _two_sided(left: Cells, right: Cells) -> tuple[Array, Ids, Ids]:
    ([sources], rows), ([targets], columns) = number_cells(left), number_cells(right)
    return two_sided_labels(rows, columns), sources, targets + rows.size
