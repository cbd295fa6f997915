"""Whatever NetworkX, NumPy, SciPy and the csv module write is read back, or refused as ambiguous."""

import csv
import io

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmwrite

from erosionlib import NetworkFileError, read_network


@st.composite
def graphs(draw):
    size = draw(st.one_of(st.integers(4, 9), st.integers(10, 40)))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    G = nx.empty_graph(size)
    G.add_edges_from((k, int(rng.integers(k))) for k in range(1, size))
    G.add_edges_from(
        rng.choice(size, 2, replace=False).tolist() for _ in range(draw(st.integers(0, 2 * size)))
    )
    choices = draw(st.sampled_from([[1], [1, 2, 3, 5], [0.25, 1.5, 1e-05]]))
    nx.set_edge_attributes(G, {link: rng.choice(choices).item() for link in G.edges}, "weight")
    return G


def as_csv(rows):
    def write(G, stream):
        csv.writer(text := io.StringIO()).writerows(rows(G))
        stream.write(text.getvalue().encode())

    return write


def triples(G):
    return list(G.edges(data="weight"))


def labelled(G):
    return [["", *G], *([u, *row] for u, row in zip(G, nx.to_numpy_array(G).tolist(), strict=True))]


WRITERS = {
    "edgelist": nx.write_edgelist,
    "weighted edgelist": nx.write_weighted_edgelist,
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "pajek": nx.write_pajek,
    "csv": as_csv(lambda G: [("source", "target", "weight"), *triples(G)]),
    "csv with index": as_csv(lambda G: [("", 0, 1, 2), *((k, *row) for k, row in enumerate(triples(G)))]),
    "index, no header": as_csv(lambda G: [(k, *row) for k, row in enumerate(triples(G))]),
    "labelled matrix": as_csv(labelled),
    "top labels": as_csv(lambda G: [row[1:] for row in labelled(G)]),
    "left labels": as_csv(lambda G: labelled(G)[1:]),
}
UNLABELLED = {
    "savetxt": (lambda G, stream: np.savetxt(stream, nx.to_numpy_array(G)), 0),
    "mmwrite": (lambda G, stream: mmwrite(stream, nx.to_scipy_sparse_array(G)), 1),
}


def assert_read_back(write, G, expected):
    write(G, stream := io.BytesIO())
    try:
        found = read_network(io.BytesIO(stream.getvalue()))
    except NetworkFileError as error:
        assert "=" in error.fix and (len(G) < 6 or "columns=" in error.fix), error
        return
    assert set(found) == set(expected)
    weights = [{frozenset(e): w for *e, w in H.edges(data="weight", default=1)} for H in (found, expected)]
    assert weights[0] == pytest.approx(weights[1])


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@given(G=graphs(), named=st.booleans())
def test_labelled_formats(write, G, named):
    G = nx.relabel_nodes(G, lambda k: f"nœud{k}") if named else G
    assert_read_back(write, G, G)


@pytest.mark.parametrize("write, first", UNLABELLED.values(), ids=UNLABELLED)
@given(G=graphs())
def test_unlabelled_formats(write, first, G):
    assert_read_back(write, G, nx.relabel_nodes(G, lambda k: k + first))


@pytest.mark.parametrize("mark", [" ", "\t", ","])
@given(G=graphs(), ending=st.sampled_from(["", "\n", "\n\n"]))
def test_a_list_with_no_quotes_is_cut_as_one_with_quotes(mark, G, ending):
    text = "\n".join(mark.join(map(str, link)) for link in [("from", "to", "weight"), *triples(G)]) + ending
    plain, remarked = (read_network(io.StringIO(text + more)) for more in ("", '\n# the "end"'))
    assert list(plain.adjacency()) == list(remarked.adjacency()) and plain.graph == remarked.graph
    assert all(plain[u][v] is plain[v][u] for u, v in plain.edges)


@pytest.mark.parametrize("name", ["labelled matrix", "top labels", "left labels"])
def test_a_matrix_longer_than_the_rows_that_decide(name):
    G = nx.gnm_random_graph(230, 900, seed=1)
    WRITERS[name](G, stream := io.BytesIO())
    assert nx.utils.edges_equal(read_network(io.BytesIO(stream.getvalue())).edges, G.edges)


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@settings(max_examples=40)
@given(place=st.floats(0, 1), cut=st.integers(0, 9), insert=st.text('019 ,;"\n\t#%*[]<>{}.-e²é', max_size=4))
def test_damage_gives_a_simple_graph_or_our_own_error(write, place, cut, insert):
    write(nx.Graph([(k, (k + 1) % 4, {"weight": k + 1.5}) for k in range(4)]), stream := io.BytesIO())
    data = stream.getvalue()
    at = int(place * len(data))
    try:
        G = read_network(io.BytesIO(data[:at] + insert.encode() + data[at + cut :]))
    except NetworkFileError as error:
        assert "\n" not in str(error)
    else:
        assert G.number_of_edges() > 0 == nx.number_of_selfloops(G)
