"""The derivations of Chapter 6, in SymPy, and the library against them."""

import itertools

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import erosionlib as el
from erosionlib.explorers.catalog.unequal import MEAN_LAG, average_erosion

PAW = el.paw_graph()
A = sp.Matrix(nx.to_numpy_array(PAW, dtype=int))
ONES = sp.ones(4, 1)
THETA = sp.Matrix(sp.symbols("theta1:5"))


def laplacian(weights):
    return sp.diag(*(weights * sp.ones(weights.rows, 1))) - weights


def pseudoinverse(L):
    mean = sp.ones(L.rows) / L.rows
    return (L + mean).inv() - mean


def on_links(values):
    matrix = sp.zeros(4)
    for (u, v), value in zip(PAW.edges, values, strict=True):
        matrix[u - 1, v - 1] = matrix[v - 1, u - 1] = value
    return matrix


def vanishes(expression):
    return sp.simplify(sp.Matrix([expression])).is_zero_matrix


@pytest.mark.parametrize("per", ["edge", "node"])
def test_tangent_gives_weighted_degree_and_laplacian(per):
    a = sp.symbols("a1:5")
    lags = on_links(a) if per == "edge" else sp.Matrix(4, 4, lambda i, j: a[i])
    pull = sp.Matrix(4, 4, lambda i, j: A[i, j] * sp.sin(THETA[j] - THETA[i] - lags[i, j])) * ONES
    equal = dict.fromkeys(THETA, 0)
    L_tilde = laplacian(A.multiply_elementwise(lags.applyfunc(sp.cos)))
    assert vanishes(pull.subs(equal) + A.multiply_elementwise(lags.applyfunc(sp.sin)) * ONES)
    assert vanishes(pull.jacobian(THETA).subs(equal) + L_tilde)
    # Only per-edge springs cancel in the average over the nodes.
    assert (ONES.T * L_tilde).expand().is_zero_matrix is (True if per == "edge" else None)


def test_paw_with_a_lag_on_the_leafs_link():
    alpha = sp.Symbol("alpha")
    L_tilde = laplacian(on_links([sp.cos(alpha) if 4 in link else 1 for link in PAW.edges]))
    d_tilde = -sp.sin(alpha) * sp.Matrix([1, 0, 0, 1])
    theta = sp.Matrix([0, sp.sin(alpha), sp.sin(alpha), -sp.tan(alpha)]) / 2
    assert vanishes(L_tilde * theta - d_tilde + ONES * sum(d_tilde) / 4)


def test_per_node_solution_needs_the_frequency_term():
    heights, slopes = sp.symbols("h1:5"), sp.symbols("s1:5", positive=True)
    L, g = laplacian(A), sp.Matrix([1 / s for s in slopes])
    d_tilde = sp.diag(*heights) * A * ONES
    d_hat = d_tilde.multiply_elementwise(g)
    frequency = sum(d_hat) / sum(g)

    def speeds(drive):
        return d_tilde - sp.diag(*slopes) * L * pseudoinverse(L) * drive

    assert (speeds(d_hat - frequency * g) - frequency * ONES).applyfunc(sp.cancel).is_zero_matrix
    # Without it, each node turns at its own slope times one constant: no lock unless the slopes are equal.
    assert (speeds(d_hat) - sp.Matrix(slopes) * sum(d_hat) / 4).expand().is_zero_matrix


def test_two_oscillators():
    mean, half, x, frequency = sp.symbols("m e x f")
    a1, a2 = mean + half, mean - half
    assert vanishes((sp.sin(x - a1) - sp.sin(-x - a2)).subs(x, half))
    rows = [-sp.sin(a1) + sp.cos(a1) * x - frequency, -sp.sin(a2) - sp.cos(a2) * x - frequency]
    assert vanishes(sp.expand_trig(sp.solve(rows, [x, frequency])[x]) - sp.tan(half))
    published = (sp.tan(a1) - sp.tan(a2)) / 2
    assert vanishes(published.diff(half).subs(half, 0) - 1 / sp.cos(mean) ** 2)


@pytest.mark.parametrize("per", ["edge", "node"])
def test_average_over_independent_lags(per):
    """Deviations of ±σ have mean 0 and variance σ², and there are few enough to average over them all."""
    alpha, sigma = sp.symbols("alpha sigma")
    P, d = pseudoinverse(laplacian(A)), A * ONES
    total = 0
    for signs in itertools.product([-1, 1], repeat=4):
        lags = [alpha + sign * sigma for sign in signs]
        theta = P * (on_links(lags) * ONES if per == "edge" else sp.diag(*lags) * d)
        total += theta.dot(theta) / 8 / 16
    if per == "edge":
        responses = [P[:, u - 1] + P[:, v - 1] for u, v in PAW.edges]
    else:
        responses = [d[i] * P[:, i] for i in range(4)]
    sensitivity = sum(response.dot(response) for response in responses) / 4
    assert sp.expand(total - (alpha**2 * sp.Rational(3, 16) + sigma**2 * sensitivity) / 2) == 0
    expected = float(total.subs({alpha: MEAN_LAG, sigma: 0.06 / sp.sqrt(3)}))
    assert average_erosion(PAW, per, 0.06) == pytest.approx(expected)


@given(st.integers(5, 20), st.integers(0, 1000))
def test_per_node_erodes_most_without_leaves(size, seed):
    G = nx.compose(nx.cycle_graph(size), nx.gnp_random_graph(size, 0.2, seed=seed))
    assert average_erosion(G, "node", 0) < average_erosion(G, "edge", 0.1) <= average_erosion(G, "node", 0.1)


@given(st.integers(4, 20), st.integers(0, 1000), st.floats(0.2, 0.7))
def test_balanced_node_lags_do_not_erode(size, seed, pull):
    G = nx.barabasi_albert_graph(size, 1, seed=seed)
    balanced = el.sakaguchi(np.arcsin(pull / el.degrees(G)), per="node")
    assert el.locked_state(G, balanced).erosion < 1e-20
    assert el.linear_state(G, balanced).erosion < 1e-20
    assert el.linear_state(G, balanced, formula="published").erosion > 1e-10
