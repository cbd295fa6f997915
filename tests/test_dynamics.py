import networkx as nx
import numpy as np
import pytest
from cases import dense, integrate, lag_matrix

import erosionlib as el

PAIR, PAW, NO_LAG = nx.path_graph(2), el.paw_graph(), el.sakaguchi(0)


def final_gap(**arguments):
    return np.diff(el.simulate(PAIR, NO_LAG, initial=[0, 1], duration=1, **arguments).phases[-1])[0]


def test_heun_evaluates_the_coupling_twice_a_step():
    assert final_gap(method="heun", step=0.1) == pytest.approx(0.1496, abs=5e-5)


def test_accuracy_against_the_exact_gap():
    exact = 2 * np.arctan(np.tan(0.5) * np.exp(-2))
    assert final_gap() == pytest.approx(exact, abs=1e-8)
    coarse, fine = (final_gap(method="heun", step=step) - exact for step in (0.01, 0.005))
    assert coarse / fine == pytest.approx(4, rel=0.02)


def test_an_unstable_step_is_refused():
    with pytest.raises(ValueError, match="unstable.*below 0.0667"):
        final_gap(K=15, method="heun", step=0.1)
    assert abs(final_gap(K=15, method="heun")) < 1e-10


@pytest.mark.parametrize("per", ["shared", "node", "edge"])
@pytest.mark.parametrize(("N", "K"), [(12, 0.4), (160, 0.4), (160, 2000)])
def test_trajectories_match_the_plain_equations(per, N, K):
    G = nx.barabasi_albert_graph(N, 2, seed=1)
    coupling, (omega, start) = (
        el.random_lags(G, 0.05, per, 1),
        np.random.default_rng(1).normal(0, 0.3, (2, N)),
    )
    run = el.simulate(G, coupling, K, omega, 2, start, samples=11)
    assert run.times == pytest.approx(np.linspace(0, 2, 11))
    assert run.phases[0] == pytest.approx(start)
    if K < 1:
        expected = integrate(dense(G), lag_matrix(G, coupling), 2, K, omega, start)
        assert run.phases[-1] == pytest.approx(expected, abs=1e-7)
    else:
        assert run.erosion[-1] == pytest.approx(el.locked_state(G, coupling, K, omega).erosion)


def test_heun_ends_at_the_duration_when_the_step_does_not_divide_it():
    run = el.simulate(PAIR, NO_LAG, K=0, omega=[1, 2], duration=1, method="heun", step=0.3)
    assert run.times[-1] == 1
    assert run.phases == pytest.approx(np.outer(run.times, [1, 2]))


def test_winding_does_not_matter():
    wound = [0, 20 * np.pi + 0.1]
    assert el.phase_distance(*wound) == pytest.approx(0.1)
    assert el.order_parameter(wound) == pytest.approx(np.cos(0.05))
    assert el.erosion([wound, [0, np.pi]]) == pytest.approx([1 - np.cos(0.05), 1])
    assert el.centred_phases(wound) == pytest.approx([-0.05, 0.05])


@pytest.mark.parametrize("phases", [[], 1.0, [0, np.nan]])
def test_bad_phases_are_refused(phases):
    with pytest.raises(ValueError, match="phases"):
        el.order_parameter(phases)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"K": -1}, "negative"),
        ({"K": np.inf}, "finite K"),
        ({"duration": 0}, "duration"),
        ({"omega": [1, 2]}, "omega has length 2"),
        ({"initial": [0, 0, 0, np.nan]}, "initial has a NaN"),
        ({"method": "euler"}, "'heun'"),
        ({"step": 0.1}, "chooses its own steps"),
        ({"samples": 10**12}, "memory.*fewer"),
        ({"method": "heun", "duration": 1e12}, "too many"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        el.simulate(PAW, NO_LAG, **arguments)
