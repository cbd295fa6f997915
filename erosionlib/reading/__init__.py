"""Read a network from a file as people really have them. Nothing here knows about oscillators.

A file goes through these steps, one module each::

    unpack -> formats -> decoding -> gml, xml_graphs, pajek, matrix_market, matlab ------------> links
                                  -> splitting, workbook -> table -> layout -> matrix ---------> links
                                                                  -> columns, ends, weights -> edge_list
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any

import networkx as nx

from .errors import NetworkFileError
from .formats import read_links
from .links import simple_graph
from .options import Options
from .unpack import load, unpack

__all__ = ["NetworkFileError", "read_network"]


def read_network(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    weight: str | int | None = None,
    bipartite: bool | None = None,
    labels: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    part: str | None = None,
) -> nx.Graph:
    """Read a file as a simple undirected graph, keeping labels and weights.

    The file may be an edge list or an adjacency matrix (text, CSV or xlsx), or GML, GraphML, GEXF, Pajek,
    Matrix Market or MATLAB, and may be compressed. Usual files need no argument but the path. If a file
    is ambiguous, the error names the argument that settles it.

    Parameters
    ----------
    path
        A path, or an open file.
    format
        "edgelist", "matrix", "adjlist", "gml", "graphml", "gexf", "pajek" or "mtx".
    header
        Whether the first row of a table, below any title, names its columns.
    columns
        The two columns that hold the ends of a link, by name or by number, counted from 1.
    weight
        The column or attribute that holds the weights, or False to ignore them.
    bipartite
        Whether the two columns of a list, or the rows and columns of a matrix, are two kinds of node.
    labels
        "text" keeps names exactly as written. Otherwise they become integers if all are whole numbers.
    separator
        The character between cells; " " stands for any white space.
    decimal
        The decimal mark, "." or ",".
    comments
        The characters that begin a comment line; "" if there are no comments.
    encoding
        The encoding of a text file, such as "cp1251".
    part
        The sheet, MATLAB variable, Pajek network or archived file to read.

    Returns
    -------
    networkx.Graph
        All nodes and components. Weights are in the edge attribute "weight". ``G.graph["notes"]`` says
        how the file was understood and what was changed; ``G.graph`` also holds the counts
        "arcs_made_symmetric", "repeats_merged" and "loops_dropped".

    Raises
    ------
    NetworkFileError
        A ValueError: the file is missing, broken or ambiguous, or holds more than 500 MB (also after
        decompression), 10 million links or 5 million nodes.

    Examples
    --------
    >>> import io
    >>> G = read_network(io.StringIO("From;To\\nAna;Bo\\nBo;Chloé\\nBo;Chloé\\nBo;Bo"))
    >>> list(G.edges)
    [('Ana', 'Bo'), ('Bo', 'Chloé')]
    >>> print(G.graph["notes"])
    Read as edge list: 3 nodes, 2 links.
    Took line 1 as the header: 'From', 'To'.
    Repeats merged: 1.
    Loops dropped: 1.
    """
    options = Options(
        format, header, columns, weight, bipartite, labels, separator, decimal, comments, encoding, part
    )
    name, data = load(path)
    inner, data, archived = unpack(name, data, part)
    links = read_links(inner, data, replace(options, part=None) if archived else options)
    del data
    if archived:
        links.notes.insert(0, f"Took {inner!r} from the archive.")
    if weight is False:
        links.weights = None
    G = simple_graph(links)
    G.name = name
    return G
