"""What a text may show of itself, whether it holds a graph or sets."""

import re
from enum import IntEnum

import numpy as np

from derand.errors import InputError, advice
from derand.gate.cells import quoted
from derand.gate.headings import (
    COSTS,
    WEIGHTS,
    holds_no_labels,
    is_called,
    names_the_ends,
    paired_headings,
)
from derand.gate.matrices import as_r_heading, is_binary
from derand.io.dialect import Glance
from derand.io.formats.dense import Margins, margins_of
from derand.io.formats.lists import NAME_AND_COLON
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source, line_at
from derand.parallel.typing import Floats

_SECTION = re.compile(
    r"(?i)\[[a-z_ ]+\]|[*@][a-z_]+|[a-z_ ]+:|[-=*_~]{3,}"
    r"|nodes|vertices|edges|arcs|links|sets|elements|costs|weights|begin|end|eof"
    r"|[*@](nodes|vertices|edges|arcs|sets)\s.*"
)
_COMMENTED_SECTION = re.compile(
    rb"(?im)^[#%][^\w\n]*(?:node|vertex|vertices|element|cost)s?(?: list)?[^\w\n]*\n"
    rb"(?:[ \t]*\n)*+(?:[^#%\n].*\n+)++(?P<mark>[#%][^\w\n]*(?:edge|arc|link|set)s?\b.*)"
)


class Likeness(IntEnum):
    """How much a table is like a dense matrix."""

    NONE = 0
    #: Square, but it could be a list of weighted edges, or of sets.
    SQUARE = 1
    #: As a graph it can only be a matrix; it could be a list of sets.
    ADJACENCY = 2
    MATRIX = 3


def ambiguous(*formats: str, because: str = "") -> InputError:
    choices = " or ".join(advice(format=format) for format in formats)
    fits = f"it fits the formats {' and '.join(formats)}"
    return InputError(f"{because and f'{because}, so '}{fits}; choose with {choices}")


def only_counted(formats: list[str]) -> str | None:
    """Of those in which the first line fits as a count of the rest. If there are two, it asks."""
    if len(formats) > 1:
        raise ambiguous(*formats, because="its first line may count the rest")
    return formats[0] if formats else None


def _is_symmetric(entries: Floats) -> bool:
    """As far as the first rows show."""
    corner = entries[:, : len(entries)]
    return np.array_equal(corner, corner.T, equal_nan=True)


def _could_be_edges(entries: Floats) -> bool:
    """Three rows of two ends and a weight, with no loop and no edge twice."""
    ends = np.sort(entries[:, :2])
    are_ids = (ends == np.floor(np.abs(ends))).all()
    return bool(are_ids and (ends[:, 0] < ends[:, 1]).all() and len(np.unique(ends, axis=0)) == 3)


def _bare_likeness(entries: Floats, height: int) -> Likeness:
    width = entries.shape[1]
    if width < 3 or height < 2:
        return Likeness.NONE
    if is_binary(entries):
        return Likeness.MATRIX
    if height != width:
        return Likeness.NONE
    is_symmetric, is_hollow = _is_symmetric(entries), not entries.diagonal().any()
    if is_symmetric and (is_hollow or width > 3):
        return Likeness.ADJACENCY
    has_odd_ends = (entries[:, :2] != np.floor(np.abs(entries[:, :2]))).any()
    is_odd = has_odd_ends or (is_symmetric and not _could_be_edges(entries))
    return Likeness.SQUARE if width > 3 or is_hollow or is_odd else Likeness.NONE


