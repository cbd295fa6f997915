"""The rightmost eigenvalue of large Jacobians, against all the eigenvalues."""

import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, seeds
from hypothesis import given, settings
from hypothesis import strategies as st

import erosionlib as el
from erosionlib._numerics import eigenvalues


def dense_rate(G, coupling, phases):
    M = el.jacobian(G, coupling, phases).toarray()
    return np.linalg.eigvals(M[1:, 1:] - M[0, 1:]).real.max()


@settings(max_examples=15)
@given(connected_graphs(151, 260), seeds, st.sampled_from([0.1, 0.5, 0.8, 3.0]))
def test_any_phases_on_any_network(G, seed, spread):
    phases, coupling = spread * np.random.default_rng(seed).standard_normal(len(G)), el.sakaguchi(0.4)
    assert el.growth_rate(G, coupling, phases) == pytest.approx(dense_rate(G, coupling, phases), rel=1e-6)


def test_an_oscillating_mode_is_not_hidden_by_slow_ones(monkeypatch):
    monkeypatch.setattr(eigenvalues, "MOST_DENSE_NODES", 0)
    kite = nx.compose(nx.complete_graph(4), nx.complete_graph([0, 4, 5]))
    G, coupling = nx.cartesian_product(kite, nx.cycle_graph(26)), el.sakaguchi(1.1349)
    on_kite = dict(zip(kite, el.locked_state(kite, el.sakaguchi(1.06)).phases, strict=True))
    phases = [on_kite[node] for node, _ in G]
    value = el.leading_eigenvalue(G, coupling, phases)
    assert value.real == pytest.approx(dense_rate(G, coupling, phases)) and value.real > 0
    assert abs(value.imag) > 1


def twisted_ring(N, twist):
    """Ten neighbours on each side. The Jacobian is circulant, so its eigenvalues are a Fourier transform."""
    step, k = 2 * np.pi * twist / N, np.r_[-10:0, 1:11]
    waves = np.exp(2j * np.pi * np.outer(np.arange(1, N), k) / N)
    rate = ((waves - 1) @ np.cos(k * step - 0.3)).real.max()
    return nx.watts_strogatz_graph(N, 20, 0), step * np.arange(N), rate


def test_a_twisted_ring_in_closed_form():
    G, phases, rate = twisted_ring(1000, 34)
    assert (
        el.growth_rate(G, el.sakaguchi(0.3), phases) == pytest.approx(rate) == pytest.approx(0.824, abs=1e-3)
    )


def test_what_cannot_be_resolved_is_refused(monkeypatch):
    monkeypatch.setattr(eigenvalues, "MOST_DENSE_NODES", 0)
    monkeypatch.setattr(eigenvalues, "MOST_STEPS", 30)
    G, phases, _ = twisted_ring(1000, 34)
    with pytest.raises(ValueError, match="could not single out"):
        el.growth_rate(G, el.sakaguchi(0.3), phases)


@pytest.mark.parametrize(
    ("G", "gap"),
    [
        (nx.path_graph(5000), 4 * np.sin(np.pi / 10_000) ** 2),
        (nx.cycle_graph(5000), 4 * np.sin(np.pi / 5000) ** 2),
        (nx.star_graph(5000), 1),
        (nx.complete_graph(200), 200),
        (nx.hypercube_graph(9), 2),
    ],
)
def test_spectral_gaps_in_closed_form(G, gap, monkeypatch):
    monkeypatch.setattr(eigenvalues, "MOST_DENSE_NODES", 0)
    assert el.spectral_gap(G) == pytest.approx(gap, rel=1e-8)
