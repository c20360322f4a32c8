"""What every reader of set systems returns."""

from typing import NamedTuple

from derand.parallel.typing import Array, Floats, Ids


class Incidences(NamedTuple):
    """Set `sets[i]` holds element `elements[i]`, with repeats as the file has them."""

    set_labels: Array
    element_labels: Array
    sets: Ids
    elements: Ids
    costs: Floats | None = None
