"""The derivations of Chapter 11, in SymPy, and the library against them."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import erosionlib as el

PAW = el.paw_graph()
A = sp.Matrix(nx.to_numpy_array(PAW, dtype=int))
THETA = sp.Matrix(sp.symbols("theta1:5"))
alpha, x, z = sp.symbols("alpha x z")
SPEEDS = sp.Matrix(4, 4, lambda i, j: A[i, j] * sp.sin(THETA[j] - THETA[i] - alpha)) * sp.ones(4, 1)
SYMMETRIC = dict(zip(THETA, [0, z, z, x], strict=True))


def test_jacobian_holds_the_slopes_and_its_rows_sum_to_zero():
    slopes = sp.Matrix(4, 4, lambda i, j: A[i, j] * sp.cos(THETA[j] - THETA[i] - alpha))
    M = slopes - sp.diag(*(slopes * sp.ones(4, 1)))
    assert sp.simplify(SPEEDS.jacobian(THETA) - M).is_zero_matrix
    asymmetry = M[0, 3] - M[3, 0] - 2 * sp.sin(alpha) * sp.sin(THETA[3] - THETA[0])
    assert sp.simplify(asymmetry) == 0
    phases = [0.1, -0.4, 0.7, 2.0]
    numbers = np.array(M.subs(dict(zip(THETA, phases, strict=True)) | {alpha: 0.3}), dtype=float)
    assert el.jacobian(PAW, el.sakaguchi(0.3), phases).toarray() == pytest.approx(numbers)


def test_paw_equations_and_their_fold():
    hub, side, _, leaf = SPEEDS.subs(SYMMETRIC)
    assert sp.simplify(leaf + sp.sin(x + alpha)) == 0
    assert sp.simplify(side + sp.sin(z + alpha) + sp.sin(alpha)) == 0
    assert sp.simplify(hub - sp.sin(x - alpha) - 2 * sp.sin(z - alpha)) == 0
    locked = sp.Matrix([leaf - hub, side - hub])
    fold = sp.nsolve([*locked, locked.jacobian([x, z]).det()], [x, z, alpha], [1.2, 0, 0.6])
    assert el.locking_limit(PAW) == pytest.approx(float(fold[2]), abs=1e-6)


def test_paw_condition_at_the_linear_estimate():
    slope = SPEEDS.jacobian(THETA)[3, 0].subs(SYMMETRIC).subs(x, sp.tan(alpha))
    threshold = float(sp.nsolve(slope, 0.7))
    assert np.tan(threshold) + threshold == pytest.approx(np.pi / 2)
    assert el.stability_margin(PAW, el.sakaguchi(threshold)) == pytest.approx(0, abs=1e-12)
    assert el.locking_limit(PAW) < threshold


def test_links_inside_a_group_only_slow_it():
    triangle = sum(SPEEDS[:3]) - sp.sin(THETA[3] - THETA[0] - alpha)
    cosines = sum(sp.cos(THETA[i] - THETA[j]) for i, j in [(0, 1), (0, 2), (1, 2)])
    assert sp.expand(sp.expand_trig(triangle + 2 * sp.sin(alpha) * cosines)) == 0


def test_square_roots_on_both_sides_of_the_fold():
    b = sp.Symbol("b")
    rate = (b - sp.sin(x + alpha)).diff(x).subs(x, sp.asin(b) - alpha)
    assert sp.simplify(rate + sp.sqrt(1 - b**2)) == 0
    lap = sp.Integral(1 / (sp.Rational(5, 4) - sp.sin(x)), (x, 0, 2 * sp.pi))
    assert float(lap.evalf()) == pytest.approx(2 * np.pi / np.sqrt(1.25**2 - 1))


@pytest.mark.parametrize("size", [20, 80])
def test_condition_is_late_by_half_pi_for_a_leaf_on_a_clique(size):
    G = nx.lollipop_graph(size, 1)
    limit = el.locking_limit(G)
    assert limit == pytest.approx(np.arcsin(1 / el.degrees(G).mean()), rel=1 / size)
    before, after = (el.sakaguchi(np.pi / 2 * limit * (1 + k / size)) for k in (-1, 1))
    assert el.stability_margin(G, before) > 0 > el.stability_margin(G, after)


@given(st.integers(4, 15), st.integers(0, 1000), st.sampled_from(["shared", "node", "edge"]), st.floats(0, 2))
def test_gershgorin(size, seed, per, spread):
    G = nx.barabasi_albert_graph(size, 2, seed=seed)
    coupling = el.random_lags(G, 0.3, per, seed)
    phases = np.random.default_rng(seed).uniform(-spread, spread, size)
    M = el.jacobian(G, coupling, phases).toarray()
    radii = np.abs(M).sum(axis=1) - np.abs(M.diagonal())
    assert (np.abs(np.linalg.eigvals(M)[:, None] - M.diagonal()) <= radii + 1e-9).any(axis=1).all()
    assert el.stability_margin(G, coupling, phases) <= 0 or el.growth_rate(G, coupling, phases) < 0


@pytest.mark.parametrize(
    "G",
    [nx.star_graph(6), nx.compose(nx.complete_graph(4), nx.complete_graph([0, 4, 5]))],
    ids=["star", "hopf"],
)
def test_a_lock_can_end_without_a_fold(G):
    """Newton's method still finds the state just beyond the limit, and it is unstable."""
    limit = el.locking_limit(G)
    below, above = el.sakaguchi(0.999 * limit), el.sakaguchi(1.001 * limit)
    start = phases = el.locked_state(G, below).phases
    for _ in range(20):
        speeds = (nx.to_numpy_array(G) * np.sin(phases - phases[:, None] - 1.001 * limit)).sum(axis=1)
        M = el.jacobian(G, above, phases).toarray()
        phases = phases - np.r_[0, np.linalg.solve(M[1:, 1:] - M[0, 1:], speeds[1:] - speeds[0])]
    assert np.ptp(speeds) < 1e-10
    assert np.abs(phases - start).max() < 0.05
    assert el.growth_rate(G, above, phases) > 0
