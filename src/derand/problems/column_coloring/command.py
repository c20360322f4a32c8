"""Its answers as files."""

from derand.framework.stored import Columns, Details, value_of_each
from derand.instances.set_system import SetSystem
from derand.verify.distances import verify_net_coloring


def check(pattern: SetSystem, columns: Columns, _: Details) -> None:
    colors = value_of_each(pattern.element_labels, columns, "column")
    verify_net_coloring(pattern.to_scipy(), colors, False, pattern.element_labels)
