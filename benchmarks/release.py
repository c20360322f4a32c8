"""The last release under another name, so that it can be timed beside today's code in one run."""

import io
import subprocess
import sys
import tarfile
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

COMMIT = "6bb5f5f"
NAME = "released"

#: Rows with this in them are printed, and left out of the manual.
TITLE = f"release {COMMIT}"

_ROOT = Path(__file__).parents[1]
FOLDER = _ROOT / "build" / COMMIT


@cache
def released() -> ModuleType:
    if not FOLDER.exists():
        command = ["git", "-C", _ROOT, "archive", COMMIT, "src/derand"]
        archive = subprocess.run(command, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            for member in filter(tarfile.TarInfo.isfile, files):
                copy = FOLDER / NAME / Path(member.name).relative_to("src/derand")
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(files.extractfile(member).read().replace(b"derand", NAME.encode()))
    sys.path.append(str(FOLDER))
    package = import_module(NAME)
    import_module(f"{NAME}.api")  # which imports all the solvers
    _rename_tuples()
    return package


def _rename_tuples() -> None:
    """Numba tells named tuples apart by name. A clash would cost every call a millisecond."""
    for kind in tuple.__subclasses__():
        if kind.__module__.startswith(f"{NAME}."):
            kind.__name__ = f"Released{kind.__name__}"
