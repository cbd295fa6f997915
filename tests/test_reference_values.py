"""Values from dense solves and from time integration at a relative tolerance of 1e-11."""

import networkx as nx
import numpy as np
import pytest
from cases import dense, integrate, velocity

import erosionlib as el

KARATE, STAR, CHAIN = nx.karate_club_graph(), nx.star_graph(6), nx.path_graph(100)
NODE_LAGS = el.sakaguchi([0.1, 0.2, 0.3, 0.4], per="node")


def test_karate_club_is_unweighted_unless_asked():
    assert el.synchrony_alignment(KARATE) == pytest.approx(0.9673056974, abs=1e-10)
    assert el.synchrony_alignment(KARATE, weight="weight") == pytest.approx(1.9952213638, abs=1e-10)
    assert el.spectral_gap(KARATE) == pytest.approx(0.4685, abs=5e-5)
    assert el.spectral_gap(KARATE, weight="weight") == pytest.approx(1.1871, abs=5e-5)


@pytest.mark.parametrize(
    ("G", "coupling", "linear", "full"),
    [
        (KARATE, el.sakaguchi(0.1), 0.0048689557, 0.0050490368),
        (KARATE, el.sakaguchi(0.2), 0.0198739526, 0.0244762542),
        (STAR, el.sakaguchi(0.1), 3.14464174e-4, 3.13307042e-4),
        (CHAIN, el.sakaguchi(0.04), 0.0444696507, 0.0450488851),
        (nx.path_graph(4), NODE_LAGS, 0.0241214471, 0.0250489419),
    ],
)
def test_linear_and_full_erosion(G, coupling, linear, full):
    assert el.predicted_erosion(G, coupling) == pytest.approx(linear, rel=2e-8)
    assert el.locked_state(G, coupling).erosion == pytest.approx(full, rel=2e-8)


def test_published_per_node_formula():
    value = el.predicted_erosion(nx.path_graph(4), NODE_LAGS, formula="published")
    assert value == pytest.approx(0.0282242451, abs=1e-10)


def test_lags_that_synchronize_perfectly_refute_the_published_per_node_formula():
    G = nx.star_graph(3)
    coupling = el.sakaguchi(np.arcsin(0.6 / el.degrees(G)), per="node")
    assert el.locked_state(G, coupling).erosion < 1e-28
    assert el.predicted_erosion(G, coupling) < 1e-28
    assert el.predicted_erosion(G, coupling, formula="published") == pytest.approx(1.1098e-4, abs=5e-9)


def test_long_chain_is_out_of_the_linear_range():
    with pytest.warns(el.LinearRangeWarning):
        assert el.predicted_erosion(CHAIN, el.sakaguchi(0.2)) == pytest.approx(1.1408559572, abs=1e-10)
    assert el.locked_state(CHAIN, el.sakaguchi(0.2)).erosion == pytest.approx(0.7277311492, abs=1e-10)


def test_star_at_a_large_lag_has_an_exact_state_that_is_unstable():
    coupling = el.sakaguchi(1.2)
    with pytest.warns(el.LinearRangeWarning):
        assert el.predicted_erosion(STAR, coupling) == pytest.approx(0.2066627645, abs=1e-10)
    assert el.star_erosion(7, 1.2) == pytest.approx(0.0660947161, abs=1e-10)

    root = np.array([0] + 6 * [el.star_gap(7, 1.2)])
    assert np.ptp(velocity(root, dense(STAR), 1.2)) < 1e-14
    assert el.growth_rate(STAR, coupling, root) == pytest.approx(-np.cos(root[1] + 1.2))
    nudged = integrate(dense(STAR), 1.2, 20, start=root + 1e-6 * np.arange(7))
    assert np.ptp(nudged[1:]) > 0.5
    with pytest.raises(el.NoLockedState):
        el.locked_state(STAR, coupling)


@pytest.mark.parametrize(
    ("G", "fold", "condition"),
    [
        (KARATE, 0.22655, 0.33234),
        (nx.florentine_families_graph(), 0.31956, 0.44837),
        (nx.les_miserables_graph(), 0.06076, 0.07579),
    ],
)
def test_lock_is_lost_before_the_papers_condition_fires(G, fold, condition):
    assert el.locking_limit(G) == pytest.approx(fold, abs=5e-6)
    assert el.stability_margin(G, el.sakaguchi(condition - 1e-5)) > 0
    assert el.stability_margin(G, el.sakaguchi(condition + 1e-5)) < 0

    below, above = (el.simulate(G, el.sakaguchi(f * fold), duration=600).phases for f in (0.98, 1.02))
    assert np.ptp(below[-1] - below[250]) < 1e-5
    assert np.ptp(above[-1] - above[250]) > 2 * np.pi


def test_forty_time_units_are_too_few_for_a_long_chain():
    assert 1 / el.spectral_gap(CHAIN) == pytest.approx(1013, abs=0.5)
    assert el.simulate(CHAIN, el.sakaguchi(0.04), duration=40).erosion[-1] == pytest.approx(0.0020, abs=5e-5)
    settled = el.simulate(CHAIN, el.sakaguchi(0.04), duration=10_000).erosion[-1]
    assert settled == pytest.approx(0.0450488851, rel=1e-6)
