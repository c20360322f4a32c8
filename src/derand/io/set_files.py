"""Reading a set system from a file in any format."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from derand.errors import InputError
from derand.graphs.columns import names_the_ends
from derand.graphs.set_system import SetSystem, incidence
from derand.io.arcs import ReadOptions
from derand.io.detect import SUFFIXES, ambiguous, by_signature, detect_graph_format
from derand.io.graph_files import known_format, refuse_idle_options
from derand.io.incidences import Incidences
from derand.io.lines import Lines
from derand.io.or_library import read_rail, read_scp
from derand.io.set_lines import read_fimi, read_pace, read_steiner
from derand.io.set_tables import read_market_sets, read_npz_sets, read_set_table
from derand.io.source import PathLike, Source, reading

_READERS: dict[str, Callable[[Source], Incidences]] = {
    "fimi": read_fimi,
    "hgr": read_pace,
    "mtx": read_market_sets,
    "npz": read_npz_sets,
    "rail": read_rail,
    "scp": read_scp,
    "steiner": read_steiner,
}
SET_FORMATS = (*_READERS, "table")

_ALIASES = {"csv": "table", "tsv": "table", "pace": "hgr", "matrix-market": "mtx"}
_SIGNED = {"dimacs": "hgr", "mtx": "mtx", "npz": "npz"}
_SUFFIXES = {".csv": "table", ".tsv": "table", ".hgr": "hgr", ".mtx": "mtx", ".npz": "npz"}


class SetFile(NamedTuple):
    system: SetSystem
    format: str
    #: Entries that named a membership again.
    repeats: int


def _likeliest_with_header(lines: Lines) -> str | None:
    """The format of which this looks like a damaged file. Its reader will say what is wrong."""
    first, second = lines[:1].words.counts("").tolist()
    whole = lines[1:-1] if len(lines) > 2 else lines[1:]
    if (whole.widths == 3).all() and second > first and len(lines) > 3:
        return "steiner"
    if (whole.widths > 2).all() and (whole.column(1).reals("") == whole.widths - 2).all():
        return "rail"
    # Transactions repeat no item, but a line of costs nearly always does.
    costs = lines[1:2].words.values.to_pylist()
    return "scp" if len(set(costs)) < len(costs) else None


def _fits(source: Source, format: str) -> bool:
    try:
        _READERS[format](source)
    except InputError:
        return False
    return True


def _fitting_with_header(source: Source, head: Lines) -> list[str] | None:
    """The formats that fit among those that begin with two sizes; `None` if it begins otherwise."""
    if head.widths[0] != 2 or not head[:1].words.are_digits().all() or (head.widths == 2).all():
        return None
    return [name for name in ("scp", "rail", "steiner") if _fits(source, name)]


def _by_shape(source: Source) -> str:
    head = Lines.of(source.sample).content()
    if not len(head):
        return "fimi"
    if not head.words.are_reals().all():
        has_headings = names_the_ends(head[:1].words.values.to_pylist())
        is_table = has_headings or re.search(rb"[\t,;|]", source.sample) or head.widths.max() == 2
        return "table" if is_table else "fimi"
    if (formats := _fitting_with_header(source, head)) is not None:
        if len(formats) > 1:
            raise ambiguous(formats)
        if format := formats[0] if formats else _likeliest_with_header(head):
            return format
    if (head.widths == 2).all() and source.suffix != ".dat":
        raise ambiguous(["table", "fimi"])
    return "fimi"


def holds_sets(source: Source, format: str | None) -> bool:
    """Whether a file that may hold either is a set system, not a graph."""
    if format is not None:
        return format.lower() in {*SET_FORMATS, "pace"} - {"mtx", "npz"}
    if signed := by_signature(source):
        return signed == "dimacs" and re.search(rb"(?m)^[ \t]*p[ \t]+hs\b", source.raw) is not None
    head = Lines.of(source.sample).content()
    if not len(head) or not head.words.are_reals().all():
        return bool(re.match(rb"(?i)\W*set\W+element\b", source.sample))
    if source.suffix in SUFFIXES:
        return False
    if _fitting_with_header(source, head):
        return True
    is_like_edges = np.mean(head.widths == np.median(head.widths)) > 0.5 and head.widths[-1] <= 4
    return not is_like_edges and detect_graph_format(source) == "edgelist"


def detect_set_format(source: Source) -> str:
    signed = by_signature(source)
    if signed is not None and signed not in _SIGNED:
        raise InputError(f"it is a graph in the format {signed}, not a set system")
    return _SIGNED.get(signed or "") or _SUFFIXES.get(source.suffix) or _by_shape(source)


def load_set_system(source: Source, format: str | None, options: ReadOptions) -> SetFile:
    if format is not None:
        format = known_format(format, SET_FORMATS, _ALIASES)
    else:
        format = detect_set_format(source) if options == ReadOptions() else "table"
    meaningful = ("source", "target", "weight", "header") if format == "table" else ()
    refuse_idle_options(options, meaningful, format)
    found = read_set_table(source, options) if format == "table" else _READERS[format](source)
    source.release()
    shape = found.set_labels.size, found.element_labels.size
    members = incidence(found.sets, found.elements, shape)
    system = SetSystem._of(members, shape[1], found.costs, found.set_labels, found.element_labels)
    return SetFile(system, format, np.size(found.sets) - members.nnz)


def read_set_system(
    path: PathLike,
    *,
    format: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> SetSystem:
    """Read a set system, with the file's own names or numbers as its labels.

    Parameters
    ----------
    path
        A file, plain or compressed with gzip, bzip2 or xz, or ``"-"`` for standard input.
    format
        One of ``scp`` and ``rail`` (OR-Library), ``steiner``, ``hgr`` (PACE), ``fimi``, ``mtx``,
        ``npz`` and ``table``. By default it is detected. A line of ``hgr`` or ``fimi`` is a set,
        and so is a row of a matrix.
    source, target, weight
        A table's columns of sets, elements and costs, by heading or by position from 1.
    header, encoding
        As in `read_graph`.

    Raises
    ------
    InputError
        Naming the file, the line where there is one, and the cause.
    """
    with reading(path):
        options = ReadOptions(source, target, weight, header)
        return load_set_system(Source(path, encoding), format, options).system
