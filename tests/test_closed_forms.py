import networkx as nx
import pytest
from cases import dense, dense_laplacian, dense_pseudoinverse
from numpy.linalg import eigvalsh

import erosionlib as el


def dense_alignment(G):
    return ((dense_pseudoinverse(dense_laplacian(dense(G))) @ dense(G).sum(axis=1)) ** 2).mean()


@pytest.mark.parametrize("N", [2, 3, 4, 7, 30])
def test_formulas_match_dense_solves_and_the_full_equations(N):
    star, chain = nx.star_graph(N - 1), nx.path_graph(N)
    assert el.star_alignment(N) == pytest.approx(dense_alignment(star))
    assert el.chain_alignment(N) == pytest.approx(dense_alignment(chain))
    assert el.bipartite_alignment(N, 4) == pytest.approx(dense_alignment(nx.complete_bipartite_graph(N, 4)))
    assert el.chain_eigenvalues(N) == pytest.approx(eigvalsh(dense_laplacian(dense(chain))))
    assert el.chain_phases(N, 0.3) == pytest.approx(el.linear_state(chain, el.sakaguchi(0.3)).phases)
    state = el.locked_state(star, el.sakaguchi(0.7))
    assert el.star_erosion(N, 0.7) == pytest.approx(state.erosion)
    assert el.star_gap(N, 0.7) == pytest.approx(state.phases[1] - state.phases[0])
    assert el.star_locking_limit(N) == pytest.approx(el.locking_limit(star), abs=1e-6)


@pytest.mark.parametrize("N", [1, 2.5, True, "7"])
@pytest.mark.parametrize("formula", [el.star_alignment, el.chain_alignment, el.chain_eigenvalues])
def test_a_size_is_a_whole_number(formula, N):
    with pytest.raises(ValueError, match="whole number of at least 2"):
        formula(N)