def _labelled_likeness(margins: Margins, are_measures: bool) -> Likeness:
    headings, labels, entries, height, _, corner = margins
    names, is_square = headings or [], height == entries.shape[1]
    shared = {label for label in labels or () if label in names or as_r_heading(label) in names}
    if labels and shared == set(labels) and is_square and height > 1:
        return Likeness.MATRIX
    shared = {label for label in shared if not label.isdigit()}
    if len(shared) >= max(2, len(labels or ()) / 2) and not names_the_ends(names):
        return Likeness.MATRIX  # with a fault, which its reader will name
    has_repeats = labels and len(set(labels)) < len(labels)
    if names_the_ends(names) or has_repeats or any(is_called(name, WEIGHTS) for name in names):
        return Likeness.NONE
    core = entries[:, [not is_called(name, COSTS) for name in names]] if names else entries
    width = core.shape[1]
    has_names = labels is not None and not any(map(str.isdigit, labels))
    is_crossed = has_names and names and not corner and not paired_headings(names)
    headings_are_labels = width > 1 and not any(map(holds_no_labels, names))
    if headings_are_labels and (is_crossed or (are_measures and labels)):
        return Likeness.MATRIX
    if np.isnan(entries).any():
        return Likeness.NONE
    if width >= (2 if has_names else 3) and is_binary(core) and (height > 1 or bool(headings)):
        return Likeness.MATRIX
    if headings and has_names and width > 3:
        return Likeness.SQUARE if is_square or not entries.all() else Likeness.NONE
    if not is_square or width < 2 or (headings and labels):
        return Likeness.NONE
    if _is_symmetric(entries) and (width > 2 or not entries.diagonal().any()):
        is_doubtful = width == 2 or (width == 3 and entries.diagonal().any() and not labels)
        return Likeness.SQUARE if is_doubtful else Likeness.ADJACENCY
    return Likeness.SQUARE if width > 3 or (has_names and width > 2) else Likeness.NONE


def matrix_likeness(source: Source, options: ReadOptions) -> Likeness:
    """A threshold says that the numbers are measures, of which a list has only one in a row."""
    margins = margins_of(source)
    if margins is None or 2 * np.count_nonzero(np.isnan(margins.entries)) >= margins.entries.size:
        return Likeness.NONE
    if margins.headings is not None or margins.row_labels is not None:
        return _labelled_likeness(margins, bool(options.threshold))
    if options.threshold and margins.entries.shape[1] > 3:
        return Likeness.MATRIX
    if np.not_equal(*np.nonzero(np.isnan(margins.entries))).any():
        return Likeness.NONE
    return _bare_likeness(np.nan_to_num(margins.entries), margins.height)


def has_named_lists(glance: Glance, plain: str) -> bool:
    """Whether lines start with a name and a colon. If that is unclear, it asks."""
    if any(map(names_the_ends, glance.rows)):
        return False
    matches = filter(None, (re.match(NAME_AND_COLON, line) for line in glance.lines))
    # The colon must end the first cell, or it is part of some label such as "Alien: Covenant".
    named = [match for match in matches if not re.search(r"[,;\t|\"{]", match["name"].strip('"'))]
    if 2 * len(named) > len(glance.lines) and any(match["rest"] for match in named):
        return True
    tight = [re.fullmatch(r"([^\s,;|:]+):[^:]*", line) for line in glance.lines]
    if len({match[1] for match in tight if match}) == len(tight) > 1:
        raise ambiguous("adjlist", plain, because="each line starts with a name and a colon")
    return False


def refuse_sections(source: Source, glance: Glance, plain: str) -> None:
    """A file in sections has, say, vertices in one and edges in the next."""
    way_out = f"keep just one section, or read all lines alike with {advice(format=plain)}"
    if marked := _COMMENTED_SECTION.search(source.sample):
        cause = f"{quoted(marked['mark'].decode())} starts a second section; {way_out}"
        raise LineError(line_at(source.sample, marked.start("mark")), cause)
    for number, line in zip(glance.numbers, glance.lines, strict=True):
        if _SECTION.fullmatch(line.strip()):
            raise LineError(number, f"{quoted(line.strip())} marks a section; {way_out}")


def is_bracketed(glance: Glance) -> bool:
    """Lines such as (1, 2) or [a, b, c], whose brackets would become part of the labels."""
    enclosed = (re.fullmatch(r"[(\[{][^()\[\]{}]*[)\]}],?", line.strip()) for line in glance.lines)
    return 2 * sum(map(bool, enclosed)) > len(glance.lines)
