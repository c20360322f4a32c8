"""Warnings about labels that a file keeps apart, or has merged, though its author may not have."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from derand.io.cells import quoted, to_numpy
from derand.io.source import Source
from derand.parallel.typing import Array

#: A soft hyphen, zero-width spaces and joiners, direction marks, and a byte-order mark.
_INVISIBLE = r"[\x{ad}\x{200b}-\x{200f}\x{2060}\x{feff}]"

#: How a spreadsheet writes a long integer, once it has dropped digits.
_ROUNDED = r"^-?\d([.,]\d+)?E\+(1[1-9]|[2-9]\d)$"


def warn_of_lookalikes(source: Source, labels: Array) -> None:
    if labels.dtype != object or set(map(type, labels)) != {str}:
        return
    texts = pa.array(labels, pa.large_string())
    for at in np.flatnonzero(to_numpy(pc.match_substring_regex(texts, _ROUNDED)))[:1]:
        source.warn(
            f"the label {labels[at]} looks like a long id that a spreadsheet has rounded, and so "
            "perhaps merged with others; export such ids as text"
        )
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        texts = pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKD"), _INVISIBLE, "")
    # Upper case first, which makes one letter of the two small sigmas.
    kinds = to_numpy(pc.utf8_lower(pc.utf8_upper(texts)).dictionary_encode().indices)
    counts = np.bincount(kinds)
    if counts.size < labels.size:
        first, second = labels[kinds == counts.argmax()][:2]
        show = quoted if first.lower() == second.lower() else ascii
        source.warn(
            f"{counts[counts > 1].sum():,} labels differ from another only in case, width or "
            f"Unicode composition, such as {show(first)} and {show(second)}; they are kept apart"
        )
