"""Which columns of a table hold an edge's ends and weight, or a set, its element and its cost."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from derand.errors import InputError

# Names are compared in lower case, with everything but letters and digits left out.
_END_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("sourceid", "targetid"),
    ("id1", "id2"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
    ("u", "v"),
    ("set", "element"),
    ("set", "elements"),
    ("sets", "elements"),
    ("setid", "elementid"),
    ("set", "item"),
    ("set", "member"),
]
WEIGHT_NAMES = ("weight", "weights", "w")
COST_NAMES = ("cost", "costs")
#: What pandas, R and spreadsheets call the row numbers that they add.
INDEX_NAMES = ("", "unnamed0", "index", "indexlevel0", "row", "no")


class Roles(NamedTuple):
    """What the two columns of labels are called in messages, and the third's usual headings."""

    first: str
    second: str
    value_names: tuple[str, ...]


EDGES = Roles("source", "target", WEIGHT_NAMES)
SETS = Roles("set", "element", COST_NAMES + WEIGHT_NAMES)


class Wanted(NamedTuple):
    """Columns that the user named, by heading or by position from 1."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None


class UnclearColumns(InputError):
    """Neither the headings nor the options say which two columns hold the labels."""


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def names_the_ends(names: Sequence[str]) -> bool:
    """Whether these are recognisably the headings of a table of edges or memberships."""
    plain = set(map(plain_name, names))
    return any(plain.issuperset(pair) for pair in _END_NAMES)


def _find(wanted: str | int, names: Sequence[str]) -> int:
    for matches in (
        [i for i, name in enumerate(names) if name == wanted],
        [i for i, name in enumerate(names) if plain_name(name) == plain_name(str(wanted))],
        [i for i in range(len(names)) if str(i + 1) == str(wanted)],
    ):
        if len(matches) > 1:
            raise InputError(f"{len(matches)} columns are called {wanted!r}")
        if matches:
            return matches[0]
    raise InputError(f"there is no column {wanted!r}; the columns are {', '.join(names)}")


def choose_columns(names: Sequence[str], wanted: Wanted, roles: Roles = EDGES) -> Columns:
    """The columns that were asked for, or else the usual ones."""
    source, target, weight = wanted
    plain = [plain_name(name) for name in names]
    if weight is None:
        weight = next((name for name in roles.value_names if name in plain), None)
    weight_at = None if weight is None else _find(weight, names)
    if (source is None) != (target is None):
        raise InputError("name both the source and the target column, or neither")
    if source is None or target is None:
        ends = next((pair for pair in _END_NAMES if set(plain).issuperset(pair)), None)
        if ends is None:
            return Columns(*_only_two(names, weight_at, roles), weight_at)
        source, target = ends
    columns = Columns(_find(source, names), _find(target, names), weight_at)
    if columns.source == columns.target:
        raise InputError(f"the {roles.first} and the {roles.second} are the same column")
    return columns


def _only_two(names: Sequence[str], weight_at: int | None, roles: Roles) -> tuple[int, int]:
    rest = [i for i in range(len(names)) if i != weight_at]
    if len(rest) == 3 and plain_name(names[rest[0]]) in INDEX_NAMES:
        del rest[0]
    if len(rest) != 2:
        raise UnclearColumns(
            f"cannot tell which of the columns {_some_of(names)} hold the {roles.first} and the "
            f"{roles.second}: call them so. For a file, --source and --target name them, and "
            "--format matrix takes each column for a vertex or an element"
        )
    return rest[0], rest[1]


def _some_of(names: Sequence[str], most: int = 12) -> str:
    return ", ".join(map(repr, names[:most])) + (", …" if len(names) > most else "")
