"""The public names. `derand` offers each of them as its own."""

from derand.errors import InputError, InputWarning, VerificationError
from derand.graphs import generators
from derand.graphs.graph import Graph
from derand.graphs.set_system import SetSystem
from derand.io.graph_files import read_graph
from derand.parallel.meter import Stats
from derand.problems.coloring import Coloring, ListColoring, color, list_color
from derand.problems.defective_coloring import DefectiveColoring, defective_coloring
from derand.problems.hitting_set import HittingSet, hitting_set
from derand.problems.independent_set import IndependentSet, maximal_independent_set
from derand.problems.matching import Matching, maximal_matching
from derand.problems.max_cut import Cut, max_cut
from derand.problems.quadratic import QuadraticRounding, round_quadratic
from derand.problems.result import Result

__all__ = [
    "Coloring",
    "Cut",
    "DefectiveColoring",
    "Graph",
    "HittingSet",
    "IndependentSet",
    "InputError",
    "InputWarning",
    "ListColoring",
    "Matching",
    "QuadraticRounding",
    "Result",
    "SetSystem",
    "Stats",
    "VerificationError",
    "color",
    "defective_coloring",
    "generators",
    "hitting_set",
    "list_color",
    "max_cut",
    "maximal_independent_set",
    "maximal_matching",
    "read_graph",
    "round_quadratic",
]
