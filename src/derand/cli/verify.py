"""What `derand verify` does."""

from pathlib import Path
from typing import Any

import numpy as np

from derand.cli.actions import cluster_for, read_input
from derand.cli.options import Reading
from derand.cli.side_files import with_files_read
from derand.cli.streams import emit
from derand.errors import InputError
from derand.framework.declaration import Command
from derand.framework.stored import Details
from derand.gate.files import reading
from derand.gate.numbers import checked_reals
from derand.io.answers import FORMAT_VERSION, Answer, read_answer
from derand.io.cells import labels_as_in_version
from derand.io.source import Source
from derand.registry import COMMANDS
from derand.status import status_line


def _checked_detail(name: str, value: Any, *, may_be_list: bool, may_be_number: bool) -> Any:
    """JSON may hold anything, but the checks expect numbers, and lists only where they belong."""
    if isinstance(value, list) and may_be_list:
        return checked_reals(value, name, len(value))
    if not (may_be_number and isinstance(value, int | float)):
        wanted = "number" if may_be_number else "list"
        raise InputError(f"its {name} must be a {wanted}, not a {type(value).__name__}")
    if abs(value) != np.inf:  # a sum of weights may overflow
        checked_reals(value, name, 1)
    return value


def _stored_details(command: Command, answer: Answer) -> Details:
    shapes = {field.name: (field.is_list, not field.is_list) for field in command.fields}
    for option in command.verified:
        is_only_list = option.file is not None and option.file.holds in ("items", "colors")
        shapes[option.name] = option.file is not None, not is_only_list
    return {
        name: _checked_detail(
            name, answer.details[name], may_be_list=is_list, may_be_number=is_number
        )
        for name, (is_list, is_number) in shapes.items()
        if name in answer.details
    }


def _given_options(command: Command, flags: dict[str, Any]) -> dict[str, Any]:
    names = {option.all_flags[0]: option.name for option in command.verified}
    for flag in (flag for flag, value in flags.items() if value is not None and flag not in names):
        raise InputError(f"the option {flag} does not apply to {command.name}")
    return {name: flags[flag] for flag, name in names.items()}


def verify_file(
    name: str, file: Path, answer_file: Path, how: Reading, flags: dict[str, Any]
) -> None:
    if name not in COMMANDS:
        raise InputError(f"the problem must be one of {', '.join(COMMANDS)}, not {name!r}")
    problem, command = COMMANDS[name]
    given = _given_options(command, flags)
    with reading(answer_file):
        answer = read_answer(Source(answer_file), name, command.headings)
        stored = _stored_details(command, answer)
    assumed = {
        option.name: option.assumed for option in command.options if option.assumed is not None
    }
    with cluster_for(name, how), status_line() as status:
        with labels_as_in_version(answer.details.get("version", FORMAT_VERSION)):
            data = read_input(problem, file, how, status).data
        details = assumed | stored | with_files_read(command, data, given)
        problem.load(command.check)(data, answer.columns, details)
    emit(f"valid: {name}\n".encode())
