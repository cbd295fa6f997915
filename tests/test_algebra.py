"""The derivations of Chapters 1 to 5, 7 and 8, checked symbolically."""

import networkx as nx
import pytest
import sympy as sp
from sympy import Rational as Q
from sympy import cos, pi, sin, tan

import erosionlib as el

x, alpha, K, t = sp.symbols("x alpha K t", real=True)
N, p, q = sp.symbols("N p q", positive=True, integer=True)


def zero(expression):
    return sp.simplify(expression) == 0 * expression


def exact(G):
    """A, d and L with integer entries."""
    A = sp.Matrix(nx.to_numpy_array(G, dtype=int))
    d = A * sp.ones(len(G), 1)
    return A, d, sp.diag(*d) - A


def exact_alignment(G):
    _, d, L = exact(G)
    return (L.pinv() * d).norm() ** 2 / len(G)


def test_the_pair():
    assert zero(sin(-x - alpha) - sin(x - alpha) + 2 * cos(alpha) * sin(x))
    assert sp.limit(K**2 * (1 - cos(sp.asin(x / (2 * K)) / 2)), K, sp.oo) == x**2 / 32
    gap = 2 * sp.atan(x * sp.exp(-2 * t))
    assert zero(gap.diff(t) + 2 * sp.expand_trig(sin(gap)))


def test_linearization_gives_the_weighted_degree_and_laplacian_for_any_function():
    A, d, L = exact(el.paw_graph())
    theta, H = sp.Matrix(sp.symbols("theta1:5")), sp.Function("H")
    pull = sp.Matrix([sum(A[i, j] * H(theta[j] - theta[i]) for j in range(4)) for i in range(4)])
    H0, slope, curvature = sp.symbols("H0 slope curvature")
    pull = pull.replace(H, lambda gap: H0 + slope * gap + curvature * gap**2)
    origin = dict.fromkeys(theta, 0)
    assert pull.subs(origin) == H0 * d
    assert pull.jacobian(theta).subs(origin) == -slope * L
    assert zero(
        theta.dot(L * theta) - sum((theta[u - 1] - theta[v - 1]) ** 2 for u, v in el.paw_graph().edges)
    )


def test_the_error_of_the_tangent():
    remainder = sin(x - alpha) + sin(alpha) - cos(alpha) * x
    assert zero(remainder.series(x, 0, 4).removeO() - sin(alpha) * x**2 / 2 + cos(alpha) * x**3 / 6)


def test_the_paw_by_modes():
    _, d, L = exact(el.paw_graph())
    modes = {1: sp.Matrix([0, 1, 1, -2]), 3: sp.Matrix([0, 1, -1, 0]), 4: sp.Matrix([3, -1, -1, -1])}
    assert all(L * v == value * v for value, v in modes.items())
    dagger = sum((v * v.T / (value * v.dot(v)) for value, v in modes.items()), sp.zeros(4))
    assert dagger == L.pinv() == (L + sp.ones(4) / 4).inv() - sp.ones(4) / 4
    assert 48 * dagger == sp.Matrix([[9, -3, -3, -3], [-3, 17, 1, -15], [-3, 1, 17, -15], [-3, -15, -15, 33]])
    assert [v.dot(d) ** 2 / (4 * v.dot(v) * value**2) for value, v in modes.items()] == [
        Q(8, 48),
        0,
        Q(1, 48),
    ]
    assert exact_alignment(el.paw_graph()) == Q(3, 16)


def test_the_shortfall_is_half_the_variance():
    a, b = sp.symbols("a b", real=True)
    theta = [a, b, -a - b]
    r = sp.sqrt(sum(cos(x * (u - v)) for u in theta for v in theta)) / 3
    assert r.diff(x).subs(x, 0) == 0
    assert zero(r.diff(x, 2).subs(x, 0) / 2 + sum(u**2 for u in theta) / 6)


STAR = (N - 1) * (N - 2) ** 2 / N**4
CHAIN = (N**2 - 1) * (N**2 - 4) / (180 * N**2)


@pytest.mark.parametrize("size", range(2, 9))
def test_closed_forms_in_exact_arithmetic(size):
    assert exact_alignment(nx.star_graph(size - 1)) == STAR.subs(N, size)
    assert exact_alignment(nx.path_graph(size)) == CHAIN.subs(N, size)


def test_bipartite_and_star_for_every_size():
    u, d = sp.Matrix([q, -p]), sp.Matrix([q, p])  # one entry for each side
    assert zero(sp.Matrix([[q, -q], [-p, p]]) * u - (p + q) * u)
    J = (p * u[0] * d[0] + q * u[1] * d[1]) ** 2 / (p * u[0] ** 2 + q * u[1] ** 2) / (p + q) ** 3
    assert zero(J - p * q * (p - q) ** 2 / (p + q) ** 4)
    assert zero(J.subs({p: 1, q: N - 1}) - STAR)
    assert max(sp.solve(STAR.subs(N, x).diff(x), x)) == 4 + 2 * sp.sqrt(2)


def test_the_exact_star_and_its_small_lag_limit():
    rate = sin(-x - alpha) - (N - 1) * sin(x - alpha)
    assert zero(sp.expand_trig(rate) - (N - 2) * sin(alpha) * cos(x) + N * cos(alpha) * sin(x))
    gap = sp.atan((1 - 2 / N) * tan(alpha))
    assert zero(sp.expand_trig(rate).subs(x, gap))
    r = sp.sqrt((N - 1) ** 2 + 2 * (N - 1) * cos(gap) + 1) / N
    assert zero(r.diff(alpha, 2).subs(alpha, 0) + STAR)


def test_the_modes_of_a_chain():
    i, j = sp.symbols("i j", integer=True)
    wave = sp.Lambda(i, cos((2 * i - 1) * x))
    difference = 2 * wave(i) - wave(i - 1) - wave(i + 1) - 4 * sin(x) ** 2 * wave(i)
    assert sp.expand(difference.rewrite(sp.exp)) == 0
    assert wave(0) == wave(1)
    assert zero(sp.expand(wave(N + 1) - wave(N)).subs(x, pi * j / (2 * N)).expand(trig=True))


def test_the_parabola_of_a_chain():
    i = sp.Symbol("i", integer=True)
    s = i - (N + 1) / 2

    def mean(term):
        return sp.summation(sp.expand(term), (i, 1, N)) / N

    assert zero(mean(s**2) - (N**2 - 1) / 12)
    assert zero(mean(s**4) - (N**2 - 1) * (3 * N**2 - 7) / 240)
    u = sp.Lambda(i, -(s**2 - mean(s**2)) / N)
    assert zero(2 * u(i) - u(i - 1) - u(i + 1) - 2 / N)
    assert zero(u(1) - u(2) - (2 / N - 1))
    assert zero(mean(u(i) ** 2) - CHAIN)


@pytest.mark.parametrize("size", [3, 4, 9, 10])
def test_the_papers_sum_equals_the_closed_form(size):
    angles = [pi * j / (2 * size) for j in range(1, size)]
    total = sum((cos(a) + cos((2 * size - 1) * a)) ** 2 / (8 * sin(a) ** 4) for a in angles) / size**2
    assert abs((total - CHAIN.subs(N, size)).evalf(40)) < 1e-35
