"""Its answers as files."""

from typing import Any

import numpy as np

from derand.framework.stored import Columns, Details, listed_ids
from derand.gate.keyed import checked_costs
from derand.instances.set_system import SetSystem
from derand.problems.set_cover.result import SetCover, set_roles
from derand.problems.set_cover.set_cover import set_cover
from derand.verify.sets import Roles, verify_cover, verify_lower_bound


def solve(system: SetSystem, costs: Any = None, **options: Any) -> SetCover:
    return set_cover(SetSystem(system, costs=costs), **options)


def check_cover(matrix: Any, costs: Any, roles: Roles, columns: Columns, details: Details) -> None:
    assert roles.row_labels is not None
    costs = checked_costs(details.get("costs", costs), roles.row_labels)
    chosen = listed_ids(columns[0], roles.row_labels, roles.row)
    verify_cover(matrix, costs, chosen, roles, details.get("cost"))
    if "dual" in details or "lower_bound" in details:
        dual = np.atleast_1d(details.get("dual", []))
        verify_lower_bound(matrix, costs, dual, details.get("lower_bound"), roles)


def check(system: SetSystem, columns: Columns, details: Details) -> None:
    check_cover(system.to_scipy(), system.costs, set_roles(system), columns, details)
