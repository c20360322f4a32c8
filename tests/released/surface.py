"""What a program can see of derand: calls, members, commands and flags, as plain data.

`python tests/released/surface.py > tests/released/COMMIT.json` records a release.
"""

import dataclasses
import inspect
import json

import typer

import derand
from derand.cli import app


def _parameters(function):
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def _members(owner):
    names = set(dir(owner)) - set(dir(Exception)) - set(dir(tuple))
    if dataclasses.is_dataclass(owner):
        names |= {field.name for field in dataclasses.fields(owner)}
    if inspect.ismodule(owner):
        names = {name for name in names if _is_own(owner, name)}
    return sorted(name for name in names if not name.startswith("_"))


def _is_own(module, name):
    return name.isupper() or getattr(getattr(module, name), "__module__", "") == module.__name__


def calls():
    """The parameters of each public name, or `None` for one that is not called."""
    found = {}
    for name in derand.__all__:
        value = getattr(derand, name)
        has_signature = inspect.isfunction(value) or inspect.isfunction(value.__init__)
        found[name] = _parameters(value) if has_signature else None
        for member in [] if inspect.isfunction(value) else _members(value):
            inner = getattr(value, member, None)
            found[f"{name}.{member}"] = _parameters(inner) if callable(inner) else None
    return found


def bases():
    classes = {name: getattr(derand, name) for name in derand.__all__}
    return {
        name: [base.__name__ for base in value.__mro__[1:-1] if _is_public(base)]
        for name, value in classes.items()
        if inspect.isclass(value)
    }


def _is_public(base):
    return base.__name__ in derand.__all__ or base.__module__ == "builtins"


def _flags(command):
    """In the form of `_parameters`. Arguments go by position, so their names do not matter."""
    for parameter in command.params:
        default = (
            ""
            if parameter.required
            else f"={getattr(parameter.default, 'value', parameter.default)!r}"
        )
        if parameter.param_type_name == "argument":
            yield f"POSITIONAL_ONLY argument{default}"
            continue
        kind = "FLAG" if parameter.is_flag else "OPTION"
        yield from (f"{kind} {name}{default}" for name in parameter.opts + parameter.secondary_opts)


def commands():
    top = typer.main.get_command(app)
    return {name: list(_flags(command)) for name, command in {"": top, **top.commands}.items()}


def surface():
    return {"calls": calls(), "bases": bases(), "commands": commands()}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1, sort_keys=True))
