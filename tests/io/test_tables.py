"""A table as people save it gives the clean table's graph, or an error that names the line."""

import bz2
import gzip
import lzma

import pytest
from zoo import edges_of

from derand import InputError, InputWarning, read_graph

CLEAN = "source,target,weight\nNA,007,1.5\n007,7,2\nZoë,NA,0.25\n"
EDGES = {frozenset({"NA", "007"}): 1.5, frozenset({"007", "7"}): 2, frozenset({"Zoë", "NA"}): 0.25}

SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , "),
    "quotes": '"' + CLEAN.rstrip().replace(",", '","').replace("\n", '"\n"') + '"',
    "padded quotes": '"' + CLEAN.rstrip().replace(",", '", "').replace("\n", '"\n"') + '"',
    "order and case": "WEIGHT,Target,Source\n1.5,007,NA\n2,7,007\n0.25,NA,Zoë\n",
    "index column": ",source,target,weight\n0,NA,007,1.5\n1,007,7,2\n2,Zoë,NA,0.25\n",
    "row names": "source target weight\n1 NA 007 1.5\n2 007 7 2\n3 Zoë NA 0.25\n",
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "no header": CLEAN.partition("\n")[2],
    "gz": gzip.compress(CLEAN.encode()),
    "bz2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("variant", SAME)
@pytest.mark.parametrize("name", ["edges.csv", "edges"])
def test_variants(write, variant, name):
    assert edges_of(read_graph(write(SAME[variant], name))) == EDGES


@pytest.mark.parametrize(
    ("contents", "warning"),
    [
        (CLEAN.encode("cp1252"), "line 4.*Windows-1252"),
        ("My edges\n\n" + CLEAN, "line 1.*My edges"),
    ],
)
def test_guesses_and_skipped_lines_are_announced(write, contents, warning):
    with pytest.warns(InputWarning, match=warning):
        assert edges_of(read_graph(write(contents))) == EDGES


def test_options_name_columns_and_encoding(write):
    file = write("id,кто,кого,сколько\n1,а,б,3\n".encode("cp1251"))
    for columns in [("кто", "кого", "сколько"), (2, 3, 4)]:
        named = dict(zip(("source", "target", "weight"), columns, strict=True))
        graph = read_graph(file, encoding="cp1251", **named)
        assert edges_of(graph) == {frozenset("аб"): 3}


def test_unusual_headings_need_a_word(write):
    file = write("who,whom\nann,bob\nbob,cy\n")
    with pytest.warns(InputWarning, match="--header"):
        assert read_graph(file).m == 3
    assert (read_graph(file, header=True).m, read_graph(file, header=False).m) == (2, 3)


def test_labels_are_integers_only_if_nothing_is_lost(write):
    assert read_graph(write("10 9\n9 300000000000\n1 9\n")).labels.tolist() == [
        1,
        9,
        10,
        3 * 10**11,
    ]
    assert read_graph(write("#N/A 1\n1 2\n#3 4\n2 3\n")).labels.tolist() == ["#N/A", "1", "2", "3"]
    assert read_graph(write("7 07\n7 +7\n7 7.0\n")).n == 4
    assert read_graph(write("source,target\n#a,b\nb,#c\n")).labels.tolist() == ["#a", "#c", "b"]


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("", "empty"),
        (CLEAN + "a,b\n", "line 5: expected 3 columns"),
        (CLEAN + "a,b,1,2\n", "line 5: expected 3 columns"),
        (CLEAN + "a,,1\n", "line 5: a label is missing"),
        (CLEAN + "\n\na,b,heavy\n", "line 7: a weight .* 'heavy'"),
        (CLEAN + "a,b,inf\n", "line 5: a weight must be a finite"),
        (CLEAN + 'a,"b,1\nc,d,1\n', "line 5: a quote"),
        ('source,target,weight\na,b,"1,000"\n', "line 2: .* thousands"),
        ("a,b,c,d\n1,2,3,4\n", "cannot tell which"),
        ("# Nodes: 3 Edges: 9\n1 2\n2 3\n", "truncated"),
        ("1 2\n2 3\n3", "line 3: expected 2 columns"),
        (b"1 2\n\0\1\2\n" * 3, "line 2: a zero byte"),
        (gzip.compress(CLEAN.encode())[:-9], "truncated"),
        (bz2.compress(CLEAN.encode())[:-9], "truncated"),
        (lzma.compress(CLEAN.encode())[:-9], "truncated"),
    ],
)
def test_errors_name_file_line_and_cause(write, contents, cause):
    with pytest.raises(InputError, match=rf"edges\.csv.*{cause}"):
        read_graph(write(contents, "edges.csv"))
