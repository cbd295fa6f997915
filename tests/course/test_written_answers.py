"""The results in the model answers, against the library and the full equations."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import erosionlib as el

PAW, ALPHA = el.paw_graph(), 0.1
LAG, SIN, TAN = el.sakaguchi(ALPHA), np.sin(ALPHA), np.tan(ALPHA)
J = el.synchrony_alignment


def test_set_1_slipping_pair():
    run = el.simulate(nx.path_graph(2), el.sakaguchi(0), K=0.4, omega=[0, 1], duration=2 * np.pi / 0.6)
    assert run.phases[-1] / run.times[-1] == approx([0.2, 0.8], abs=1e-4)


def test_set_3_fork_and_order_of_the_error():
    fork = nx.Graph([(1, 2), (1, 3), (1, 4), (4, 5)])
    assert el.linear_state(fork, LAG).phases == approx(TAN / 25 * np.array([-11, 4, 4, -6, 9]))

    def error(e, b):
        H = el.custom_coupling(lambda x: -e + np.sin(x) + b * (1 - np.cos(x)))
        return np.linalg.norm(el.locked_state(PAW, H).phases - e / 4 * np.array([-1, -1, -1, 3])) / e

    assert [error(0.02, b) / error(0.01, b) for b in (1, 0)] == approx([2, 4], rel=0.05)


def test_set_4_ring_of_four():
    assert el.pseudoinverse(nx.cycle_graph(4))[0] == approx(np.array([5, -1, -3, -1]) / 16)


@pytest.mark.filterwarnings("ignore:omega has no effect at infinite K")
def test_set_5_dip():
    def curve(K):
        return el.predicted_erosion(PAW, LAG, K=K, omega=[0, 1, 1, -2])

    dip = minimize_scalar(curve, bounds=(10, 100))
    assert (dip.x, dip.fun / curve(np.inf)) == approx((3 / SIN, 1 / 9), rel=1e-4)


def test_set_6_triangle():
    triangle = nx.complete_graph(3)
    on_link = el.linear_state(triangle, el.sakaguchi([ALPHA, 0, 0], per="edge"))
    on_node = el.linear_state(triangle, el.sakaguchi([ALPHA, 0, 0], per="node"))
    assert np.ptp(on_link.phases) == approx(SIN / 3)
    assert np.ptp(on_node.phases) == approx(2 * SIN / (1 + 2 * np.cos(ALPHA)))
    assert (on_link.erosion, on_node.erosion) == approx((ALPHA**2 / 81, 4 * ALPHA**2 / 81), rel=0.01)


def test_set_7_wheel_and_frequency():
    assert J(nx.wheel_graph(9)) == approx(8 * 5**2 / 9**4)
    assert el.locked_state(nx.star_graph(499), LAG, K=1).frequency == approx(-np.sin(2 * ALPHA), rel=0.01)


def test_set_8_ring_and_grid():
    assert J(nx.cycle_graph(200), np.eye(200)[0]) == approx(200**2 / 720, rel=1e-3)
    grids = [J(nx.grid_2d_graph(*shape)) for shape in [(1, 100), (2, 50), (10, 10)]]
    assert grids == approx([55.5, 13.9, 2 * 0.528], rel=0.005)


def test_set_9_tail_and_threads():
    G = nx.random_regular_graph(4, 2000, seed=1)
    nx.add_path(G, [0, "middle", "leaf"])
    u = el.apply_pseudoinverse(G, el.degrees(G))
    assert u[-2:] - u[list(G).index(0)] == approx([-5, -8], rel=0.01)
    G = nx.configuration_model([2] * 8000 + [5] * 8000 + [6] * 4000, seed=1)
    thin = G.subgraph(range(8000))
    counts = np.bincount([len(piece) for piece in nx.connected_components(thin)])
    assert counts[1:3] == approx([8000 * 0.64, 8000 * 0.64 * 0.2], rel=0.1)


def test_set_10_failing_links():
    G = nx.random_regular_graph(50, 600, seed=1)
    rng = np.random.default_rng(1)
    G.remove_edges_from([link for link in G.edges if rng.random() < 0.2])
    assert el.predicted_erosion(G, el.sakaguchi(0.2)) == approx(1e-4, rel=0.25)


def test_set_11_twisted_ring():
    ring, lag, twisted = nx.cycle_graph(6), el.sakaguchi(np.pi / 4), np.arange(6) * np.pi / 3
    assert el.stability_margin(ring, lag, twisted) == approx(np.cos(np.radians(105)))
    assert el.growth_rate(ring, lag, twisted) == approx(-2 * 0.5 * np.cos(np.pi / 4) * 0.5)


def test_set_12_one_dial_and_wrong_lag():
    tuned = el.predicted_erosion(PAW, LAG, K=1, omega=[0, 0, 0, -44 / 43 * SIN])
    assert tuned / el.predicted_erosion(PAW, LAG) == approx(8 / 129)
    omega = 5 * np.sin(0.3) * el.degrees(PAW)
    assert el.locked_state(PAW, LAG, K=5 * np.sin(0.3) / SIN, omega=omega).erosion == approx(0, abs=1e-12)


def test_set_13_stray_loop():
    assert J(PAW, [3, 2, 2, 2]) == approx(3 / 256)
