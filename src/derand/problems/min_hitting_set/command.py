"""Its answers as files."""

from derand.framework.stored import Columns, Details
from derand.instances.set_system import SetSystem
from derand.problems.min_hitting_set.result import hitting_roles
from derand.problems.set_cover.command import check_cover


def check(system: SetSystem, columns: Columns, details: Details) -> None:
    check_cover(system.to_scipy().T.tocsr(), None, hitting_roles(system), columns, details)
