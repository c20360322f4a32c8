"""`docs/paper.md` must point at functions and tests that exist."""

import pkgutil
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_paper_page_names_real_things():
    page = (ROOT / "docs" / "paper.md").read_text("utf-8")
    tests = "".join(file.read_text("utf-8") for file in (ROOT / "tests").rglob("test_*.py"))
    rows = re.findall(r"^\| \d[^|]*\| `([\w.]+)` \| ([^|]*)\|", page, re.MULTILINE)
    assert len(rows) > 30
    for function, cell in rows:
        assert callable(pkgutil.resolve_name(f"derand.{function}"))
        assert all(f"def {name}(" in tests for name in re.findall(r"`(\w+)`", cell)), cell
