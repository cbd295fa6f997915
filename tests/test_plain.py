"""The library on one page, held to the full library and to the book's reference values."""

import ast
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, dense, integrate, seeds
from hypothesis import given
from hypothesis import strategies as st

import erosionlib as el
from erosionlib import plain

fractions = st.floats(-1, 1, allow_subnormal=False)
weights = st.sampled_from([None, "weight"])


def close(ours, theirs, atol=1e-9):
    np.testing.assert_allclose(ours, theirs, rtol=1e-8, atol=atol)


def test_it_is_short_narrow_and_needs_only_numpy():
    source = Path(plain.__file__).read_text(encoding="utf-8")
    assert len(source.splitlines()) <= 200 and max(map(len, source.splitlines())) <= 80
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert list(map(ast.unparse, imports)) == ["import numpy as np"]


@pytest.mark.parametrize(
    ("G", "alpha", "predicted", "exact"),
    [
        (nx.karate_club_graph(), 0.1, 0.0048689557, 0.0050490368),
        (nx.karate_club_graph(), 0.2, 0.0198739526, 0.0244762542),
        (nx.star_graph(6), 0.1, 3.14464174e-4, 3.13307042e-4),
        (nx.path_graph(100), 0.04, 0.0444696507, 0.0450488851),
        (nx.path_graph(100), 0.2, 1.1408559572, 0.7277311492),
        (nx.petersen_graph(), 1.2, 0, 0),
    ],
)
def test_reference_values(G, alpha, predicted, exact):
    A = dense(G).astype(int)
    close(plain.predicted_erosion(A, alpha), predicted, atol=1e-10)
    close(1 - plain.order_parameter(plain.locked_phases(A, alpha)), exact, atol=1e-10)


@pytest.mark.filterwarnings("ignore::erosionlib.LinearRangeWarning")
@given(connected_graphs(), weights, fractions, st.floats(0.5, 50), seeds)
def test_the_linear_theory_is_the_full_librarys(G, weight, alpha, K, seed):
    A, network, coupling = dense(G, weight), el.as_network(G, weight or False), el.sakaguchi(alpha)
    omega, theta = np.random.default_rng(seed).standard_normal((2, len(G)))
    close(plain.laplacian(A), el.laplacian_matrix(network).toarray())
    close(plain.pseudoinverse(plain.laplacian(A)), el.pseudoinverse(network))
    close(plain.synchrony_alignment(A), el.synchrony_alignment(network))
    close(plain.predicted_erosion(A, alpha), el.predicted_erosion(network, coupling))
    close(plain.linear_phases(A, alpha, K, omega), el.linear_state(network, coupling, K, omega).phases)
    close(plain.jacobian(theta, A, alpha), el.jacobian(network, coupling, theta).toarray())
    close(plain.order_parameter(theta), el.order_parameter(theta))


@given(connected_graphs(), weights, fractions, seeds)
def test_heuns_method_takes_the_same_steps_and_is_of_second_order(G, weight, alpha, seed):
    A, network = dense(G, weight), el.as_network(G, weight or False)
    omega, start = np.random.default_rng(seed).standard_normal((2, len(G)))
    run = el.simulate(network, el.sakaguchi(alpha), 0.7, omega, 0.2, start, "heun", step=0.002)
    coarse, fine = (plain.heun(start, A, alpha, 0.2 / steps, steps, 0.7, omega) for steps in (100, 200))
    close(coarse, run.phases[-1])
    exact = integrate(A, alpha, 0.2, 0.7, omega, start)
    assert np.abs(fine - exact).max() < np.abs(coarse - exact).max() / 3.5 + 1e-9


@given(connected_graphs(), weights, fractions, fractions, seeds)
def test_newtons_method_finds_the_librarys_state_if_the_linear_gaps_are_modest(G, weight, lag, spread, seed):
    A, network = dense(G, weight), el.as_network(G, weight or False)
    omega = np.random.default_rng(seed).standard_normal(len(G))

    def widest(*arguments):
        return max((plain.gaps(plain.linear_phases(A, *arguments)) * (A > 0)).max(), 1)

    alpha, omega = 0.2 * lag / widest(np.pi / 4), 0.9 * spread * omega / widest(0, 1, omega)
    state = el.locked_state(network, el.sakaguchi(alpha), 3, omega)
    close(plain.locked_phases(A, alpha, 3, omega), state.phases)
    close(plain.velocity(state.phases, A, alpha, 3, omega), state.frequency)


@pytest.mark.parametrize("kind", [bool, "uint8", "int8", float])
def test_any_type_of_array_will_do(kind):
    close(plain.synchrony_alignment(dense(el.paw_graph()).astype(kind)), 3 / 16)


@pytest.mark.parametrize(("G", "alpha"), [(nx.karate_club_graph(), 0.3), (nx.star_graph(6), 1.2)])
def test_past_a_fold_or_a_loss_of_stability_there_is_an_error_and_no_number(G, alpha):
    with pytest.raises(ValueError, match="no stable lock"):
        plain.locked_phases(dense(G), alpha)


@pytest.mark.parametrize("K", [1e-9, 1, 1e9])
def test_only_the_differences_of_frequency_over_the_strength_matter(K):
    A, omega = dense(el.paw_graph()), np.array([-0.1, 0, 0, 0.1])
    close(plain.locked_phases(A, 0.1, K, K * (omega + 1e5)), plain.locked_phases(A, 0.1, 1, omega))
