import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, dense, dense_laplacian, kinds, lag_matrix, seeds
from hypothesis import given
from hypothesis import strategies as st

import erosionlib as el

PAW = el.paw_graph()


@given(connected_graphs(), kinds, seeds)
def test_linear_state_matches_a_dense_solve_for_phases_and_frequency(G, per, seed):
    coupling, K, N = el.random_lags(G, 0.3, per, seed), 7.0, len(G)
    omega = 2 + np.random.default_rng(seed).standard_normal(N)
    A, lags = dense(G, "weight"), lag_matrix(G, coupling)
    M = np.block([[K * dense_laplacian(A * np.cos(lags)), np.ones((N, 1))], [np.ones(N), 0]])
    solution = np.linalg.solve(M, np.append(omega - K * (A * np.sin(lags)).sum(axis=1), 0))
    state = el.linear_state(G, coupling, K, omega, weight="weight")
    assert np.append(state.phases, state.frequency) == pytest.approx(solution, abs=1e-9)


@pytest.mark.filterwarnings("ignore:The graph links every pair")
@given(connected_graphs(), kinds, seeds)
def test_relabelling_and_reordering_change_nothing(G, per, seed):
    name = {u: f"node {u}" for u in G}
    other = nx.Graph([(name[v], name[u]) for u, v in reversed(list(G.edges))])
    coupling = renamed = el.random_lags(G, 0.02, per, seed)
    if per != "shared":
        keys = [name[k] if per == "node" else (name[k[0]], name[k[1]]) for k in coupling.lags]
        renamed = el.sakaguchi(dict(zip(keys, coupling.lags.values(), strict=True)), per)
    assert el.predicted_erosion(other, renamed) == pytest.approx(el.predicted_erosion(G, coupling))
    by_name = dict(zip(other, el.locked_state(other, renamed).phases, strict=True))
    assert [by_name[name[u]] for u in G] == pytest.approx(el.locked_state(G, coupling).phases, abs=1e-10)


@given(st.integers(3, 100), st.sets(st.integers(2, 5)), st.floats(-1.5, 1.5))
def test_regular_graphs_do_not_erode(half, offsets, alpha):
    G = nx.circulant_graph(2 * half, [1, *offsets])
    assert el.synchrony_alignment(G) == 0
    assert el.predicted_erosion(G, el.sakaguchi(alpha)) < 1e-24
    assert el.locked_state(G, el.sakaguchi(alpha)).erosion < 1e-24
    assert el.knee(G, el.sakaguchi(alpha)) == np.inf


@given(connected_graphs(), st.floats(-1.5, 1.5))
def test_one_lag_separates_from_the_network_and_modes_add_up(G, alpha):
    J = el.synchrony_alignment(G)
    assert el.linear_state(G, el.sakaguchi(alpha)).erosion == pytest.approx(np.tan(alpha) ** 2 / 2 * J)
    assert el.alignment_by_mode(G).contributions.sum() == pytest.approx(J)


@pytest.mark.parametrize("per", ["shared", "node", "edge"])
def test_expected_erosion_is_the_mean_over_frequencies(per):
    # The prediction is quadratic in ω, so the 2N vectors ±σ√N e_i give its mean exactly.
    coupling, sigma = el.random_lags(PAW, 0.2, per, seed=3), 1.5
    draws = 2 * sigma * np.vstack([np.eye(4), -np.eye(4)])
    means = [np.mean([el.predicted_erosion(PAW, coupling, K, w) for w in draws]) for K in (10, 50)]
    assert el.expected_erosion(PAW, coupling, [10, 50], sigma) == pytest.approx(means)
    at_knee = el.expected_erosion(PAW, coupling, el.knee(PAW, coupling, sigma), sigma)
    assert at_knee == pytest.approx(2 * el.predicted_erosion(PAW, coupling))


def test_approximation_30_is_near_exact_when_all_eigenvalues_are_equal():
    G = nx.complete_graph(200)
    G.remove_edge(0, 1)
    assert el.uncorrelated_alignment(G) == pytest.approx(el.synchrony_alignment(G) * 199 / 200, rel=2e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"K": -1}, "negative"),
        ({"K": 0}, "K > 0"),
        ({"K": np.nan}, "NaN"),
        ({"formula": "paper"}, "published"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        el.predicted_erosion(PAW, el.sakaguchi(0.1), **arguments)
