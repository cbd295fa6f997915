"""The end of the branch, against a slow dense reference and against cases that are easy to get wrong."""

import math
import warnings

import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, dense, integrate, kinds, lag_matrix, seeds
from hypothesis import given, settings
from reference_branch import reference_limit

import erosionlib as el
from erosionlib.locking import find_limit

pytestmark = pytest.mark.filterwarnings("error::erosionlib.PrecisionWarning")
KITE = nx.compose(nx.complete_graph(4), nx.complete_graph([0, 4, 5]))
FORK = nx.Graph([(0, 1), (1, 2), (1, 3), (2, 4), (3, 5)])


def with_edge_lags(links, lags):
    pairs = [(int(a), int(b)) for a, b in links.split()]
    return nx.Graph(pairs), el.sakaguchi(dict(zip(pairs, lags, strict=True)), "edge")


@pytest.mark.parametrize(
    ("G", "pattern", "limit", "reason"),
    [
        (nx.karate_club_graph(), el.sakaguchi(1), 0.22655, "fold"),
        (nx.star_graph(6), el.sakaguchi(1), math.atan(math.sqrt(7 / 5)), "crossing"),
        (nx.path_graph(7), el.sakaguchi(1), 0.78918, "crossing"),
        (nx.grid_2d_graph(7, 7), el.sakaguchi(1), 0.78918, "crossing"),
        (nx.cartesian_product(KITE, nx.cycle_graph(26)), el.sakaguchi(1), 1.06690, "Hopf"),
        (*with_edge_lags("01 02", [0.61, 0.73]), 1.05242, "crossing"),
        (
            *with_edge_lags("01 02 03 04 05 12 13 23", [0.74, 0.6, 0.21, 0.61, 0.02, 0.12, 0.17, 0.36]),
            0.44437,
            "crossing",
        ),
    ],
)
def test_the_first_loss_of_stability_is_found_and_named(G, pattern, limit, reason):
    assert find_limit(G, pattern) == (pytest.approx(limit, abs=1e-5), reason)
    unit = limit / pattern.lag_array(G).mean()
    assert el.locked_state(G, pattern.scaled(0.999 * unit)).growth_rate < 0
    for beyond in (1.001, 1.064, 1.3):
        with pytest.raises(el.NoLockedState) as refusal:
            el.locked_state(G, pattern.scaled(beyond * unit))
        assert refusal.value.reason in (reason, "fold")


@settings(max_examples=25)
@given(connected_graphs(3, 7), kinds, seeds, kinds.map(lambda kind: None if kind == "node" else "weight"))
def test_small_networks_agree_with_the_reference(G, per, seed, weight):
    pattern = el.random_lags(G, 0.1, per, seed)
    factor, states = reference_limit(dense(G, weight), lag_matrix(G, pattern))
    assert el.locking_limit(G, pattern, weight=weight) == pytest.approx(
        factor * pattern.lag_array(G).mean(), rel=1e-5
    )
    s, phases = [state for state in states if state[0] < 0.99 * factor][-1]
    assert np.ptp(el.locked_state(G, pattern.scaled(s), weight=weight).phases - phases) < 1e-7


@pytest.mark.parametrize("per", ["shared", "edge"])
def test_a_network_beyond_the_dense_limit_agrees_with_the_reference(per):
    G = nx.barabasi_albert_graph(155, 2, seed=0)
    pattern = el.random_lags(G, 0.1, per, 0)
    factor, _ = reference_limit(dense(G), lag_matrix(G, pattern), step=0.02)
    assert el.locking_limit(G, pattern) == pytest.approx(factor * pattern.lag_array(G).mean(), rel=1e-5)


@pytest.mark.parametrize("w", [1e-4, 1e-7, 1e-10])
def test_the_accuracy_is_relative(w):
    # A weak leaf must keep pace with a triangle that turns at −2α, and its link can pull by w at most.
    G = el.paw_graph()
    G.edges[1, 4]["weight"] = w
    assert el.locking_limit(G, weight="weight") == pytest.approx(2 * w / 3, rel=1e-5 + 2 * w)


