"""The paper's claims, checked on the stored tables at its own sizes."""

import numpy as np
import pytest

import erosionlib as el
from erosionlib.paper import draws, table

each_coupling = pytest.mark.parametrize("per", draws.PER)


@each_coupling
def test_without_a_lag_erosion_falls_as_the_inverse_square_of_K(per):
    rows = table("figure1", per=per, alpha=0)
    rows = rows[rows.K >= 20]
    assert np.diff(np.log(rows.erosion)) / np.diff(np.log(rows.K)) == pytest.approx(-2, abs=0.01)


@each_coupling
def test_with_a_lag_it_saturates_at_the_prediction_plus_an_error_of_order_alpha_squared(per):
    top = table("figure1", per=per, K=1000)[1:]
    assert top.erosion == pytest.approx(table("figure1", per=per, K=500).erosion[1:], rel=0.02)
    excess = top.erosion / top.predicted - 1
    assert 0 < excess[0] < 0.01
    # Twice the lag, four times the error, or somewhat more where the lock is about to break.
    growth = excess[[1, 3]] / excess[[0, 1]]
    assert (growth > 4).all() and (growth < 8).all()
    assert 0.1 < excess[3] < 0.25  # so at the paper's largest lag the agreement is only rough


@pytest.mark.parametrize(
    ("name", "where", "column"),
    [("figure1", {"K": 1000}, "erosion"), ("figure2", {"K": 1000}, "erosion"), ("figure3", {}, "predicted")],
)
def test_lags_per_node_erode_most_and_a_shared_lag_least(name, where, column):
    shared, node, edge = (table(name, per=per, **where) for per in draws.PER)
    lagged = shared.alpha > 0
    assert (node[column] > edge[column])[lagged].all() and (edge[column] > shared[column])[lagged].all()


@each_coupling
@pytest.mark.parametrize(("model", "sign"), [("scale-free", 1), ("BAER", -1)])
def test_erosion_rises_with_degree_spread_in_one_model_and_falls_in_the_other(per, model, sign):
    rows = table("figure3", model=model, per=per)
    assert (np.diff(rows.degree_spread) > 0).all()
    for column in ("predicted", "published"):
        errors = rows[f"{column}_error"]
        assert (sign * np.diff(rows[column]) > 3 * np.hypot(errors[1:], errors[:-1])).all()
    assert (sign * np.diff(table("figure2", model=model, per=per, K=1000).erosion) > 0).all()


@pytest.mark.parametrize(
    ("model", "parameter", "spread", "erosion"),
    [
        ("scale-free", 4.5, 1.7, [0.0078, 0.035, 0.019]),
        ("scale-free", 3, 3.9, [0.041, 0.072, 0.057]),
        ("BAER", 0, 2.4, [0.0133, 0.041, 0.024]),
        ("BAER", 1, 11.8, [0.0026, 0.021, 0.0085]),
    ],
)
def test_ensemble_means_match_a_separate_implementation(model, parameter, spread, erosion):
    """The references are means of 40 networks, and so five times as uncertain as ours, to two digits."""
    rows = table("figure3", model=model, parameter=parameter)
    assert abs(rows.degree_spread[0] - spread) < 3 * 5 * rows.degree_spread_error[0] + 0.05
    assert (abs(rows.predicted - erosion) < 3 * 5 * rows.predicted_error + 0.025 * rows.predicted).all()


@pytest.mark.parametrize("per", ["node", "edge"])
def test_unequal_lags_lose_stability_sooner_and_less_abruptly(per):
    assert (table("figure4", per=per).unstable >= table("figure4", per="shared").unstable).all()
    # Figure 4's grid is too coarse to show the width of the rise, which is the spread of the thresholds.
    unequal, shared = table("thresholds", per=per), table("thresholds", per="shared")
    assert unequal.estimate.max() < shared.estimate.min()
    assert unequal.estimate.std() > 1.3 * shared.estimate.std()  # 3 standard errors, with 100 of each


@pytest.mark.parametrize("per", ["node", "edge"])
def test_the_true_lock_is_lost_sooner_too_but_just_as_abruptly(per):
    unequal, shared = table("thresholds", per=per), table("thresholds", per="shared")
    assert unequal.fold.mean() < 0.8 * shared.fold.mean()
    assert unequal.fold.std() == pytest.approx(shared.fold.std(), rel=0.3)


def test_the_condition_is_necessary_for_an_unstable_estimate_but_does_not_protect_the_lock():
    rows = table("thresholds")
    assert (rows.condition < rows.estimate).all()
    assert (rows.fold < rows.condition).any()


def test_star_and_chain_simulations_follow_the_theory():
    rows, chain = table("figure6"), table("figure6", network="chain")
    assert rows.simulated == pytest.approx(rows.exact, rel=1e-5)
    assert rows.simulated == pytest.approx(rows.predicted, rel=0.015)
    assert (np.diff(chain.simulated) > 0).all()


def test_small_worlds_start_at_zero_and_end_at_approximation_30():
    assert table("figure7", q=0).erosion[0] < 1e-14
    usual, coin = table("figure7", q=1)
    assert usual.uncorrelated == pytest.approx(usual.erosion, abs=2 * usual.erosion_error)
    # When a coin picks the end that stays, the degrees spread more and (30) falls a little short.
    assert 0.9 * coin.erosion < coin.uncorrelated < coin.erosion
    reference = [1.20e-3, 1.22e-3, 1.18e-3]  # means of four networks from a separate implementation
    error = 3 * usual.erosion_error * np.sqrt(20 / 4)
    assert [usual.predicted, usual.erosion, usual.uncorrelated] == pytest.approx(reference, abs=error)


@pytest.mark.slow
def test_the_papers_heun_recipe_agrees_with_the_fast_solver_on_1000_nodes():
    """10⁵ steps of 4e-4, with time rescaled by 1/K."""
    G, coupling, K = el.scale_free_network(seed=0), el.sakaguchi(0.1), 20
    omega = draws.frequencies(G, 0)
    run = el.simulate(G, coupling, K, omega, duration=40 / K, method="heun", step=4e-4 / K, samples=2)
    state = el.locked_state(G, coupling, K, omega)
    assert run.erosion[-1] == pytest.approx(state.erosion, rel=1e-4)
    assert el.centred_phases(run.phases[-1]) == pytest.approx(el.centred_phases(state.phases), abs=1e-4)
