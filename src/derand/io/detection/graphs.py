"""Which format a file of a graph is in."""

import re

from derand.errors import InputError, advice
from derand.gate.cells import NUMBER, quoted
from derand.gate.headings import names_the_ends
from derand.io.detection.counts import counted_format
from derand.io.detection.evidence import (
    Likeness,
    ambiguous,
    has_named_lists,
    is_bracketed,
    matrix_likeness,
    refuse_sections,
)
from derand.io.detection.signatures import SUFFIXES, by_signature
from derand.io.dialect import SPACES, Glance, find_header, glance_at
from derand.io.formats.edge_list import KONECT, SNAP_SIZES, as_plain_table
from derand.io.formats.lists import TGF_MARK
from derand.io.formats.spatial import fits_gal
from derand.io.lines import Lines
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source, line_at

#: Cytoscape's usual relations, and arrows.
_RELATION = re.compile(r"p[pdrm]|rc|cr|gl|mp|interacts\w*|[-<>=~→↔—–]+")


def _is_tgf(source: Source) -> bool:
    """Lines that each start with a new id, a lone #, and then lines that use only those ids."""
    end = source.text.rfind(b"\n#\n") if b"#" in source.text else -1  # one byte is found sooner
    if end < 0 or not TGF_MARK.match(source.text, end + 1):
        return False
    nodes, edges = (
        Lines.of(part).content() for part in (source.text[: end + 1], source.text[end + 3 :])
    )
    if not len(nodes) or not len(edges) or edges.widths.min() < 2:
        return False
    ids = set(nodes.column(0).values.to_pylist())
    ends = {end for k in (0, 1) for end in edges.column(k).values.to_pylist()}
    if len(ids) < len(nodes) or not ends <= ids:
        return False
    if (nodes.widths == edges.widths[0]).all() and ids & set(nodes.column(1).values.to_pylist()):
        mark = line_at(source.text, end + 1)
        raise ambiguous("edgelist", "tgf", because=f"line {mark} is a lone #")
    return True


def _has_relations(glance: Glance) -> bool:
    """Whether the second word of each line is one of a few, which name no vertex."""
    rows = [row for row in glance.rows if len(row) > 1]
    if not rows or min(map(len, rows)) < 3:
        return False
    firsts, middles, thirds = ({row[k] for row in rows} for k in range(3))
    if middles & (firsts | thirds) or any(map(NUMBER.fullmatch, middles)):
        return False
    are_relations = all(map(_RELATION.fullmatch, middles))
    ends_in_numbers = all(NUMBER.fullmatch(cell) for row in rows for cell in row[2:])
    has_rating = ends_in_numbers and not all(map(NUMBER.fullmatch, firsts))
    if not are_relations and (has_rating or len(middles) >= min(len(rows), len(firsts | thirds))):
        return False
    has_tail = any(len(row) > 3 and NUMBER.fullmatch(row[-1]) for row in rows)
    is_sif = glance.delimiter in ("\t", SPACES) and not has_tail
    may_be_names = glance.delimiter == SPACES and min(map(len, rows)) > 3
    if is_sif and (are_relations or (firsts & thirds and not (ends_in_numbers or may_be_names))):
        return True
    as_relations = f"{advice(format='sif')} or " * is_sif + advice(source=1, target=3)
    as_names = "; if they are parts of names with spaces, put quotes around each name"
    raise InputError(
        f"column 2 has only a few words, such as {quoted(rows[-1][1])}. If they are relations, "
        f"give {as_relations}; if they are vertices, {advice(format='edgelist')}"
        f"{as_names * may_be_names}"
    )


def _refuse_regular_lists(glance: Glance) -> None:
    """A vertex and its neighbours on each line look like a table if all degrees are equal."""
    neighbors = {row[0]: set(row[1:]) for row in glance.rows if row}
    if glance.width < 3 or not glance.is_whole or not 2 < len(neighbors) == len(glance.rows):
        return
    if all(u in neighbors.get(v, ()) for u, others in neighbors.items() for v in others):
        raise ambiguous("adjlist", "edgelist", because="each line may list a vertex's neighbours")


def _by_content(source: Source, options: ReadOptions) -> str:
    if KONECT.match(source.sample) or SNAP_SIZES.search(source.sample):
        return "edgelist"
    if fitting := "tgf" * _is_tgf(source) or "gal" * fits_gal(source):
        return fitting
    as_plain_table(source)
    glance = glance_at(source)
    if has_named_lists(glance, "edgelist"):
        return "adjlist"
    if not any(map(names_the_ends, glance.rows[:2])):
        refuse_sections(source, glance, "edgelist")
    likeness = matrix_likeness(source, options)
    if likeness >= Likeness.ADJACENCY:
        return "matrix"
    if options.header is None and (format := counted_format(source, glance)):
        return format
    _refuse_regular_lists(glance)
    if likeness == Likeness.SQUARE:
        raise ambiguous("edgelist", "matrix", because="it has the shape of a matrix")
    if is_bracketed(glance) and len(glance.rows[0]) > 1:
        cause = "the brackets would become part of the labels; remove them, or keep them with"
        raise LineError(glance.numbers[0], f"{cause} {advice(format='edgelist')}")
    has_no_header = options.header is None and not find_header(glance, options)[1]
    return "sif" if has_no_header and _has_relations(glance) else "edgelist"


def detect_graph_format(source: Source, options: ReadOptions) -> str:
    if signed := by_signature(source):
        return signed
    if source.suffix == ".hgr":
        raise InputError("it is a hypergraph in hMETIS's format: a set system, and not a graph")
    named = SUFFIXES.get(source.suffix, "edgelist")
    has_columns = any(column is not None for column in options.columns)
    return named if named != "edgelist" or has_columns else _by_content(source, options)
