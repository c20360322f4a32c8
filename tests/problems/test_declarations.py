"""Each problem is declared once, and the declaration agrees with its call."""

import inspect
from pathlib import Path

import pytest

import derand
from derand import problems
from derand.registry import PROBLEMS

FOLDERS = {path.parent for path in Path(problems.__file__).parent.glob("*/__init__.py")}

each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.call)


def test_every_folder_is_registered_and_laid_out_alike():
    assert {folder.name for folder in FOLDERS} == {p.package.split(".")[-1] for p in PROBLEMS}
    for folder in FOLDERS:
        names = {file.stem for file in folder.glob("*.py")}
        assert {folder.name, "result", "declaration"} <= names


@each_problem
def test_the_call_is_public_and_shows_the_common_keywords(problem):
    call = problem.load(problem.call)
    assert getattr(derand, call.__name__) is call
    parameters = inspect.signature(call).parameters
    assert {"method", "threads", "seed", "progress"} <= parameters.keys()
    for name in parameters:
        assert f"\n{name}\n" in call.__doc__
    with pytest.raises(TypeError, match=f"{call.__name__}.*'thread'"):
        call(None, thread=1)


@each_problem
def test_a_command_assumes_what_its_call_does(problem):
    parameters = inspect.signature(problem.load(problem.call)).parameters
    options = problem.command.options if problem.command else ()
    for option in (option for option in options if option.assumed is not None):
        assert parameters[option.name].default in (option.assumed, inspect.Parameter.empty)
    assert ("budget" in parameters) >= any(option.name == "budget" for option in options)


def test_a_budget_is_refused_where_there_is_none():
    with pytest.raises(TypeError, match="budget"):
        derand.max_cut(derand.generators.path(2), budget=0)
