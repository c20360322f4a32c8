"""Matrix Market and SciPy's `.npz`, which SciPy parses. Rows count from 1 and from 0."""

import io
import re
import zipfile
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

from derand.errors import InputError
from derand.graphs.checks import checked_entries
from derand.graphs.symmetric import as_weights
from derand.io.arcs import Arcs, ReadOptions, two_sided_labels
from derand.io.limits import check_expansion, check_promise
from derand.io.source import LineError, Source

#: Some collections write the banner with a single percent sign.
BANNER = re.compile(rb"\s*%%? ?MatrixMarket", re.IGNORECASE)


class NotSquare(InputError):
    """A rectangular matrix was given as a graph."""


def _market(action: Any, text: bytes, **options: Any) -> Any:
    try:
        return action(io.BytesIO(text), **options)
    except (ValueError, OverflowError, RuntimeError) as error:
        place = re.match(r"Line (\d+): (.*)", str(error))
        cause = f"not valid Matrix Market: {place[2] if place else error}"
        raise LineError(int(place[1]) if place else text.count(b"\n"), cause) from None


def load_market(source: Source) -> Any:
    text = source.text
    if not text.startswith(b"%%MatrixMarket") and (banner := BANNER.match(text)):
        text = b"%%MatrixMarket" + text[banner.end() :]
    rows, columns, entries, layout, *_ = _market(scipy.io.mminfo, text)
    check_promise(max(rows, columns), what="rows or columns")
    # An entry takes two bytes at least, and a symmetric array lists about half of its entries.
    if (rows * (columns - 1) if layout == "array" else entries) > len(text):
        raise InputError(
            f"it is too short for the {entries:,} entries of its header: it is truncated"
        )
    return _market(scipy.io.mmread, text, spmatrix=False)


def load_npz(source: Source) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(source.raw)) as archive:
            check_expansion(len(source.raw), sum(entry.file_size for entry in archive.infolist()))
        with np.load(io.BytesIO(source.raw)) as arrays:
            check_promise(int(arrays["shape"].max()), what="rows or columns")
        return sp.load_npz(io.BytesIO(source.raw))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on damaged files, zipfile and NumPy raise nearly anything
        raise InputError(f"this is not a whole file from scipy.sparse.save_npz: {error}") from None


def _arcs_of(matrix: Any, first: int, source: Source, options: ReadOptions) -> Arcs:
    if matrix.ndim != 2:
        raise InputError("it holds a vector, not a matrix")
    rows, columns, values = checked_entries(matrix)
    height, width = matrix.shape
    if values.dtype.kind == "c":
        source.notes.append("complex values count by their modulus")
    if options.bipartite:
        check_promise(height + width)
        labels = two_sided_labels(np.arange(height) + first, np.arange(width) + first)
        return Arcs(labels, rows, columns + height, as_weights(values))
    if height != width:
        raise NotSquare(
            f"the matrix is {height:,} by {width:,}, but a graph's is square. Read it as the graph "
            "of rows against columns with --bipartite (bipartite=True), or as a set system"
        )
    return Arcs(np.arange(first, first + height), rows, columns, as_weights(values))


def read_market(source: Source, options: ReadOptions) -> Arcs:
    arcs = _arcs_of(load_market(source), 1, source, options)
    is_pattern = b"pattern" in source.sample.lstrip().partition(b"\n")[0].lower()
    return Arcs(*arcs[:3]) if is_pattern else arcs


def read_npz(source: Source, options: ReadOptions) -> Arcs:
    return _arcs_of(load_npz(source), 0, source, options)
