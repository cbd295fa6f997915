"""Inputs from outside: labelled frames, rounded matrices, Laplacians, and arguments with no effect."""

import io
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy
from cases import connected_graphs, dense, dense_laplacian, dense_pseudoinverse, seeds
from hypothesis import given
from scipy import sparse

import erosionlib as el
from erosionlib._inputs.warnings import InputWarning

pytestmark = pytest.mark.filterwarnings("error")
LAG, KARATE, PAW = el.sakaguchi(0.1), nx.karate_club_graph(), dense(el.paw_graph())
NAMES, Y = list("abcd"), np.array([1.0, 5.0, -2.0, 0.5])
RESPONSE = dense_pseudoinverse(dense_laplacian(PAW)) @ Y


@given(connected_graphs(), seeds)
def test_a_frame_and_a_series_are_matched_by_label_in_any_order(G, seed):
    rng = np.random.default_rng(seed)
    rows, columns, entries = (rng.permutation(list(G)).tolist() for _ in range(3))
    frame = nx.to_pandas_adjacency(G).loc[rows, columns]
    y = pd.Series(rng.standard_normal(len(G)), entries)
    L = dense_laplacian(nx.to_numpy_array(G, rows))
    assert el.as_network(frame, True).nodes == rows
    assert el.apply_pseudoinverse(frame, y, weight=True) == pytest.approx(dense_pseudoinverse(L) @ y[rows])
    pull = el.weighted_degree(frame, el.sakaguchi(y / 10, "node"), weight=True)
    assert pull == pytest.approx(-np.sin(y[rows].to_numpy() / 10) * L.diagonal())


def test_frames_as_read_csv_makes_them():
    text = pd.DataFrame(PAW, [7, 8, 9, 10], [7, 8, 9, 10])[[9, 7, 10, 8]].to_csv()
    y = dict(zip([7, 8, 9, 10], Y, strict=True))
    assert el.apply_pseudoinverse(pd.read_csv(io.StringIO(text), index_col=0), y) == pytest.approx(RESPONSE)
    with pytest.raises(ValueError, match="set_index"):
        el.degrees(pd.read_csv(io.StringIO(text)))
    for frame in (pd.DataFrame(PAW, columns=NAMES), pd.DataFrame(PAW, index=NAMES)):
        assert el.apply_pseudoinverse(frame, pd.Series(Y, NAMES)[::-1]) == pytest.approx(RESPONSE)


@pytest.mark.parametrize("labels", [NAMES, [1, 2, 3, 4]])
def test_a_frame_still_answers_to_the_numbers_of_its_rows(labels):
    frame = pd.DataFrame(PAW, labels, labels)
    for y in (Y, pd.Series(Y), dict(enumerate(Y))):
        assert el.apply_pseudoinverse(frame, y) == pytest.approx(RESPONSE)
    lags = el.random_lags(PAW, 0.1, seed=0)
    assert el.predicted_erosion(frame, lags) == el.predicted_erosion(PAW, lags)


@pytest.mark.parametrize(("rows", "columns"), [("aabc", "aabc"), ("abcd", "ABCD"), ("abcd", "abcD")])
def test_a_frame_that_can_only_be_read_by_position_says_so(rows, columns):
    with pytest.warns(InputWarning, match="labels"):
        assert el.degrees(pd.DataFrame(PAW, list(rows), list(columns))).tolist() == [3, 2, 2, 1]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(PAW, list("aabc"), list("abac")), "cannot be matched"),
        (pd.DataFrame(PAW, list("abcd"), list("bacx")), "cannot be matched"),
        (nx.to_pandas_edgelist(KARATE), "from_pandas_edgelist"),
        (pd.DataFrame({"from": [0, 1, 2], "to": [1, 2, 0], "w": [1, 2, 3]}), "from_pandas_edgelist"),
        (pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"]}), "from_pandas_edgelist"),
        (pd.DataFrame(np.triu(PAW), NAMES, NAMES), r"not symmetric at \('a', 'b'\)"),
        (pd.DataFrame(PAW, NAMES, NAMES).replace(0, np.nan), "NaN"),
        (np.ma.masked_greater(PAW * [1, 1, 1, 5], 2), "filled"),
    ],
)
def test_bad_frames_are_explained(frame, message):
    with pytest.raises(ValueError, match=message):
        el.degrees(frame)


def test_values_with_doubtful_labels_are_not_used_in_silence():
    twice = pd.Series(Y / 10, [1, 2, 2, 3])
    with pytest.raises(ValueError, match="label 2 more than once"):
        el.synchrony_alignment(el.paw_graph(), twice)
    with pytest.raises(ValueError, match="label 2 more than once"):
        el.sakaguchi(twice, "node")
    with pytest.raises(ValueError, match="one of its columns"):
        el.synchrony_alignment(PAW, pd.DataFrame(Y))
    with pytest.warns(InputWarning, match="value for 4, which is no node"):
        assert el.apply_pseudoinverse(PAW, dict(enumerate([*Y, 9]))) == pytest.approx(RESPONSE)
    with pytest.warns(InputWarning, match=r"value for \(0, 2\), which is no edge"):
        el.weighted_degree(nx.path_graph(3), el.random_lags(nx.cycle_graph(3), 0.1, seed=0))
    assert not el.phase_distance(pd.Series(Y, NAMES), pd.Series(Y, NAMES)[::-1]).any()


