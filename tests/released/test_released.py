"""A program that was written against a release still finds all that it used."""

import json
from pathlib import Path

import pytest
from released.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))
TODAY = surface()


def released(part):
    return [
        pytest.param(name, value, id=f"{file.stem}-{name}")
        for file in RELEASES
        for name, value in json.loads(file.read_text())[part].items()
    ]


def assert_still_accepted(old, new):
    assert set(old) <= set(new), "a parameter is gone, or has another kind or default"
    positional = [parameter for parameter in old if parameter.startswith("POSITIONAL")]
    assert [p for p in new if p.startswith("POSITIONAL")][: len(positional)] == positional
    assert all("=" in parameter for parameter in set(new) - set(old)), "a new one has no default"


@pytest.mark.parametrize(("name", "parameters"), released("calls"))
def test_calls_and_members(name, parameters):
    today = TODAY["calls"][name]
    assert (today is None) == (parameters is None)
    assert_still_accepted(parameters or [], today or [])


@pytest.mark.parametrize(("name", "bases"), released("bases"))
def test_base_classes(name, bases):
    assert set(bases) <= set(TODAY["bases"][name])


@pytest.mark.parametrize(("name", "flags"), released("commands"))
def test_commands_and_flags(name, flags):
    assert_still_accepted(flags, TODAY["commands"][name])
