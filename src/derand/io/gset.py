"""Gset (rudy): a line `n m`, then `m` lines `u v weight`, with vertices from 1."""

import numpy as np

from derand.io.arcs import Arcs, ReadOptions, arcs_on, numbered_from_one
from derand.io.cells import quoted
from derand.io.lines import Lines
from derand.io.source import Source


def read_gset(source: Source, _: ReadOptions) -> Arcs:
    lines = Lines.of(source.text).content()
    header, line = lines.header("the header 'vertices edges'", 2, 3), int(lines.numbers[0])
    n, m = header.take(np.arange(2)).counts("a size").tolist()
    if len(header) > 2:
        source.warn(f"ignored {quoted(header.values[2].as_py())} after the header's sizes", line)
    labels = numbered_from_one(n, line)
    lines[1:].expect_count(m, "edges", line)
    return arcs_on(lines[1:], labels)
