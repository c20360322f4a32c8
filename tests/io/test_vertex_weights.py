import networkx as nx
import numpy as np
import pytest

import derand
from derand import Graph, InputError, read_graph


def path():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 2, "b": 7.5}, "weight")
    return graph


FILES = {
    "plain.graph": "3 2 10\n2 2\n7.5 1 3\n1 2\n",
    "sizes.graph": "3 2 111 2\n9 2 8 2 4\n9 7.5 8 1 4 3 4\n9 1 8 2 4\n",
    "some.col": "p edge 3 2\nn 2 7.5\nn 1 2\ne 1 2\ne 2 3\n",
    "a.gml": "\n".join(nx.generate_gml(path())),
    "a.json": '{"nodes": [{"id": "a", "weight": 2}, {"id": "b", "weight": 7.5}, {"id": "c"}], '
    '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
}
FILES["a.graphml"] = (
    '<graphml><key id="w" for="node" attr.name="weight"><default>1</default></key><graph>'
    '<node id="a"><data key="w">2</data></node><node id="b"><data key="w">7.5</data></node>'
    '<node id="c"/><edge source="a" target="b"/><edge source="b" target="c"/></graph></graphml>'
)
FILES["a.gexf"] = (
    '<gexf><graph><attributes class="node"><attribute id="0" title="Weight"/></attributes><nodes>'
    '<node id="a"><attvalues><attvalue for="0" value="2"/></attvalues></node>'
    '<node id="b"><attvalues><attvalue for="0" value="7.5"/></attvalues></node><node id="c"/>'
    '</nodes><edges><edge source="a" target="b"/><edge source="b" target="c"/></edges>'
    "</graph></gexf>"
)


@pytest.mark.parametrize("name", FILES)
def test_files_that_have_them(write, name):
    graph = read_graph(write(FILES[name], name), weighted=False)
    assert (graph.m, graph.vertex_weights.tolist()) == (2, [2, 7.5, 1])
    assert derand.maximal_independent_set(graph).vertices.tolist() == [0, 2]
    assert derand.maximal_independent_set(graph, weights=graph.vertex_weights).weight == 7.5


def test_they_follow_their_vertices():
    graph = Graph(Graph(path()))
    assert graph.subgraph(["c", "b"]).vertex_weights.tolist() == [7.5, 1]
    assert graph.split([0, 1, 0])[0].vertex_weights.tolist() == [2, 1]


def test_inputs_without_them(write):
    assert Graph(np.ones((2, 2))).vertex_weights is None
    assert Graph(nx.path_graph(3)).vertex_weights is None
    assert (
        read_graph(write("p min 2 1\nn 1 5\nn 2 -5\na 1 2 3\n", "flow.gr")).vertex_weights is None
    )


@pytest.mark.parametrize("lines", ["n 1 heavy\n", "n 1 2\nn 1 3\n", "n 9 1\n"])
def test_bad_ones_fail_only_those_who_ask(write, lines):
    graph = read_graph(write(f"p edge 2 1\n{lines}e 1 2\n", "bad.col"))
    derand.color(graph).verify()
    with pytest.raises(InputError, match="line"):
        _ = graph.vertex_weights


def test_the_command_takes_the_inputs_own(write, command):
    file = write(FILES["some.col"], "some.col")
    assert command("mis", file, "--weights", "input")[:2] == (0, "2\n")
    status, _, remarks = command("mis", write("1 2\n2 3\n3 4\n"), "--weights", "input")
    assert (status, "has no vertex weights" in remarks) == (2, True)
