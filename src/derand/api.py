"""The public names. `derand` offers each of them as its own."""

from derand.errors import InputError, InputWarning, VerificationError
from derand.graphs import generators
from derand.graphs.graph import Graph
from derand.graphs.set_system import SetSystem
from derand.io.graph_files import read_graph
from derand.io.set_files import read_set_system
from derand.parallel.meter import Stats
from derand.problems.aggregation import Aggregation, aggregate
from derand.problems.coloring import color, list_color
from derand.problems.coloring.results import Coloring, ListColoring
from derand.problems.defective_coloring import DefectiveColoring, defective_coloring
from derand.problems.hitting_set import HittingSet, hitting_set
from derand.problems.independent_set import IndependentSet, maximal_independent_set
from derand.problems.jacobian import ColumnColoring, color_columns
from derand.problems.matching import Contraction, Matching, maximal_matching
from derand.problems.max_cut import Cut, max_cut
from derand.problems.multigrid import aggregate_levels
from derand.problems.quadratic import QuadraticRounding, round_quadratic
from derand.problems.result import Result
from derand.problems.set_cover import (
    dominating_set,
    fractional_set_cover,
    min_hitting_set,
    set_cover,
)
from derand.problems.set_cover.results import (
    DominatingSet,
    FractionalCover,
    MinHittingSet,
    SetCover,
)

__all__ = [
    "Aggregation",
    "Coloring",
    "ColumnColoring",
    "Contraction",
    "Cut",
    "DefectiveColoring",
    "DominatingSet",
    "FractionalCover",
    "Graph",
    "HittingSet",
    "IndependentSet",
    "InputError",
    "InputWarning",
    "ListColoring",
    "Matching",
    "MinHittingSet",
    "QuadraticRounding",
    "Result",
    "SetCover",
    "SetSystem",
    "Stats",
    "VerificationError",
    "aggregate",
    "aggregate_levels",
    "color",
    "color_columns",
    "defective_coloring",
    "dominating_set",
    "fractional_set_cover",
    "generators",
    "hitting_set",
    "list_color",
    "max_cut",
    "maximal_independent_set",
    "maximal_matching",
    "min_hitting_set",
    "read_graph",
    "read_set_system",
    "round_quadratic",
    "set_cover",
]
