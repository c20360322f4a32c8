"""The docs must describe functions, tests and runs that exist."""

import pkgutil
import re
from pathlib import Path

import figures
import numpy as np

from derand.greedy.states import IN

ROOT = Path(__file__).parents[1]


def test_the_paper_page_names_real_things():
    page = (ROOT / "docs" / "paper.md").read_text("utf-8")
    tests = "".join(file.read_text("utf-8") for file in (ROOT / "tests").rglob("test_*.py"))
    rows = re.findall(r"^\| \d[^|]*\| `([\w.]+)` \| ([^|]*)\|", page, re.MULTILINE)
    assert len(rows) > 30
    for function, cell in rows:
        assert callable(pkgutil.resolve_name(f"derand.{function}"))
        assert all(f"def {name}(" in tests for name in re.findall(r"`(\w+)`", cell)), cell


def test_the_walks_are_what_the_code_does():
    tasks, _, states = figures.greedy_walk()
    assert tasks.tolist() == [1, 1, 1, 2, 2, 2, 0, 0, 0, 3, 3, 3]
    members = [np.flatnonzero(state == IN).tolist() for state in states]
    assert members == [[], [6, 8], [2, 6, 8], [2, 4, 6, 8, 11]]
    assert figures.sampling_walk() == [2, 3, 5, 7, 9, 10, 13]
