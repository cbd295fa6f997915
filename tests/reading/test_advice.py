"""Following an error's advice gives the right network, whatever the separator, header and columns."""

import io
import shlex

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import writers

from erosionlib.networks import undirected
from erosionlib.reading import inspect_network
from erosionlib.reading.flags import Parser, add_flags, in_flags, reader_arguments

HEADERS = [("source", "target"), ("bus0", "bus1"), ("Gene A", "Gene B"), ("kuka", "kenet"), None]
EXTRAS = {
    "voltage": lambda k: 380 if k % 2 else 220,
    "length": lambda k: f"{10 + k}.5",
    "shape": lambda k: f"LINE({k}.1 2,{k}.2 3)",
    "kind": lambda k: "cable",
}


def links(G):
    return {frozenset(map(str, link)) for link in G.edges}


def outcomes(content, given, depth=0):
    """Follow every choice of every question, and yield the arguments with the reading that they end in."""
    reading = inspect_network(io.BytesIO(content), **given)
    if reading.error is None or not reading.error.choices:
        yield given, reading
        return
    assert depth < 4, "the questions never end"
    for choice in reading.error.choices:
        yield from outcomes(content, given | choice.arguments, depth + 1)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    named=st.booleans(),
    header=st.sampled_from(HEADERS),
    commented=st.booleans(),
    numbered=st.booleans(),
    extras=st.lists(st.sampled_from(list(EXTRAS)), unique=True),
    separator=st.sampled_from("\t;|#:~"),
)
def test_true_answers_give_the_network(seed, named, header, commented, numbered, extras, separator):
    G = nx.connected_watts_strogatz_graph(12 + seed % 20, 4, 0.5, seed=seed)
    G = nx.relabel_nodes(G, lambda k: f"N{k}x" if named else 3 * k + 2)
    start = 0 if numbered else 1
    rows = [[k, u, v, *(EXTRAS[x](k) for x in extras)] for k, (u, v) in enumerate(G.edges)]
    top = [["id", *header, *extras]] if header else []
    text = "#" if commented and header else ""
    text += "\n".join(separator.join(map(str, row[start:])) for row in top + rows)
    truth = {
        "header": bool(header) and not commented,
        "columns": (1 + numbered, 2 + numbered),
        "separator": separator,
        "format": "edgelist",
        "weight": False,
    }
    ends = list(outcomes(text.encode(), {}))
    right = [reading for arguments, reading in ends if arguments.items() <= truth.items()]
    assert len(right) == 1 and right[0].error is None and links(right[0].graph) == links(G)
    for arguments, reading in ends:  # a false answer gives what it says, and no other network
        assert reading.error is None
        if arguments.keys() == {"header"}:
            assert len(links(reading.graph) ^ links(G)) <= 1


NO_NETWORK = {
    "buses": "name,v_nom,x,y\n" + "".join(f"B{k},380,9.{k}1,52.{k}3\n" for k in range(9)),
    "vertices": "v_id,lon,lat,typ\n" + "".join(f"{k},9.{k}1,52.{k}3,station\n" for k in range(1, 12)),
    "generators": "name,bus,carrier,p_nom\n" + "".join(f"{k} Gas,{k // 2},Gas,{k}.5\n" for k in range(12)),
    "centres": "".join(f"r{k} {k}.5 2.{k} 3.{k}\n" for k in range(9)),
    "people": "Id,Label\n" + "".join(f"{k},P{k}\n" for k in range(9)),
    "prose": "These are the data of our study.\nPlease cite it.\nWrite to us with any questions at all.\n",
    "name cut in two": "Ana Bo\nBo Cy Lee\nCy Ana\nAna Di\nDi Bo\nDi Cy\n",
    "shifted cells": "from,to,w\nAna,Bo,1\nLee, Cy,Bo,2\nBo,Di,1\nDi,Ana,4\nDi,Ed,4\n",
    "missing ends": "from,to\n1,2\n2,NA\n3,NA\n4,NA\n3,4",
    "dashes for ends": "from,to\na,b\nb,-\nc,-\na,c",
    "tuples": "(1, 2)\n(2, 3)\n(1, 3)",
    "matrix cut short": "0 1 1 1 0\n1 0 1 0 0\n1 1 0 0 0\n1 0 0 0 1\n",
    "two encodings": b"from,to\nChlo\xc3\xa9,Bo\nChlo\xe9,Cy\n",
}


@pytest.mark.parametrize("content", NO_NETWORK.values(), ids=NO_NETWORK)
def test_no_advice_makes_a_network_of_what_is_none(content):
    content = content.encode() if isinstance(content, str) else content
    assert [arguments for arguments, reading in outcomes(content, {}) if reading.graph] == []


def test_only_parts_that_hold_networks_are_offered_and_each_flag_works():
    names = ["Bo's $1.csv", '-x "y".csv']
    content = writers.zipped(
        {"about.txt": NO_NETWORK["prose"], "b.csv": NO_NETWORK["buses"]} | dict.fromkeys(names, "1 2\n2 3")
    )
    error = inspect_network(io.BytesIO(content)).error
    assert [choice.arguments for choice in error.choices] == [{"part": name} for name in names]
    add_flags(parser := Parser())
    flags = in_flags(error).partition("Pass ")[2].removesuffix(".").split(" or ")
    assert [reader_arguments(parser.parse_args(shlex.split(flag)))["part"] for flag in flags] == names


@given(seed=st.integers(0, 10**6))
def test_files_arrays_and_directed_graphs_have_one_rule_for_direction(seed):
    rng = np.random.default_rng(seed)
    A = rng.random((9, 9)) * (rng.random((9, 9)) < 0.5) * (1 - np.eye(9))
    expected = (A + A.T) / np.maximum(1, 1 * (A > 0) + (A.T > 0))
    read = inspect_network(io.BytesIO(writers.saved(lambda f: np.savetxt(f, A)))).graph
    for G in (read, undirected(A), undirected(nx.DiGraph(A))):
        np.testing.assert_allclose(nx.to_numpy_array(G), expected)
