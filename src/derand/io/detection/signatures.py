"""Formats that show by their first bytes or their name, both those we read and those we do not."""

import re

from derand.errors import InputError
from derand.io.archives import ZIP, is_workbook, open_archive
from derand.io.formats import dimacs, harwell_boeing, market, parquet, spatial
from derand.io.source import Source

_EXPORT = "export it as a table of CSV, or as GraphML or Matrix Market"
_UNPACK = "unpack it first"
_SAVE = "save it as .xlsx"
_LOAD = "load it in Python, and pass the matrix, table or graph"

#: What a file is that starts with these bytes, and the way out.
_BINARY_STRANGERS = {
    rb"MATLAB 7\.3": ("a MAT-file of version 7.3 (HDF5)", "save it with -v7"),
    rb"\x89HDF": ("an HDF5 file", _LOAD),
    rb"\xd0\xcf\x11\xe0": ("an old Excel workbook (.xls), or one with a password", _SAVE),
    rb"ARROW1\0|FEA1": ("an Arrow or Feather file", _LOAD),
    rb"\x80[\x02-\x05]": ("a Python pickle", _LOAD),
    rb"SQLite format 3\0": ("an SQLite database", _LOAD),
    rb"Obj\x01": ("an Avro file", _LOAD),
    rb"ORC[\x00-\x08\x0a-\x1f]\0": ("an ORC file", _LOAD),
    rb"RD[XA]\d\n|X\n\0\0\0": ("an R data file", _EXPORT),
    rb"\xe2\x9b\xbe gt": ("a graph-tool file", _EXPORT),
    rb"nkbg\d{3}": ("a NetworKit binary file", _LOAD),
    rb"%PDF-|\x89PNG|\xff\xd8\xff": ("a PDF or an image", _EXPORT),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb"\x04\x22\x4d\x18": ("compressed with LZ4", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7-Zip or RAR archive", _UNPACK),
    rb"(?s).{257}ustar[\0 ]": ("a tar archive", _UNPACK),
}

_NAUTY = "in nauty's graph6, sparse6 or digraph6"
_QUBO = "except with the command derand qubo"

#: Likewise for text, after any blank lines and comments.
_TEXT_STRANGERS = {
    rb"(?:c.*\n\s*)*p +qubo\b": ("a QUBO in qbsolv's format", _QUBO),
    rb"(?:c.*\n\s*)*p +w?cnf\b": ("a formula in DIMACS CNF", _EXPORT),
    rb"(?i)(?:(?://.*|(?s:/\*.*?\*/))\s*)*(strict\s+)?(di)?graph\s*(\"[^\"\n]*\"|\w+)?\s*\{": (
        "in Graphviz's DOT language",
        _EXPORT,
    ),
    rb"(?i)nodedef>|edgedef>": ("in GUESS's format GDF", _EXPORT),
    rb"(?i)dl[\s,]+(n|nr|nc|nm|format)\s*=": ("in UCINET's format DL", _EXPORT),
    rb"(?i)\*(node|tie) data": ("in NetDraw's format VNA", _EXPORT),
    rb"LEDA\.GRAPH": ("in LEDA's graph format", _EXPORT),
    rb"@(nodes|arcs|edges)[ \t]*\n": ("in LEMON's format LGF", _EXPORT),
    rb"(?i)@relation\b": ("in Weka's format ARFF", _EXPORT),
    rb"\(tlp ": ("in Tulip's format TLP", _EXPORT),
    rb">>(di)?(graph|sparse)6<<": (_NAUTY, _LOAD),
    rb"(?i)33D32945|SECTION +(Comment|Graph)[ \t]*\n": ("in SteinLib's format STP", _EXPORT),
    rb"(?:[A-Z_]+ *:.*\n)+\s*[A-Z_]+_SECTION": ("in TSPLIB's format", _EXPORT),
    rb"(Weighted)?(AdjacencyGraph|EdgeArray)\s": ("in the format of PBBS and Ligra", _EXPORT),
    rb"(?:\*.*\n)*NAME.*\n(?:.*\n){0,4}?ROWS[ \t]*\n": ("a linear programme in MPS", _EXPORT),
    rb"(?i)(?:\\.*\n\s*)*(mini|maxi)mi[sz]e[ \t]*\n": ("a programme in the LP format", _EXPORT),
    rb"@prefix |<\w+:[^>\s]*>[ \t]+<\w+:[^>\s]*>[ \t].*\.[ \t]*\n": (
        "RDF, such as Turtle",
        _EXPORT,
    ),
    rb"(graph|flowchart) +(TD|TB|BT|LR|RL);?\n": ("a Mermaid diagram", _EXPORT),
    rb"\{.*\}[ \t]*\n\s*\{\s*\"": ("JSON Lines", _LOAD),
    rb"---[ \t]*\n|!!python/": ("YAML", _LOAD),
    rb"version https://git-lfs": ("a Git LFS pointer, and not the data", "run git lfs pull"),
}

_STRANGE_SUFFIXES = {
    rb"\.[gsd]6$": (_NAUTY, _LOAD),
    rb"\.lgl$": ("in the format LGL", _EXPORT),
    rb"\.ya?ml$": ("YAML", _LOAD),
}

_COMMENTS = re.compile(rb"(?:[ \t]*(?:[#%].*)?\n)*+[ \t]*")
_XML_ROOT = re.compile(
    rb"(?s)\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>)\s*)*+<(?:\w+:)?([\w.-]+)"
)
_XML = re.compile(rb"(?i)\s*<(\?xml|graphml|gexf|html|!DOCTYPE|!--)")

_TEXT_SIGNATURES = {
    "mtx": market.BANNER,
    "pajek": re.compile(rb"(?i)(?:[ \t]*(?:%.*)?\n)*+[ \t]*\*(vertices|network)\b"),
    "dimacs": re.compile(rb"(?:[ \t]*(?:[c%#].*)?\n)*+[ \t]*p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+"),
    "gml": re.compile(rb"(?:[ \t]*(?:(?:#|Creator|Version).*)?\n)*+[ \t]*graph\s*\["),
    "gal": spatial.GAL,
    "gwt": spatial.GWT,
    "hb": harwell_boeing.HEADER,
    "json": re.compile(rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])'),
    "adjlist": re.compile(rb"#.*\n# GMT .*\n#.*\n"),  # as NetworkX writes it
}

