"""GraphML and GEXF, which ElementTree parses.

NetworkX's readers drop nested graphs and all graphs but the first, merge edges that share an id,
and refuse mixed directions. To check for that takes this same walk over the tree.
"""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from derand.errors import InputError
from derand.gate.arcs import Arcs
from derand.io.formats.attributes import by_names, declared_arcs, weight_name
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


def read_graphml(source: Source, options: ReadOptions) -> Arcs:
    root, graph = _only_graph(source, "GraphML")
    if next(_within(graph, "hyperedge"), None) is not None:
        raise InputError("it has hyperedges, which are not read from GraphML")
    keys = [key for key in root.findall("{*}key") if key.get("for", "all") in ("edge", "all")]
    name_of = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}
    defaults = {name_of[key.get("id")]: key.findtext("{*}default") for key in keys}
    edges = list(_within(graph, "edge"))
    values = [
        {name_of.get(key := data.get("key"), key): data.text for data in edge.findall("{*}data")}
        for edge in edges
    ]
    name = weight_name(set(defaults).union(*values), options.weight)
    weights = [given.get(name, defaults.get(name)) for given in values]
    return declared_arcs(
        source,
        [node.get("id") for node in _within(graph, "node")],
        [(e.get("source"), e.get("target"), w) for e, w in zip(edges, weights, strict=True)],
    )


def _gexf_values(edge: Element, name_of: dict[str | None, str | None]) -> dict[object, object]:
    values: dict[object, object] = {"weight": edge.get("weight")} if "weight" in edge.attrib else {}
    seen = set()
    for value in edge.iterfind("{*}attvalues/{*}attvalue"):
        key = value.get("for", value.get("id"))
        name = name_of.get(key, key)
        values[name] = "one of several over time" if name in seen else value.get("value")
        seen.add(name)
    return values


def read_gexf(source: Source, options: ReadOptions) -> Arcs:
    _, graph = _only_graph(source, "GEXF")
    keys = graph.findall("{*}attributes[@class='edge']/{*}attribute")
    name_of = {key.get("id"): key.get("title", key.get("id")) for key in keys}
    defaults = {name_of[key.get("id")]: key.findtext("{*}default") for key in keys}
    nodes, edges = list(_within(graph, "node")), list(_within(graph, "edge"))
    values = [_gexf_values(edge, name_of) for edge in edges]
    name = weight_name(set(defaults).union(*values), options.weight)
    weights = [given.get(name, defaults.get(name)) for given in values]
    if graph.get("mode") == "dynamic":
        source.notes.append("the graph is dynamic, and edges of all times are read")
    arcs = declared_arcs(
        source,
        [node.get("id") for node in nodes],
        [(e.get("source"), e.get("target"), w) for e, w in zip(edges, weights, strict=True)],
    )
    return by_names(source, arcs, [node.get("label") for node in nodes])
