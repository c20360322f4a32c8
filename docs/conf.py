"""`make docs` builds the manual from these pages, the README and the docstrings."""

import re
from typing import Any

import derand

project = "derand"
version = release = derand.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "undoc-members": True}
napoleon_use_ivar = True


def _include_from_the_root(app: Any, page: str, source: list[str]) -> None:
    """The README and CONTRIBUTING.md link to pages as a clone has them."""

    def included(match: re.Match[str]) -> str:
        text = (app.srcdir.parent / match[1]).read_text("utf-8")
        return text.replace("](docs/", "](").replace("](CONTRIBUTING.md", "](contributing.md")

    source[0] = re.sub(r"<!-- include (\S+) -->", included, source[0])


def setup(app: Any) -> None:
    app.connect("source-read", _include_from_the_root)
