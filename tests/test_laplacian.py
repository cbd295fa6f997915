import threading

import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, dense, dense_laplacian, dense_pseudoinverse, seeds
from hypothesis import given, settings

import erosionlib as el
from erosionlib._numerics.model import Model
from erosionlib._numerics.solvers import DENSE_NODES, Solver
from erosionlib._system.progress import interruptible

LARGE = {
    "hubs": nx.barabasi_albert_graph(600, 3, seed=1),
    "chain": nx.path_graph(400),
    "grid": nx.grid_2d_graph(20, 20),
    "star": nx.star_graph(300),
    "lollipop": nx.lollipop_graph(100, 200),
    "complete": nx.complete_graph(160),
}


def test_complete_graph_needs_no_cut_off():
    G = nx.complete_graph(12)
    assert el.pseudoinverse(G) == pytest.approx(el.laplacian_matrix(G).toarray() / 144)


@given(connected_graphs())
def test_pseudoinverse_undoes_the_laplacian_up_to_the_mean(G):
    L, P = dense_laplacian(dense(G, "weight")), el.pseudoinverse(G, weight="weight")
    product = L @ P
    assert product == pytest.approx(np.eye(len(G)) - 1 / len(G), abs=1e-10)
    assert P.sum(axis=0) == pytest.approx(0, abs=1e-10)


@settings(max_examples=20)
@given(connected_graphs(DENSE_NODES + 1, 400), seeds)
def test_sparse_solve_matches_dense(G, seed):
    y = np.random.default_rng(seed).standard_normal(len(G))
    expected = dense_pseudoinverse(dense_laplacian(dense(G, "weight"))) @ y
    assert el.apply_pseudoinverse(G, y, weight="weight") == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize("eliminate", [True, False])
def test_either_method_solves_every_shape(name, eliminate):
    G = LARGE[name]
    solver = Solver(el.as_network(G))
    solver.prefers_elimination = eliminate
    b = np.random.default_rng(0).standard_normal(len(G))
    model = Model(G, el.sakaguchi(0.3))
    lopsided = model.laplacian(model.slopes(0.1 * b), damping=1e-10)
    for M, symmetric in [(el.laplacian_matrix(G), True), (lopsided, False)]:
        expected = np.linalg.solve(M.toarray() + 1, b)
        expected -= expected.mean()
        assert solver.solve(M, b, symmetric=symmetric) == pytest.approx(expected, abs=1e-7 * np.ptp(expected))


def test_the_method_suits_the_shape():
    chosen = {
        name: Solver(el.as_network(LARGE[name])).prefers_elimination for name in ("hubs", "chain", "grid")
    }
    assert chosen == {"hubs": False, "chain": True, "grid": True}


def test_weights_over_many_orders_of_magnitude():
    G = LARGE["hubs"].copy()
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: 10 ** rng.uniform(-4, 4) for edge in G.edges}, "w")
    A = dense(G, "w")
    expected = np.mean((dense_pseudoinverse(dense_laplacian(A)) @ (A.sum(1) - A.sum(1).mean())) ** 2)
    assert el.synchrony_alignment(G, weight="w") == pytest.approx(expected, rel=1e-6)


def test_a_long_chain_is_solved_but_its_dense_spectrum_is_refused():
    N = 300_000
    network = el.as_network(nx.path_graph(N))
    assert el.synchrony_alignment(network) == pytest.approx(el.chain_alignment(N), rel=1e-8)
    for dense_job in (el.pseudoinverse, el.alignment_by_mode, lambda G: el.knee(G, el.sakaguchi(0.1))):
        with pytest.raises(ValueError, match="GB of memory.*Use"):
            dense_job(network)


@pytest.mark.parametrize("name", LARGE)
def test_spectral_gap_matches_dense(name):
    expected = np.linalg.eigvalsh(dense_laplacian(dense(LARGE[name])))[1]
    assert el.spectral_gap(LARGE[name]) == pytest.approx(expected, rel=1e-7)


def test_spectral_gap_of_a_large_well_mixed_network():
    assert el.spectral_gap(nx.hypercube_graph(12)) == pytest.approx(2)


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize("spread", [0.05, 0.5, 3.0])
def test_growth_rate_matches_dense_when_stable_and_when_not(name, spread):
    G, coupling = LARGE[name], el.sakaguchi(0.4)
    theta = spread * np.random.default_rng(1).standard_normal(len(G))
    eigenvalues = np.linalg.eigvals(el.jacobian(G, coupling, theta).toarray())
    expected = np.delete(eigenvalues, np.abs(eigenvalues).argmin()).real.max()
    assert el.growth_rate(G, coupling, theta) == pytest.approx(expected, rel=1e-6)
    assert spread == 0.5 or (expected > 0) == (spread > 1)


def test_factors_made_in_a_thread_are_freed_there(monkeypatch):
    monkeypatch.setattr(
        "erosionlib._numerics.solvers.interruptible",
        lambda task, _, *a, **k: interruptible(task, 1e12, *a, **k),
    )
    G, others = nx.path_graph(500), set(threading.enumerate())
    inverse = Solver(el.as_network(G)).inverse(el.laplacian_matrix(G), symmetric=True)
    assert np.mean(inverse(el.degrees(G)) ** 2) == pytest.approx(el.chain_alignment(500))
    (keeper,) = set(threading.enumerate()) - others
    del inverse
    keeper.join(30)
    assert not keeper.is_alive()
