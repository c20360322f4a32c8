"""Which format a file of sets is in, and whether a file holds sets at all."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from derand.errors import InputError
from derand.gate.headings import names_the_ends
from derand.io.detection.evidence import (
    Likeness,
    ambiguous,
    has_named_lists,
    matrix_likeness,
    only_counted,
    refuse_sections,
)
from derand.io.detection.graphs import detect_graph_format
from derand.io.detection.signatures import SUFFIXES, by_signature
from derand.io.detection.transactions import refuse_count_line, refuse_other_than_elements
from derand.io.dialect import commented_headings, glance_at
from derand.io.formats.matrices import LOADERS
from derand.io.formats.or_library import read_rail, read_scp
from derand.io.formats.set_lines import read_cost_first, read_hmetis, read_steiner
from derand.io.lines import Lines
from derand.io.options import ReadOptions
from derand.io.source import Source

#: The formats that begin with two sizes. The first two count each record too, and so fit by no
#: accident; the last two could as well be a set on each line.
_COUNTED: dict[str, Callable[[Source, ReadOptions], object]] = {
    "scp": read_scp,
    "rail": read_rail,
    "steiner": read_steiner,
    "hmetis": read_hmetis,
    "cost-first": read_cost_first,
}
_LIKE_FIMI = {"hmetis", "cost-first"}

_SIGNED = {"dimacs": "hgr"} | {name: name for name in ("adjlist", "json", "parquet", *LOADERS)}
_NAMED = {".hgr": "hmetis"} | {f".{x}": x for x in ("adjlist", "json", "mtx", "npy", "npz")}
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


def _fits(source: Source, format: str) -> bool:
    notes = source.notes.copy()
    try:
        with warnings.catch_warnings(action="ignore"):
            _COUNTED[format](source, ReadOptions())
    except InputError:
        return False
    finally:
        source.notes = notes
    return True


def _fitting_counted(source: Source, head: Lines) -> list[str]:
    if head.widths[0] not in (2, 3) or not head[:1].words.are_digits().all() or len(head) < 2:
        return []
    if (head.widths == 2).all():
        return ["hmetis"] * _fits(source, "hmetis")
    exact = [format for format in ("scp", "rail") if head.widths[0] == 2 and _fits(source, format)]
    return exact or [format for format in list(_COUNTED)[2:] if _fits(source, format)]


def _likeliest_counted(lines: Lines) -> str | None:
    """The format of which this looks like a damaged file. Its reader will say what is wrong."""
    if lines.widths[0] != 2 or not lines[:1].words.are_digits().all() or (lines.widths == 2).all():
        return None
    first, second = lines[:1].words.counts("").tolist()
    whole = lines[1:-1] if len(lines) > 2 else lines[1:]
    if (whole.widths == 3).all() and second > first and len(lines) > 3:
        return "steiner"
    if (whole.widths > 2).all() and (whole.column(1).floats("") == whole.widths - 2).all():
        return "rail"
    # Transactions repeat no item, but a line of costs nearly always does.
    costs = lines[1:2].words.values.to_pylist()
    return "scp" if len(set(costs)) < len(costs) else None


def _by_content(source: Source, options: ReadOptions) -> str:
    head, glance = Lines.of(source.sample).content(), glance_at(source)
    is_named_table = source.suffix in _TABLE_SUFFIXES
    if not len(head):
        return "table" if is_named_table else "fimi"
    if has_named_lists(glance, "fimi"):
        return "adjlist"
    # The costs of OR-Library's files may be page after page of ones.
    least = Likeness.SQUARE if options.threshold else Likeness.MATRIX
    if matrix_likeness(source, options) >= least and not _fits(source, "scp"):
        return "matrix"
    has_headings = any(map(names_the_ends, glance.rows[:1])) or commented_headings(glance, options)
    if is_named_table or has_headings or options.threshold:
        return "table"
    if head.words.are_reals().all():
        fitting = _fitting_counted(source, head)
        may_be_fimi = bool(fitting) and set(fitting) <= _LIKE_FIMI
        if format := only_counted(fitting + ["fimi"] * may_be_fimi):
            return format
        refuse_count_line(source, glance)
        if format := _likeliest_counted(head):
            return format
    elif re.search(r"[\t,;|]", "".join(glance.lines)) or head.widths.max() == 2:
        return "table"
    else:
        refuse_sections(source, glance, "fimi")
        refuse_count_line(source, glance)
    if (head.widths == 2).all() and source.suffix != ".dat":
        raise ambiguous("table", "fimi")
    refuse_other_than_elements(glance)
    return "fimi"


def detect_set_format(source: Source, options: ReadOptions) -> str:
    if signed := by_signature(source):
        if signed not in _SIGNED:
            raise InputError(f"it is in the format {signed}, from which only graphs are read")
        return _SIGNED[signed]
    if options.imply_a_table or options.bipartite:
        return "table"
    return _NAMED.get(source.suffix) or _by_content(source, options)


def holds_sets(source: Source, options: ReadOptions) -> bool:
    """Whether a file that may hold either is a set system, not a graph."""
    if signed := by_signature(source):
        return signed == "dimacs" and re.search(rb"(?m)^[ \t]*p[ \t]+hs\b", source.raw) is not None
    head = Lines.of(source.sample).content()
    if source.suffix == ".hgr" or re.match(rb"(?i)\W*set\W+element\b", source.sample):
        return True
    if not len(head) or not head.words.are_reals().all() or source.suffix in SUFFIXES:
        return False
    if set(_fitting_counted(source, head)) - _LIKE_FIMI:
        return True
    if matrix_likeness(source, options) > Likeness.NONE:
        return False
    is_like_edges = np.mean(head.widths == np.median(head.widths)) > 0.5 and head.widths[-1] <= 4
    return not is_like_edges and detect_graph_format(source, options) == "edgelist"
