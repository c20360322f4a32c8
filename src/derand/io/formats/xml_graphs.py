"""GraphML and GEXF, which ElementTree parses.

NetworkX's readers drop nested graphs and all graphs but the first, merge edges that share an id,
and refuse mixed directions. To check for that takes this same walk over the tree.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from derand.errors import InputError
from derand.gate.arcs import Arcs
from derand.io.formats.attributes import by_names, declared_arcs, weight_name, with_vertex_weights
from derand.io.limits import ENTITIES_REFUSED
from derand.io.options import ReadOptions
from derand.io.source import LineError, Source, line_at


def _only_graph(source: Source, kind: str) -> tuple[Element, Element]:
    """The root and its graph."""
    if (entity := source.text.find(b"<!ENTITY")) >= 0:
        raise LineError(line_at(source.text, entity), ENTITIES_REFUSED)
    try:
        root = ElementTree.fromstring(source.text.decode().lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"this is not valid {kind}, or is truncated: {error}") from None
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs in {kind}, and must hold one")
    return root, graphs[0]


def _within(graph: Element, tag: str) -> Iterator[Element]:
    """At any depth, but not among the drawing program's own elements, in other namespaces."""
    return graph.iter(graph.tag.removesuffix("graph") + tag)


def _graphml_records(root: Element, items: list[Element], kind: str) -> list[dict[Any, Any]]:
    """The attributes of these nodes or edges, by name, with the defaults filled in."""
    keys = [key for key in root.findall("{*}key") if key.get("for", "all") in (kind, "all")]
    name_of = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}
    defaults = {name_of[key.get("id")]: key.findtext("{*}default") for key in keys}
    return [
        defaults
        | {name_of.get(key := data.get("key"), key): data.text for data in item.findall("{*}data")}
        for item in items
    ]


def _arcs_of(
    source: Source,
    graph: Element,
    records: Callable[[list[Element], str], list[dict[Any, Any]]],
    options: ReadOptions,
) -> Arcs:
    nodes, edges = list(_within(graph, "node")), list(_within(graph, "edge"))
    ids, values = [node.get("id") for node in nodes], records(edges, "edge")
    name = weight_name(set().union(*values), options.weight) if edges else None
    listed = [
        (edge.get("source"), edge.get("target"), given.get(name))
        for edge, given in zip(edges, values, strict=True)
    ]
    return with_vertex_weights(declared_arcs(source, ids, listed), ids, records(nodes, "node"))


def read_graphml(source: Source, options: ReadOptions) -> Arcs:
    root, graph = _only_graph(source, "GraphML")
    if next(_within(graph, "hyperedge"), None) is not None:
        raise InputError("it has hyperedges, which are not read from GraphML")
    return _arcs_of(source, graph, partial(_graphml_records, root), options)


def _gexf_values(edge: Element, name_of: dict[str | None, str | None]) -> dict[object, object]:
    values: dict[object, object] = {"weight": edge.get("weight")} if "weight" in edge.attrib else {}
    seen = set()
    for value in edge.iterfind("{*}attvalues/{*}attvalue"):
        key = value.get("for", value.get("id"))
        name = name_of.get(key, key)
        values[name] = "one of several over time" if name in seen else value.get("value")
        seen.add(name)
    return values


def _gexf_records(graph: Element, items: list[Element], kind: str) -> list[dict[Any, Any]]:
    keys = graph.findall(f"{{*}}attributes[@class='{kind}']/{{*}}attribute")
    name_of = {key.get("id"): key.get("title", key.get("id")) for key in keys}
    defaults = {name_of[key.get("id")]: key.findtext("{*}default") for key in keys}
    return [defaults | _gexf_values(item, name_of) for item in items]


def read_gexf(source: Source, options: ReadOptions) -> Arcs:
    _, graph = _only_graph(source, "GEXF")
    if graph.get("mode") == "dynamic":
        source.notes.append("the graph is dynamic, and edges of all times are read")
    arcs = _arcs_of(source, graph, partial(_gexf_records, graph), options)
    return by_names(source, arcs, [node.get("label") for node in _within(graph, "node")])
