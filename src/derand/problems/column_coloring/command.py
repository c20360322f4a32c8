"""Its answers as files."""

from derand.framework.stored import NO_STATS, Columns, Details, value_of_each
from derand.instances.set_system import SetSystem
from derand.problems.column_coloring.result import ColumnColoring


def check(pattern: SetSystem, columns: Columns, details: Details) -> None:
    colors = value_of_each(pattern.element_labels, columns, "column")
    proof = {name: details.get(name) for name in ("lower_bound", "clique")}
    ColumnColoring(pattern, colors=colors, stats=NO_STATS, **proof).verify()
