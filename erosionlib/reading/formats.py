"""Recognize a file by its content, and hand it to the reader for its format."""

import re

from .decoding import decode, is_binary
from .edge_list import read_adjacency_list
from .errors import NetworkFileError
from .gml import read_gml
from .links import Links
from .matlab import read_matlab
from .matrix_market import read_matrix_market
from .options import Options
from .pajek import read_pajek
from .splitting import TextRows
from .tabular import read_table
from .workbook import read_workbook
from .xml_graphs import read_xml_graph

SIGNATURES = {
    "mtx": r"\A\s*%+ ?MatrixMarket",
    "graphml": r"\A\s*<(?s:.*?)(?<=[<:])graphml[\s>]",
    "gexf": r"\A\s*<(?s:.*?)(?<=[<:])gexf[\s>]",
    "pajek": r"^[ \t]*\* ?(vertices|network)\b",
    "gml": r"(^|\"|Version \d)[ \t]*graph\s*\[",
}
FOREIGN = {  # text that would otherwise be taken for a table
    "a Git LFS pointer, not the file that it points to": r"version https://git-lfs",
    "a web page or other XML, not GraphML or GEXF": r"<(!doctype|html|\?xml)",
    "JSON, which is not read": r"\{\s*\"|\[\s*[\[{]",
    "in Graphviz's DOT format, which is not read": r"(strict\s+)?(di)?graph\b[^\n,]*\s*\{(?![}'])",
    "in UCINET's DL format, which is not read": r"dl[\s,]+n[rc]?\s*=",
    "in the GDF format, which is not read": r"nodedef>",
}
EXPORT = "Export the network as an edge list in CSV, or as GraphML"


def read_links(name: str, data: bytes, options: Options) -> Links:
    """Read the bytes of a file that is no longer compressed."""
    name = name.lower()
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, options)
    if re.match(rb"MATLAB \d\.\d MAT", data) or name.endswith(".mat") and is_binary(data):
        return read_matlab(data, options)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise NetworkFileError("this is an old .xls or a locked workbook", "Save it as plain .xlsx or CSV")
    if re.match(rb"\x80[\x02-\x05]", data) or name.endswith((".pkl", ".pickle", ".gpickle")):
        raise NetworkFileError("this is a pickle, which can run code and is never opened", EXPORT)
    if options.encoding is None and is_binary(data):
        raise NetworkFileError("this is a binary file of a kind that is not read", EXPORT)
    notes: list[str] = []
    links = _read_text(name, decode(data, options.encoding, notes), options)
    links.notes[:0] = notes
    return links


def _read_text(name: str, text: str, options: Options) -> Links:
    start = text[:50_000]
    signed = (kind for kind, pattern in SIGNATURES.items() if re.search(pattern, start, re.I | re.M))
    kind = options.format or next(signed, None)
    if kind == "mtx":
        return read_matrix_market(text, options)
    if kind in ("graphml", "gexf"):
        return read_xml_graph(text, "GEXF" if kind == "gexf" else "GraphML", options)
    if kind == "pajek":
        return read_pajek(text, options)
    if kind == "gml":
        return read_gml(text, options)
    for what, pattern in FOREIGN.items():
        if kind is None and re.match(pattern, start.lstrip(), re.I):
            raise NetworkFileError(f"the file is {what}", EXPORT)
    rows = TextRows(text, options)
    by_networkx = re.match(r"#.*\n# GMT ", start) and "{" not in start
    if kind == "adjlist" or kind is None and (name.endswith(".adjlist") or by_networkx):
        return read_adjacency_list(rows, options)
    return read_table(rows, options)