def test_a_long_tree_at_a_large_lag_comes_with_a_warning():
    tree = nx.random_labeled_tree(100, seed=0)  # the true values come from 150 digits
    with pytest.warns(el.PrecisionWarning, match="double precision"):
        assert el.locked_state(tree, el.sakaguchi(0.75)).erosion == pytest.approx(0.7765, abs=0.01)
    with pytest.warns(el.PrecisionWarning, match="may last longer"):
        assert 0.75 < el.locking_limit(tree) < 0.7854
    with pytest.raises(el.NoLockedState, match="could not be followed") as refusal:
        el.locked_state(tree, el.sakaguchi(0.8))
    assert refusal.value.reason == "rounding"
    report = el.network_report(tree, 0.8)
    assert report.locked is None and "may last beyond" in str(report)


def test_a_tree_at_a_moderate_lag_needs_no_warning():
    tree, coupling = nx.random_labeled_tree(100, seed=0), el.sakaguchi(0.45)
    state = el.locked_state(tree, coupling)
    settled = integrate(dense(tree), lag_matrix(tree, coupling), -30 / state.growth_rate)
    assert settled - settled.mean() == pytest.approx(state.phases, abs=1e-5)


def test_only_what_was_shown_is_called_impossible():
    with pytest.raises(el.NoLockedState, match="No stable locked state exists"):
        el.locked_state(nx.path_graph(2), el.sakaguchi(0), 0.1, [0, 1])
    with pytest.raises(el.NoLockedState, match="lock in another way"):
        el.locked_state(FORK, el.sakaguchi(0.92))


def test_a_lock_on_another_branch_is_reported():
    report = el.network_report(FORK, 0.92)
    assert (report.locked, report.slips) == (False, False)
    assert report.other_erosion == pytest.approx(0.191309, abs=1e-6)
    assert "0.191309" in str(report) and "no locked state" not in " ".join(str(report).split())


@pytest.mark.parametrize(
    ("G", "alpha", "erosion"), [(FORK, 0.92, 0.191309), (nx.path_graph(8), 0.79, 0.328847)]
)
def test_a_run_is_followed_off_a_weakly_unstable_state(G, alpha, erosion):
    with pytest.warns(UserWarning, match="locks in another one"):
        curve = el.erosion_curve(G, el.sakaguchi(alpha), [math.inf])
    assert curve.locked_elsewhere[0] and curve.erosion[0] == pytest.approx(erosion, abs=1e-6)


def test_a_calm_run_too_large_to_continue_has_no_small_error(monkeypatch):
    monkeypatch.setattr("erosionlib._numerics.settling.DENSE_NODES", 0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        curve = el.erosion_curve(nx.path_graph(8), el.sakaguchi(0.79), [math.inf])
    assert curve.error[0] == math.inf and "infinite" in str(caught[0].message)


def test_slips_too_rare_for_the_window_are_still_averaged():
    K, x = 0.49999, np.linspace(0, 2 * np.pi, 200_000, endpoint=False)
    exact = np.average(1 - abs(np.cos(x / 2)), weights=1 / (1 - 2 * K * np.sin(x)))
    curve = el.erosion_curve(nx.path_graph(2), el.sakaguchi(0), [K], [0.5, -0.5])
    assert abs(curve.erosion[0] - exact) < 3 * curve.error[0] < 0.01 * exact


@pytest.mark.parametrize("G", [el.paw_graph(), el.ieee118_graph(), nx.path_graph(200)], ids=len)
@pytest.mark.parametrize("second", [0, 0.2])
def test_terms_that_cancel_at_equal_phases_leave_them_equal(G, second):
    def H(x):
        return np.sin(x + 0.3) - np.sin(0.3) + second * (np.cos(2 * x) - 1)

    assert el.locked_state(G, H).erosion < 1e-20
