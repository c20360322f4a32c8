"""Its answers as files."""

import numpy as np

from derand.errors import InputError
from derand.framework.options import checked_epsilon
from derand.framework.stored import Columns, Details, listed_ids
from derand.gate.numbers import checked_reals
from derand.instances.set_system import SetSystem
from derand.verify.sets import verify_hitting_set


def check(system: SetSystem, columns: Columns, details: Details) -> None:
    if "probabilities" not in details:
        raise InputError("only a JSON answer holds its probabilities; give --probabilities")
    verify_hitting_set(
        system.to_scipy(),
        checked_reals(details["probabilities"], "probabilities", system.num_elements, 0, 1),
        checked_reals(details.get("weights", 1), "weights", system.num_sets, low=0),
        checked_epsilon(details["epsilon"]),
        listed_ids(columns[0], system.element_labels, "element"),
        details.get("constant", np.inf),
        labels=system.set_labels,
    )
