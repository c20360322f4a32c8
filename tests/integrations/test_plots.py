import matplotlib
import pytest
from zoo import GRAPH_PROBLEMS

import derand
from derand import Graph, InputError, generators

matplotlib.use("agg")

SMALL = Graph.from_edges([("a", "$b_"), ("$b_", "c"), ("d", "e")])


@pytest.mark.parametrize("solve", [*GRAPH_PROBLEMS.values(), derand.aggregate])
def test_a_small_graph_is_drawn(solve, tmp_path):
    [axes] = solve(SMALL).plot(tmp_path / "a.png").axes
    assert {text.get_text() for text in axes.texts} == set(SMALL.labels)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_large_graph_gets_class_sizes_and_work():
    result = derand.color(generators.rmat(5000), method="rounding")
    figure = result.plot()
    sizes, work = figure.axes
    assert (sizes.get_yscale(), list(sizes.patches)) == ("log", [])  # dots, and no bars
    assert sizes.collections[0].get_offsets()[:, 1].tolist() == [c.size for c in result.classes()]
    assert sum(bar.get_width() for bar in work.patches) == result.stats.work
    matplotlib.pyplot.close(figure)


@pytest.mark.parametrize(
    "solve",
    [
        lambda: derand.color(Graph.from_edges([])),
        lambda: derand.aggregate(generators.path(5000)),
        lambda: derand.set_cover([[0], [1]]),
        lambda: derand.fractional_set_cover([[0], [1]]),
        lambda: derand.min_hitting_set([[0], [1]]),
        lambda: derand.hitting_set([[0], [1]], 0.5),
        lambda: derand.color_columns([[0], [1]]),
        lambda: derand.round_quadratic(1, generators.path(500), 0.5),
    ],
)
def test_every_other_result_gets_charts(solve, tmp_path):
    assert len(solve().plot(tmp_path / "a.svg").axes) == 2


def test_the_flag(command, write, tmp_path):
    file = write("a b\nb c\n")
    assert command("mis", file, "--plot", tmp_path / "a.pdf")[:2] == (0, "a\nc\n")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert command("mis", file, "--plot", tmp_path / "a.doc")[:2] == (2, "")
    with pytest.raises(InputError, match="must end in"):
        derand.color(SMALL).plot(tmp_path / "a")