def test_pandas_is_not_imported():
    code = "import sys, erosionlib; erosionlib.degrees([[0, 1], [1, 0]]); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("G", [KARATE, dense(KARATE, "weight")])
def test_a_network_takes_keeps_and_drops_weights_as_asked(G):
    plain, weighted = el.as_network(G), el.as_network(G, "weight")
    for network, weight, expected in [
        (plain, "weight", 0.010457),
        (pickle.loads(pickle.dumps(plain)), True, 0.010457),
        (weighted, None, 0.010457),
        (el.as_network(weighted, False), "weight", 0.010457),
        (weighted, False, 0.005049),
        (plain, None, 0.005049),
    ]:
        assert el.locked_state(network, LAG, weight=weight).erosion == pytest.approx(expected, abs=5e-7)


def test_a_weight_that_cannot_be_honoured_is_not_passed_over():
    G = nx.Graph([(0, 1, {"a": 2, "b": 3})])
    network = el.as_network(G, "a")
    assert [el.degrees(network, weight=w)[0] for w in ("b", "a", True)] == [3, 2, 2]
    with pytest.raises(ValueError, match="No link has the attribute 'c'"):
        el.degrees(network, weight="c")
    with pytest.warns(InputWarning, match="every link counts 1"):
        assert el.degrees(el.as_network(G), weight="weight")[0] == 1
    with pytest.warns(InputWarning, match="names nothing"):
        assert el.degrees(2 * PAW, weight="cost")[0] == 6
    with pytest.raises(ValueError, match="weight must be"):
        el.degrees(PAW, weight=[1, 2, 3, 4])
    G.add_edge(1, 2)
    with pytest.raises(ValueError, match="has changed"):
        el.degrees(network, weight="b")


@pytest.mark.parametrize("function", [el.linear_state, el.predicted_erosion])
def test_frequencies_at_infinite_coupling_draw_a_warning_at_the_callers_line(function):
    with pytest.warns(InputWarning, match="finite K") as caught:
        function(PAW, LAG, omega=Y)
    assert [warning.filename for warning in caught] == [__file__]
    function(PAW, LAG, 100, Y)


def correlations():
    rng = np.random.default_rng(0)
    C = np.corrcoef(rng.standard_normal((40, 200)) + rng.standard_normal(200), dtype=np.float32)
    assert (C != C.T).any()
    return C


@pytest.mark.parametrize(
    "form", [np.array, sparse.csr_array, pd.DataFrame, np.ndarray.tolist, lambda A: A.astype(float) / 3 * 3.1]
)
def test_rounding_is_symmetrized_and_direction_is_refused(form):
    C = correlations()
    np.fill_diagonal(C, 0)
    A = el.adjacency(form(C), weight=True).toarray()
    assert np.array_equal(A, A.T) and A / A.max() == pytest.approx(C / C.max(), rel=1e-6)
    assert np.array_equal(A, el.adjacency(form(C.T), weight=True).toarray())
    for there, back in [(0.5, 0.5001), (1e-9, 0), (1e-9, 2e-9)]:
        C[0, 1], C[1, 0] = there, back
        with pytest.raises(ValueError, match="directed"):
            el.adjacency(form(C), weight=True)


def test_counts_are_exact():
    with pytest.raises(ValueError, match="directed"):
        el.degrees([[0, 10**7], [10**7 + 1, 0]])


def test_a_correlation_matrix_is_told_of_its_diagonal_and_its_weights():
    C = correlations()
    with pytest.raises(ValueError, match="diagonal.*correlation matrix"):
        el.degrees(C)
    assert (C.diagonal() != 1).any()
    assert el.degrees(C - np.eye(40), weight=True) == pytest.approx(C.sum(axis=1) - 1, rel=1e-6)
    with pytest.warns(InputWarning, match="complete graph"):
        el.degrees(C - np.eye(40))
    assert set(el.degrees(C - np.eye(40), weight=False)) == {39}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("form", [np.array, sparse.csr_array, np.float32])
@pytest.mark.parametrize("kind", ["plain", "symmetric", "walk"])
def test_a_laplacian_is_recognized_and_the_advice_gives_the_network(kind, form, sign):
    A = dense(KARATE, "weight") / 7
    d = A.sum(axis=1)
    scale = {"plain": 1, "symmetric": np.sqrt(np.outer(d, d)), "walk": d[:, None]}[kind]
    L = form(sign * dense_laplacian(A) / scale)
    with pytest.raises(ValueError, match="Laplacian") as failure:
        el.degrees(L)
    message = str(failure.value)
    advice = message.split("matrix ")[-1].split(";")[0] if kind == "plain" else message.split(". ")[-1][:5]
    if sparse.issparse(L):
        advice = advice.replace("numpy.diag", "scipy.sparse.diags_array")
    mended = el.adjacency(eval(advice, {"L": L, "numpy": np, "scipy": scipy}), weight=True)
    assert mended.toarray() == pytest.approx(A if kind == "plain" else 1.0 * (A > 0), rel=1e-6)


def test_the_order_parameter_never_exceeds_one():
    r = el.order_parameter(np.linspace(-9, 9, 500)[:, None] * np.ones(37))
    assert r.max() == 1 and r.min() > 1 - 1e-14
