import functools
import math

import networkx as nx
import numpy as np
import pytest
from scipy.integrate import quad

import erosionlib as el
from erosionlib._numerics import averaging
from erosionlib._numerics.model import Model

KARATE = nx.karate_club_graph()


def frequencies(G):
    return np.random.default_rng(0).standard_normal(len(G))


def long_run(G, coupling, K, omega, duration):
    """The mean of 1 − r and its standard error from `simulate`, in double precision with adaptive steps."""
    run = el.simulate(G, coupling, K, omega, duration, samples=5000, tolerance=1e-4)
    blocks = run.erosion[1000:].reshape(10, -1).mean(axis=1)
    return blocks.mean(), blocks.std(ddof=1) / math.sqrt(10)


@pytest.mark.parametrize("K", [0, 0.2, 0.4, 0.499])
def test_two_drifting_oscillators_match_the_exact_average(K):
    # The gap x spends a time dx / (1 - 2K sin x) at each value. At K = 0.499 it slips once in 100 time units.
    def integral(f):
        return quad(lambda x: f(x) / (1 - 2 * K * math.sin(x)), -math.pi, math.pi, points=[math.pi / 2])[0]

    exact = integral(lambda x: 1 - math.cos(x / 2)) / integral(lambda x: 1)
    curve = el.erosion_curve(nx.path_graph(2), el.sakaguchi(0), [K], [0.5, -0.5])
    assert abs(curve.erosion[0] - exact) < 2 * curve.error[0] < 0.1 * exact


@pytest.mark.slow
@pytest.mark.parametrize(
    ("G", "coupling", "K", "spread", "duration"),
    [
        pytest.param(KARATE, el.sakaguchi(0.2311), 1, 0, 2000, id="2% past the fold"),
        pytest.param(KARATE, el.random_lags(KARATE, 0.3, "node", 0), 3, 1, 200, id="lags per node"),
        pytest.param(nx.path_graph(12), el.sakaguchi(0.2), 1, 1, 1500, id="slow chain"),
        pytest.param(nx.lollipop_graph(25, 3), el.sakaguchi(0.5), 1, 0, 100, id="fast slip"),
        pytest.param(el.baer_network(300, 1, seed=0), el.sakaguchi(0.2), 0.4, 1, 400, id="stiff hubs"),
        pytest.param(
            KARATE,
            el.custom_coupling(lambda x: np.sin(x) + 0.3 * np.sin(3 * x) + 0.1),
            0.3,
            1,
            600,
            id="harmonics",
        ),
    ],
)
def test_the_average_agrees_with_a_long_simulation(G, coupling, K, spread, duration):
    omega = spread * frequencies(G)
    mean, error = long_run(G, coupling, K, omega, duration)
    curve = el.erosion_curve(G, coupling, [K], omega)
    assert not curve.locked[0] and curve.error[0] < 0.02 * mean * 1.1
    assert abs(curve.erosion[0] - mean) < 3 * math.hypot(error, curve.error[0])


@pytest.mark.slow
def test_the_stated_error_is_the_scatter_of_chaotic_runs():
    G, coupling = el.baer_network(100, 0, seed=0), el.sakaguchi(0.2)
    mean, error = long_run(G, coupling, 0.5, frequencies(G), 1500)
    # Slightly different K make independent runs once the chaos has pulled them apart.
    curve = el.erosion_curve(G, coupling, np.linspace(0.4995, 0.5005, 30), frequencies(G))
    assert 0.5 < curve.erosion.std() / curve.error.mean() < 2
    assert abs(curve.erosion.mean() - mean) < 3 * math.hypot(error, curve.erosion.std() / math.sqrt(30))


def test_the_transient_is_long_enough_for_a_slow_chain():
    G, coupling = nx.path_graph(20), el.sakaguchi(0.1)
    mean, _ = averaging.time_average(Model(G, coupling), np.array([math.inf]), np.zeros(20), 0.02, 0)
    assert mean[0] == pytest.approx(el.locked_state(G, coupling).erosion, rel=1e-3)


def test_a_transient_that_must_be_cut_short_is_reported():
    work = averaging.running_average(
        Model(nx.path_graph(300), el.sakaguchi(0.1)), np.ones(1), np.zeros(300), 0.02, 0
    )
    with pytest.warns(UserWarning, match="longer run of simulate"):
        mean, error = next(work)
    assert np.isnan(mean) and np.isnan(error)


def test_an_unstable_symmetric_state_is_left():
    assert el.erosion_curve(nx.star_graph(6), el.sakaguchi(1.2), [math.inf]).erosion > 5 * el.star_erosion(
        7, 1.2
    )


@pytest.mark.parametrize("per_step", [1.9, 5.1, 15.5, 400])
def test_the_step_is_stable_up_to_the_stiffness_and_of_second_order(per_step):
    errors = []
    for steps in (5, 10):
        stiffness = per_step * steps  # the same number of stages both times, and so the same method
        rates = np.append(1, np.linspace(0, stiffness, 200)).astype(np.float32)[:, None]
        x, _ = averaging._advance(
            np.ones(rates.shape), functools.partial(np.multiply, -rates), steps, stiffness
        )
        assert np.abs(x).max() <= 1
        errors.append(abs(x[0, 0] - math.exp(-1)))
    assert 3.3 < errors[0] / errors[1] < 5
