"""GraphML and GML, which NetworkX parses."""

import re
from collections.abc import Callable
from typing import Any

from derand.errors import InputError, extra_needed
from derand.graphs.graph import networkx_arcs
from derand.graphs.labels import label_array
from derand.io.arcs import Arcs, ReadOptions
from derand.io.source import LineError, Source, line_at

_GML_GRAPH = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
_GML_MULTIGRAPH = re.compile(r"^\s*multigraph\s+\d+", re.MULTILINE)


def _parse(kind: str, parse: Callable[[Any], Any]) -> Any:
    with extra_needed("networkx"):
        import networkx
    try:
        return parse(networkx)
    except MemoryError:
        raise
    except Exception as error:  # on damaged files, NetworkX raises nearly anything
        raise InputError(
            f"this is not valid {kind}: {' '.join(str(error).split())[:200]}"
        ) from None


def _weight_key(graph: Any, wanted: str | int | None, usual: tuple[str, ...]) -> str:
    keys = set().union(*(data for _, _, data in graph.edges(data=True)))
    if wanted is not None and wanted not in keys:
        raise InputError(f"no edge has the attribute {wanted!r}")
    return str(wanted or next((key for key in usual if key in keys), usual[0]))


def read_graphml(source: Source, options: ReadOptions) -> Arcs:
    if (entity := source.text.find(b"<!ENTITY")) >= 0:
        cause = "XML entities are refused, because they can expand without bound"
        raise LineError(line_at(source.text, entity), cause)
    graph = _parse(
        "GraphML", lambda nx: nx.parse_graphml(source.text.decode(), force_multigraph=True)
    )
    key = _weight_key(graph, options.weight, ("weight", "Weight"))
    return Arcs(*networkx_arcs(graph, key, graph.graph.get("edge_default", {}).get(key, 1)))


def read_gml(source: Source, options: ReadOptions) -> Arcs:
    # Files repeat edges without saying so, which NetworkX accepts only in a multigraph.
    text = _GML_MULTIGRAPH.sub("", source.text.decode())
    text = _GML_GRAPH.sub(r"\g<0> multigraph 1 ", text, count=1)
    graph = _parse("GML", lambda nx: nx.parse_gml(text, label=None))
    arcs = Arcs(*networkx_arcs(graph, _weight_key(graph, options.weight, ("weight", "value"))))
    names = [str(name) for _, name in graph.nodes(data="label") if name is not None]
    if len(set(names)) == len(graph):
        return arcs._replace(labels=label_array(names))
    if names:
        source.notes.append("labels repeat or are missing, so vertices go by their ids")
    return arcs