_BINARY_SIGNATURES = {
    "parquet": re.compile(parquet.SIGNATURE),
    "npy": re.compile(b"\x93NUMPY"),
    "mat": re.compile(rb"MATLAB 5\.0 MAT-file"),
    "dimacs": dimacs.BINARY_START,
}

#: What a name suggests, where the first bytes say nothing.
SUFFIXES = {
    **{f".{name}": name for name in ("adjlist", "dimacs", "gal", "gexf", "gml", "graphml", "gset")},
    **{f".{name}": name for name in ("gwt", "json", "mtx", "npy", "npz", "parquet", "sif", "tgf")},
    **dict.fromkeys((".csv", ".edgelist", ".edges", ".el", ".tsv", ".xlsx"), "edgelist"),
    **dict.fromkeys((".clq", ".col"), "dimacs"),
    **dict.fromkeys((".graph", ".metis", ".mgraph"), "metis"),
    ".net": "pajek",
}


def _not_read(what: str, advice: str) -> InputError:
    return InputError(f"it is {what}, which derand does not read; {advice}")


def _refuse_strangers(strangers: dict[bytes, tuple[str, str]], start: bytes) -> None:
    for pattern, stranger in strangers.items():
        if re.match(pattern, start):
            raise _not_read(*stranger)


def _archive_format(source: Source) -> str:
    names = open_archive(source.raw).namelist()
    if all(name.endswith(".npy") for name in names):
        return "npz"
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise _not_read("an OpenDocument or binary Excel workbook", _SAVE)
    raise _not_read("a ZIP archive", _UNPACK)


def _xml_format(source: Source) -> str:
    root = _XML_ROOT.match(source.sample)
    name = root[1].decode().lower() if root else "graphml"  # whose reader says what is wrong
    if name not in ("graphml", "gexf"):
        kind = {"html": "a web page in HTML", "graph": "XGMML", "gxl": "GXL"}
        raise _not_read(kind.get(name, f"XML with the root <{name}>"), _EXPORT)
    return name


def by_signature(source: Source) -> str | None:
    """Raises for a well-known format that we do not read."""
    if source.path.is_dir():
        return "parquet"
    if is_workbook(source.raw):
        return None  # its sheet stands in for the text
    if source.raw.startswith(ZIP):
        return _archive_format(source)
    _refuse_strangers(_BINARY_STRANGERS, source.raw)
    for format, start in _BINARY_SIGNATURES.items():
        if start.match(source.raw):
            return format
    if source.suffix == ".mat" and b"\0" in source.raw[:4]:
        return "mat"  # version 4 has no signature
    if _XML.match(source.sample):
        return _xml_format(source)
    _refuse_strangers(_TEXT_STRANGERS, _COMMENTS.sub(b"", source.sample, count=1))
    _refuse_strangers(_STRANGE_SUFFIXES, source.suffix.encode(errors="replace"))
    return next((f for f, start in _TEXT_SIGNATURES.items() if start.match(source.sample)), None)
