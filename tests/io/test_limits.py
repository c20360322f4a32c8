"""Small files that ask for much are refused, in a process that has only 4 GB."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pytest
from zoo import python

pytestmark = pytest.mark.slow

MEGABYTE = b"1 2\n" * 2**18
MARKET = b"%%MatrixMarket matrix coordinate pattern general\n"


def zip_bomb():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("shape.npy", bytes(100 << 20))
    return stream.getvalue()


def entity_bomb():
    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    return f'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY e0 "x">{entities}]><graphml>&e12;</graphml>'


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_greedy_files_are_refused(write):
    cases = {
        "a.gz": (gzip.compress(MEGABYTE) * 8000, "bomb"),
        "a.bz2": (bz2.compress(MEGABYTE) * 8000, "bomb"),
        "a.xz": (lzma.compress(MEGABYTE) * 8000, "bomb"),
        "a.npz": (zip_bomb(), "bomb"),
        "a.graphml": (entity_bomb(), "entities"),
        "b.graphml": (entity_bomb().encode("utf-16"), "entities"),
        "a.col": ("p edge 2000000000 1\ne 1 2\n", "of memory"),
        "b.col": ("p edge 3000000000 1\ne 1 2\n", "limit of 2,147,483,647"),
        "c.col": ("p edge 2 900000000000\ne 1 2\n", "truncated"),
        "a.graph": ("900000000 1\n2\n1\n", "of memory"),
        "a.net": ("*Vertices 900000000\n*Edges\n", "of memory"),
        "a.mtx": (MARKET + b"900000000 900000000 1\n1 2\n", "of memory"),
        "b.mtx": (MARKET + b"9 9 90000000000\n1 2\n", "truncated"),
        "a.csv": (b"a,b\n" + b"x" * (2 << 20) + b",y\n", "line 2: it is longer"),
    }
    script = """
        import resource, sys
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        import derand
        for file in sys.argv[1:]:
            try:
                print(derand.read_graph(file))
            except derand.InputError as error:
                print(error)
    """
    messages = python(script, *(write(contents, name) for name, (contents, _) in cases.items()))
    for (_, cause), message in zip(cases.values(), messages.splitlines(), strict=True):
        assert cause in message
