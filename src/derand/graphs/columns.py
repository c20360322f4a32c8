"""Which columns of a table of edges hold the two ends and the weight."""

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
]
_WEIGHT_NAMES = ("weight", "weights", "w")
#: What pandas, R and spreadsheets call the row numbers that they add.
_INDEX_NAMES = ("", "unnamed0", "index", "indexlevel0", "row", "no")


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def names_the_ends(names: Sequence[str]) -> bool:
    """Whether these are recognisably the headings of a table of edges."""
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


def choose_columns(
    names: Sequence[str],
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
) -> Columns:
    """The columns that were asked for, by name or by position from 1, or else the usual ones."""
    plain = [plain_name(name) for name in names]
    if weight is None:
        weight = next((name for name in _WEIGHT_NAMES if name in plain), None)
    weight_at = None if weight is None else _find(weight, names)
    if (source is None) != (target is None):
        raise InputError("name both the source and the target column, or neither")
    if source is None or target is None:
        ends = next((pair for pair in _END_NAMES if set(plain).issuperset(pair)), None)
        if ends is None:
            return Columns(*_only_two(names, weight_at), weight_at)
        source, target = ends
    columns = Columns(_find(source, names), _find(target, names), weight_at)
    if columns.source == columns.target:
        raise InputError("the source and the target are the same column")
    return columns


def _only_two(names: Sequence[str], weight_at: int | None) -> tuple[int, int]:
    rest = [i for i in range(len(names)) if i != weight_at]
    if len(rest) == 3 and plain_name(names[rest[0]]) in _INDEX_NAMES:
        del rest[0]
    if len(rest) != 2:
        raise InputError(
            f"cannot tell which of the columns {', '.join(map(repr, names))} are an edge's ends: "
            "call them source and target, or name them with the source and target options"
        )
    return rest[0], rest[1]
