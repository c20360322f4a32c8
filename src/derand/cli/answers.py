"""From a result to the bytes of an answer file."""

from dataclasses import asdict
from typing import Any

import numpy as np

from derand.cli.streams import remark
from derand.framework.declaration import Command
from derand.framework.result import Result
from derand.io.answers import Answer, as_csv, as_json, as_parquet, as_text

#: Every reader of a Parquet file loads its whole footer, and most refuse one above 100 MB.
_FOOTER_CELLS = 1 << 20


def _columns_of(result: Result, count: int) -> list[list[Any]]:
    """`labeled` gives a list of labels, a list of pairs, or a dict by label or by pair."""
    labeled = result.labeled()
    values = [list(labeled.values())] if isinstance(labeled, dict) else []
    width = count - len(values)
    keys = [list(labeled)] if width == 1 else [[row[k] for row in labeled] for k in range(width)]
    return keys + values


def answer_of(command: Command, result: Result, options: dict[str, Any]) -> Answer:
    options = dict(options)
    if options.pop("time_limit", None) is not None or "effort" in options:
        options["effort"] = result.stats.effort  # which gives this answer again
    stored = {field.name: getattr(result, field.name) for field in command.fields}
    stored = {name: value for name, value in stored.items() if value is not None}
    details = options | stored | {"stats": asdict(result.stats)}
    return Answer(
        command.name, command.headings, _columns_of(result, len(command.columns)), details
    )


def _fit_for_a_footer(command: Command, details: dict[str, Any]) -> dict[str, Any]:
    """Totals and bounds go with the lists, without which they cannot be checked."""
    lists = {name: value for name, value in details.items() if isinstance(value, np.ndarray)}
    if sum(value.size for value in lists.values()) <= _FOOTER_CELLS:
        return details
    remark(f"the Parquet footer has no room for {', '.join(lists)}; JSON would keep everything")
    left_out = {*lists, *(field.name for field in command.fields)}
    return {name: value for name, value in details.items() if name not in left_out}


def encoded(command: Command, answer: Answer, suffix: str, data: Any, id_type: Any) -> bytes:
    """`data` is the input, whose file may have had its labels in an `id_type` of its own."""
    if suffix != ".parquet":
        return {".json": as_json, ".csv": as_csv}.get(suffix, as_text)(answer)
    dtypes = [
        column.labels and (id_type or getattr(data, column.labels).dtype)
        for column in command.columns
    ]
    return as_parquet(answer._replace(details=_fit_for_a_footer(command, answer.details)), dtypes)
