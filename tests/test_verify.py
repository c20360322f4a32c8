"""Each verifier must reject each kind of wrong answer, and name a witness."""

from dataclasses import replace

import numpy as np
import pytest

import derand
from derand import VerificationError

#   0 - 1 - 2 - 3
PATH = derand.generators.path(4)
HEAVY = derand.Graph.from_edges([(0, 1), (1, 2), (2, 3)], weights=[1, 3, 1])
SETS = derand.SetSystem([[0, 1], [1, 2], [2]], costs=[1, 2, 3])

SOLVE = {
    "mis": lambda: derand.maximal_independent_set(PATH),
    "color": lambda: derand.color(PATH),
    "lists": lambda: derand.list_color(PATH, [range(5, 8)] * 4),
    "match": lambda: derand.maximal_matching(PATH),
    "defective": lambda: derand.defective_coloring(PATH, 0.5),
    "cut": lambda: derand.max_cut(PATH),
    "quadratic": lambda: derand.round_quadratic(1, PATH, 0.5),
    "hitting": lambda: derand.hitting_set(SETS, 1.0),
    "cover": lambda: derand.set_cover(SETS),
    "fractional": lambda: derand.fractional_set_cover(SETS),
    "min-hitting": lambda: derand.min_hitting_set(SETS),
    "far": lambda: derand.maximal_independent_set(PATH, distance=2),
    "ranked": lambda: derand.maximal_independent_set(PATH, priority=[1, 2, 1, 0]),
    "required": lambda: derand.maximal_independent_set(PATH, include=[1]),
    "color-2": lambda: derand.color(PATH, distance=2, fixed={0: 9}),
    "columns": lambda: derand.color_columns(SETS),
    "heavy": lambda: derand.maximal_matching(HEAVY, heavy_first=True),
    "aggregate": lambda: derand.aggregate(PATH),
    "dominate": lambda: derand.dominating_set(PATH),
}


@pytest.mark.parametrize(
    ("problem", "field", "value", "complaint", "witness"),
    [
        ("mis", "vertices", [0, 1, 3], "both ends", (0, 1)),
        ("mis", "vertices", [0], "could be added", 2),
        ("mis", "vertices", [0, 2, 2], "twice", 2),
        ("mis", "vertices", [0, 2, 4], "no vertex", 4),
        ("color", "colors", [0, 1, 1, 0], "one colour", (1, 2)),
        ("color", "colors", [2, 1, 0, 1], "not 0 to 1", 0),
        ("color", "colors", [0, 1, 0], "3 colours, not 4", (3,)),
        ("lists", "colors", [5, 6, 5, 4], "not from its list", 3),
        ("match", "mate", [1, 0, -1, -1], "could be added", (2, 3)),
        ("match", "mate", [3, 2, 1, 0], "no edge joins", 0),
        ("match", "mate", [1, 2, 1, -1], "not the mate", 0),
        ("defective", "colors", [0, 0, 0, 0], "defect is 1", (1, 0.5)),
        ("defective", "colors", [0, 1, 2, 4], "not 0 to 3", 3),
        ("defective", "defect", 0.4, "given as", (0.4, 0)),
        ("cut", "side", [0, 0, 1, 1], "below 1.35", (1, 1.35)),
        ("cut", "weight", 4.0, "given as", (4, 3)),
        ("quadratic", "chosen", [0, 0, 0, 0], "below 1.1", (0, 1.1)),
        ("quadratic", "value", 7.0, "given as", (7, 2)),
        ("hitting", "elements", [0, 1], "not happy", 2),
        ("hitting", "constant", 0.5, "not happy", 0),
        ("hitting", "happy", [True, True, False], "unhappy sets", (1 / 3, 0.01)),
        ("cover", "sets", [0], "element 2 is not covered", 2),
        ("cover", "sets", [0, 1, 2], "set 1 is redundant", 1),
        ("cover", "cost", 2.0, "given as", (2, 3)),
        ("cover", "dual", [1.0, 0.5, 0.0], "above its cost", 0),
        ("cover", "dual", [1.0, -1.0, 3.0], "price -1", 1),
        ("cover", "lower_bound", 9.0, "lower bound is given as", None),
        ("fractional", "values", [1.0, 0.5, 0.25], "only 0.75", 2),
        ("fractional", "values", [1.0, 2.0, 0.0], "not 0 to 1", 1),
        ("min-hitting", "elements", [1], "set 2 is not covered", 2),
        ("far", "vertices", [0, 2], "within distance 2", (0, 2)),
        ("far", "vertices", [0], "could be added", 3),
        ("ranked", "vertices", [0, 2], "lower priority", 1),
        ("required", "vertices", [0, 2], "required", 1),
        ("color-2", "colors", [9, 0, 1, 0], "one colour", (1, 3)),
        ("color-2", "colors", [8, 0, 1, 2], "fixed colour", 0),
        ("columns", "colors", [0, 1, 1], "one colour", (1, 2)),
        ("heavy", "mate", [1, 0, 3, 2], "passed over", (1, 2)),
        ("aggregate", "labels", [0, 1, 0, 1], "cut off", 1),
        ("aggregate", "labels", [0, 0, 0, 0], "lacks its root", 1),
        ("aggregate", "labels", [0, 0, 2, 1], "not 0 to 1", 2),
        ("dominate", "vertices", [1], "vertex 3 is not covered", 3),
    ],
)
def test_wrong_answers_are_caught(problem, field, value, complaint, witness):
    result = SOLVE[problem]()
    result.verify()
    wrong = replace(result, **{field: np.array(value) if isinstance(value, list) else value})
    with pytest.raises(VerificationError, match=complaint) as caught:
        wrong.verify()
    assert witness is None or caught.value.witness == pytest.approx(witness)
