"""The formats with a list on each line: Steiner triples, PACE and FIMI."""

import numpy as np

from derand.errors import InputError
from derand.io.arcs import ReadOptions, numbered_from_one
from derand.io.cells import number_cells
from derand.io.dimacs import problem_line, read_dimacs
from derand.io.incidences import Incidences
from derand.io.lines import Lines
from derand.io.source import LineError, Source
from derand.parallel.typing import Ids


def _line_of_each_word(lines: Lines) -> Ids:
    return np.repeat(np.arange(len(lines), dtype=np.int32), lines.widths)


def read_steiner(source: Source) -> Incidences:
    """A line `sets elements`, then for each element the three sets that hold it."""
    lines = Lines.of(source.text).content()
    sets, elements = lines.header("the header 'sets elements'", 2, 2).counts("a size").tolist()
    line, body = int(lines.numbers[0]), lines[1:]
    set_labels = numbered_from_one(sets, line, "sets")
    body.expect_count(elements, "triples", line)
    body.refuse(body.widths != 3, "three sets")
    element_labels = numbered_from_one(elements, line, "elements")
    ids = body.words.ids("a set", sets)
    triples = ids.reshape(-1, 3)
    body.refuse((triples == np.roll(triples, 1, axis=1)).any(axis=1), "three different sets")
    return Incidences(set_labels, element_labels, ids, _line_of_each_word(body))


def read_pace(source: Source) -> Incidences:
    """`p hs elements sets`, then a set on each line. A `p ds` graph gives its neighbourhoods."""
    kind, elements, sets, body, line = problem_line(source.text)
    if kind == "ds":
        labels, sources, targets, _ = read_dimacs(source, ReadOptions())
        own = np.arange(labels.size, dtype=np.int32)
        source.notes.append("each vertex's set is its closed neighbourhood")
        ends = np.concatenate([own, sources, targets]), np.concatenate([own, targets, sources])
        return Incidences(labels, labels, *ends)
    if kind != "hs":
        raise LineError(line, f"'p {kind}' is not a set system, as 'p hs' and 'p ds' are")
    element_labels = numbered_from_one(elements, line, "elements")
    body.expect_count(sets, "sets", line)
    ids = body.words.ids("an element", elements)
    return Incidences(np.arange(1, sets + 1), element_labels, _line_of_each_word(body), ids)


def read_fimi(source: Source) -> Incidences:
    """A set on each line, named by its rank from 1. Only the elements that occur exist."""
    lines = Lines.of(source.text).content()
    if not len(lines):
        raise InputError("it is empty")
    [ids], labels = number_cells(lines.words)
    return Incidences(np.arange(1, len(lines) + 1), labels, _line_of_each_word(lines), ids)
