"""What the formats share whose edges have named attributes."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from derand.errors import InputError
from derand.gate.arcs import Arcs
from derand.gate.labels import ids_of, label_array
from derand.gate.networks import listed_weights
from derand.io.source import Source
from derand.parallel.typing import Floats


def weight_name(names: Collection[Any], wanted: str | int | None, *also: str) -> Any:
    """The attribute that was asked for, or else the first usual one that some edge has."""
    if wanted is not None and wanted not in names:
        raise InputError(f"no edge has the attribute {wanted!r}")
    if wanted is not None:
        return wanted
    by_lower_case = {str(name).lower(): name for name in sorted(names, key=str)}
    return next((by_lower_case[name] for name in ("weight", *also) if name in by_lower_case), None)


def _number_in(value: Any) -> Any:
    if not isinstance(value, str) or "_" in value:
        return value
    for kind in (int, float):
        with suppress(ValueError):
            return kind(value)
    return value.strip() or None


def text_weights(values: Sequence[Any]) -> Floats:
    return listed_weights(list(map(_number_in, values)))


def declared_arcs(
    source: Source, vertices: Sequence[Any], edges: Sequence[tuple[Any, Any, Any]]
) -> Arcs:
    """From the vertices that a file declares, in order, and each edge's ends and weight."""
    sources, targets, weights = tuple(zip(*edges, strict=True)) or ((), (), ())
    ends = [end for pair in zip(sources, targets, strict=True) for end in pair]
    if None in vertices or None in ends:
        raise InputError("a node has no id, or an edge no source or no target")
    declared = dict.fromkeys(vertices)
    if len(declared) < len(vertices):
        source.warn(f"{len(vertices) - len(declared):,} nodes repeat an id, and were merged")
    labels = label_array(declared | dict.fromkeys(ends))
    if declared and labels.size > len(declared):
        first = labels[len(declared)]
        source.warn(
            f"edges name {labels.size - len(declared):,} undeclared nodes, such as {first!r}"
        )
    ids = ids_of(ends, labels, "vertex")
    return Arcs(labels, ids[0::2], ids[1::2], partial(text_weights, weights))


def with_vertex_weights(
    arcs: Arcs, ids: Sequence[Any], records: Sequence[Mapping[Any, Any]]
) -> Arcs:
    """From each declared vertex's attributes. It must come before the vertices are renamed."""
    if (name := weight_name(set().union(*records), None)) is None:
        return arcs
    given = {vertex: record.get(name) for vertex, record in zip(ids, records, strict=True)}
    return arcs._replace(vertex_weights=partial(text_weights, list(map(given.get, arcs.labels))))


def by_names(source: Source, arcs: Arcs, names: Sequence[Any]) -> Arcs:
    """With the vertices' `names` for labels, if each has one of its own."""
    given = [str(name) for name in names if name is not None]
    if len(set(given)) == arcs.labels.size == len(names):
        return arcs._replace(labels=label_array(given))
    if given:
        source.notes.append("labels repeat or are missing, so vertices go by their ids")
    return arcs
