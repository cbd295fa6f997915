"""Delay and noise, against closed forms and SciPy's integrators."""

import _thread
import threading

import networkx as nx
import numpy as np
import pytest
from cases import connected_graphs, dense, kinds, lag_matrix, seeds
from hypothesis import given, settings
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve
from scipy.special import i0, i1, lambertw

import erosionlib as el
from erosionlib._system import progress

PAW, KARATE, PAIR, SINE = el.paw_graph(), nx.karate_club_graph(), nx.path_graph(2), el.sakaguchi(0)


def lopsided(x):
    return np.sin(x) + 0.2 * np.cos(2 * x) - 0.15


def by_steps(A, lags, K, omega, delay, start, times, H=np.sin):
    """The method of steps: one delay at a time, each an ordinary equation driven by the last."""
    past, now, rows = (lambda t: start + omega * t), 0.0, [start]
    while now < times[-1]:

        def velocity(t, theta, past=past):
            return omega + K * (A * H(past(t - delay)[None, :] - theta[:, None] - lags)).sum(axis=1)

        span = (now, now + delay)
        past = solve_ivp(velocity, span, past(now), "DOP853", dense_output=True, rtol=1e-12, atol=1e-12).sol
        rows += [past(t) for t in times if now < t <= now + delay]
        now += delay
    return np.array(rows)


def rightmost_on_regular(G, spring, delay):
    """Mode by mode, μ + c d = c a exp(−μτ), which Lambert's function solves."""
    values = np.linalg.eigvalsh(dense(G))
    own = spring * values[-1]
    roots = [
        lambertw(spring * a * delay * np.exp(own * delay), k) / delay - own
        for a in values
        for k in range(-3, 4)
        if abs(a) > 1e-9
    ]
    return max(root.real for root in roots if abs(root) > 1e-9)


@pytest.mark.parametrize(
    "G, omega, delay, K, frequency, erosion",
    [
        (PAW, 1, 0.1, 1, 0.83361594, 6.59720834e-4),
        (PAW, 1, 0.1, 10, None, 1.04420304e-4),
        (PAW, 1, 0.1, 100, None, 2.12596375e-6),
        (KARATE, 100, 0.001, 100, 68.611827, 2.32181766e-3),
    ],
)
def test_reference_values(G, omega, delay, K, frequency, erosion):
    state = el.locked_state(G, SINE, K, omega, delay=delay)
    assert state.erosion == pytest.approx(erosion, rel=1e-8)
    assert frequency is None or state.frequency == pytest.approx(frequency, rel=1e-8)
    A = dense(G)

    def equations(x):
        theta = np.append(0, x[1:])
        return (omega - x[0]) / K + (A * np.sin(theta[None, :] - theta[:, None] - x[0] * delay)).sum(axis=1)

    root = fsolve(equations, np.zeros(len(G)), xtol=1e-10)
    assert el.erosion(np.append(0, root[1:])) == pytest.approx(erosion, rel=1e-7)
    run = el.simulate(G, SINE, K, omega, 400 * delay, delay=delay)
    assert run.erosion[-1] == pytest.approx(erosion, rel=1e-4)


@settings(max_examples=25)
@given(connected_graphs(largest=8), kinds, seeds)
def test_any_coupling_locks_as_the_delay_equation_says(G, per, seed):
    rng = np.random.default_rng(seed)
    lags = el.random_lags(G, 0.03, per, seed)
    coupling = el.custom_coupling(lopsided, per, lags.lags)
    K, delay = 10 ** rng.uniform(0, 1), 10 ** rng.uniform(-2, 0)
    omega = (2 * np.pi * rng.integers(-2, 3) + 0.05) / delay + 0.02 * rng.standard_normal(len(G))
    state = el.locked_state(G, coupling, K, omega, delay=delay, weight="weight")
    heard = state.phases - state.frequency * delay
    angles = heard[None, :] - state.phases[:, None] - lag_matrix(G, lags)
    speeds = omega + K * (dense(G, "weight") * lopsided(angles)).sum(axis=1)
    np.testing.assert_allclose(speeds, state.frequency, atol=1e-9)
    assert state.growth_rate < 0


@settings(max_examples=8)
@given(connected_graphs(largest=6), kinds, seeds)
def test_both_methods_agree_with_the_method_of_steps(G, per, seed):
    rng = np.random.default_rng(seed)
    lags = el.random_lags(G, 0.3, per, seed)
    omega, start = rng.normal(5, 1, len(G)), rng.uniform(-3, 3, len(G))
    delay = rng.choice([0.07, 0.4, 3.0])
    arguments = G, el.custom_coupling(lopsided, per, lags.lags), 0.7, omega, 2.0, start
    options = {"delay": delay, "samples": 11, "weight": "weight"}
    run = el.simulate(*arguments, **options)
    exact = by_steps(dense(G, "weight"), lag_matrix(G, lags), 0.7, omega, delay, start, run.times, lopsided)
    np.testing.assert_allclose(run.phases, exact, atol=2e-7)
    np.testing.assert_allclose(
        el.simulate(*arguments, "heun", step=0.002, **options).phases, exact, atol=3e-3
    )


@pytest.mark.parametrize("G, K", [(nx.star_graph(80), 5.0), (PAW, 300.0)])
def test_stiff_networks(G, K):
    rng = np.random.default_rng(0)
    omega, start = rng.normal(5, 1, len(G)), rng.uniform(-1, 1, len(G))
    run = el.simulate(G, SINE, K, omega, 0.5, start, delay=0.01, samples=21)
    np.testing.assert_allclose(run.phases, by_steps(dense(G), 0, K, omega, 0.01, start, run.times), atol=1e-7)


@pytest.mark.parametrize("delay", [0.0013, 0.237])
def test_heun_keeps_its_order_whether_the_delay_is_shorter_than_a_step_or_longer(delay):
    arguments = PAW, SINE, 1, [3, 4, 4, 5], 2, [0, 1, -1, 0.5]
    exact = el.simulate(*arguments, delay=delay).phases[-1]
    coarse, fine = (
        np.abs(el.simulate(*arguments, "heun", step=step, delay=delay).phases[-1] - exact).max()
        for step in (0.04, 0.01)
    )
    assert coarse < 3e-3 and 10 < coarse / fine < 26


@pytest.mark.parametrize("K", [1, 1e4])
def test_a_very_short_delay_at_a_high_frequency_is_a_fixed_lag(K):
    plateau = el.locked_state(KARATE, el.sakaguchi(0.1), K)
    state = el.locked_state(KARATE, SINE, K, 1e10, delay=1e-11)
    assert state.erosion == pytest.approx(plateau.erosion, rel=1e-5)
    assert state.growth_rate == pytest.approx(plateau.growth_rate, rel=1e-5)
    run = el.simulate(KARATE, SINE, K, 1e7, 40, delay=1e-8)
    assert run.erosion[-1] == pytest.approx(plateau.erosion, rel=2e-3)


@pytest.mark.parametrize("G", [PAIR, nx.cycle_graph(5), nx.petersen_graph()])
@pytest.mark.parametrize("K, omega, delay", [(1, 2, 0.01), (1, 2, 0.4), (3, 1, 2.0), (0.2, 6.5, 1.0)])
def test_frequency_and_growth_rate_on_regular_networks(G, K, omega, delay):
    d, turns = G.degree[0], 2 * np.pi * round(omega * delay / (2 * np.pi))
    lag = brentq(
        lambda a: a + K * d * delay * np.sin(a) - omega * delay, turns - 1.5, turns + 1.5, xtol=1e-14
    )
    state = el.locked_state(G, SINE, K, omega, delay=delay)
    assert state.frequency == pytest.approx(lag / delay, rel=1e-10) and state.erosion < 1e-25
    assert state.growth_rate == pytest.approx(rightmost_on_regular(G, K * np.cos(lag), delay), rel=1e-7)


def test_a_pair_locks_until_its_lag_is_a_quarter_turn():
    edge = np.pi / 2 + 0.3
    assert el.locked_state(PAIR, SINE, 0.3, edge - 0.01, delay=1).growth_rate < 0
    with pytest.raises(el.NoLockedState, match="unstable.*shorter delay"):
        el.locked_state(PAIR, SINE, 0.3, edge + 0.01, delay=1)


def test_a_negative_slope_is_judged_by_the_delayed_roots():
    lagged, delay = el.locked_state(PAW, el.sakaguchi(0.62)), 0.3
    omega = 0.62 / delay - lagged.frequency
    state = el.locked_state(PAW, SINE, 1, omega, delay=delay)
    np.testing.assert_allclose(state.phases, lagged.phases, atol=1e-9)
    assert np.cos(state.phases[0] - state.phases[3] - 0.62) < 0
    assert state.growth_rate != pytest.approx(lagged.growth_rate, rel=0.1)
    start = state.phases + 1e-3 * np.arange(4)
    run = el.simulate(PAW, SINE, 1, omega, 9 / -state.growth_rate, start, delay=delay, tolerance=1e-12)
    distance = np.ptp(run.phases - state.phases, axis=1)
    assert np.log(distance[-1] / distance[-101]) / run.times[100] == pytest.approx(
        state.growth_rate, rel=0.01
    )


@pytest.mark.parametrize("limit", [el.locking_limit(KARATE), el.star_locking_limit(7)])
def test_a_short_delay_loses_the_lock_where_a_lag_does(limit):
    G = KARATE if limit < 0.5 else nx.star_graph(6)
    assert el.locked_state(G, SINE, 1, 0.999e6 * limit, delay=1e-6).growth_rate < 0
    with pytest.raises(el.NoLockedState) as refusal:
        el.locked_state(G, SINE, 1, 1.001e6 * limit, delay=1e-6)
    assert refusal.value.reason == ("fold" if G is KARATE else "crossing")


def test_what_cannot_be_shown_is_not_claimed():
    star = nx.star_graph(1200)
    with pytest.raises(ValueError, match="growth rate with this delay"):
        _ = el.locked_state(star, SINE, 1, 10, delay=0.01).growth_rate
    with pytest.raises(el.NoLockedState) as refusal:
        el.locked_state(star, el.sakaguchi(0.8), 1, 5, delay=0.01)
    assert refusal.value.reason == "unproven"


def test_the_curve_averages_over_time_where_there_is_no_lock():
    omega = np.array([0.0, 1.1, 0.9, 2.0])
    curve = el.erosion_curve(PAW, SINE, [0.5, 0, 5], omega, delay=0.4)
    assert curve.locked.tolist() == [False, False, True]
    assert curve.erosion[2] == el.locked_state(PAW, SINE, 5, omega, delay=0.4).erosion
    run = el.simulate(PAW, SINE, 0.5, omega, 1500, delay=0.4, samples=6000, tolerance=1e-5)
    assert 0 < curve.error[0] <= 0.02 * curve.erosion[0]
    assert abs(curve.erosion[0] - run.erosion[200:].mean()) < 4 * curve.error[0]


def test_a_pair_half_a_cycle_apart_in_time_locks_in_opposition():
    with pytest.warns(UserWarning, match="locks in another one"):
        curve = el.erosion_curve(PAIR, SINE, [0.1], np.pi, delay=1)
    assert curve.locked_elsewhere[0] and curve.erosion[0] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("method", ["adaptive", "heun"])
def test_zero_delay_and_zero_noise_change_nothing(method):
    arguments = PAW, el.sakaguchi(0.1), 2, [0, 1, -1, 0.5]
    plain, zero = (el.simulate(*arguments, 3, None, method, **o) for o in ({}, {"delay": 0, "noise": 0}))
    assert np.array_equal(plain.phases, zero.phases)
    assert np.array_equal(el.locked_state(*arguments).phases, el.locked_state(*arguments, delay=0).phases)
    assert el.erosion_curve(*arguments[:2], [np.inf], delay=0).locked.all()


def mean_and_error(values):
    blocks = [block.mean() for block in np.array_split(values, 20)]
    return np.mean(blocks), np.std(blocks, ddof=1) / np.sqrt(20)


def test_free_phases_spread_as_two_D_t():
    run = el.simulate(nx.path_graph(4000), SINE, 0, duration=3, noise=0.5, seed=0, samples=4)
    np.testing.assert_allclose(run.phases.var(axis=1), run.times, rtol=4 * np.sqrt(2 / 4000))


def test_a_noisy_pair_has_the_von_mises_distribution():
    """Far from the linear range. Many pairs, joined by negligible links, stand in for a long run."""
    G = nx.path_graph(400)
    nx.set_edge_attributes(G, {(i, i + 1): 1e-12 if i % 2 else 1 for i in range(399)}, "weight")
    run = el.simulate(G, SINE, 1, duration=100, noise=0.7, seed=0, weight="weight")
    mean, error = mean_and_error(np.cos(run.phases[50:, ::2] - run.phases[50:, 1::2]).T)
    assert abs(mean - i1(1 / 0.7) / i0(1 / 0.7)) < 4 * error < 0.02


def test_noise_adds_its_share_to_the_plateau():
    coupling, K, D = el.sakaguchi(0.1), 10, 0.01
    share = D * (1 + 1 / 3 + 1 / 4) / (2 * 4 * K * np.cos(0.1))
    assert el.predicted_erosion(PAW, coupling) + share == pytest.approx(1.143e-3, abs=5e-7)
    mean, error = mean_and_error(el.simulate(PAW, coupling, K, None, 150, noise=D, seed=1).erosion[5:])
    assert abs(mean - 1.148e-3) < 4 * error < share


@pytest.mark.parametrize("delay", [1e-4, 0.5])
def test_noise_with_a_delay(delay):
    """The gap of a pair obeys x' = −x − x(t − τ) + noise, whose variance is D (1 + τ)."""
    G = nx.path_graph(400)
    nx.set_edge_attributes(G, {(i, i + 1): 1e-12 if i % 2 else 1 for i in range(399)}, "weight")
    run = el.simulate(G, SINE, 1, duration=100, noise=1e-3, seed=0, delay=delay, weight="weight")
    mean, error = mean_and_error(((run.phases[50:, ::2] - run.phases[50:, 1::2]) ** 2).T)
    assert abs(mean - 1e-3 * (1 + delay)) < 4 * error < 5e-5


def test_a_seed_repeats_a_run():
    first, again, other = (el.simulate(PAW, SINE, duration=1, noise=0.1, seed=s).phases for s in (1, 1, 2))
    assert np.array_equal(first, again) and not np.allclose(first, other) and len(first) == 501


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: el.simulate(PAW, SINE, delay=-1), "negative"),
        (lambda: el.locked_state(PAW, SINE, 1, delay=-1), "negative"),
        (lambda: el.simulate(PAW, SINE, noise=-1), "negative"),
        (lambda: el.simulate(PAW, SINE, noise=np.nan), "NaN"),
        (lambda: el.simulate(PAW, SINE, delay=[1, 2, 3, 4]), "one number"),
        (lambda: el.locked_state(PAW, SINE, delay=0.1), "finite K"),
        (lambda: el.erosion_curve(PAW, SINE, [1, np.inf], delay=0.1), "finite K"),
        (lambda: el.simulate(PAW, SINE, np.inf, delay=0.1), "finite K"),
        (lambda: el.simulate(PAW, SINE, omega=[0, 1, 2, 3], duration=1e12, delay=1e11), "history.*GB"),
        (lambda: el.simulate(nx.path_graph(9000), SINE, 1, 0, 4e6, noise=0.1, delay=3e6), "history.*GB"),
        (lambda: el.simulate(PAW, SINE, noise=0.1, step=0.5), "unstable"),
        (lambda: el.simulate(PAW, SINE, 1e9, noise=0.1), "too many"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_delay_longer_than_the_run_needs_no_history():
    for method in ("adaptive", "heun"):
        run = el.simulate(PAIR, SINE, 1, None, 2, [0, 1], method, delay=1e12)
        assert 1 - run.phases[-1, 0] == pytest.approx(2 * np.arctan(np.tan(0.5) * np.exp(-2)), abs=1e-4)


@pytest.mark.parametrize("options", [{}, {"method": "heun"}, {"delay": 0.1}, {"noise": 0.1, "delay": 0.1}])
@pytest.mark.usefixtures("interrupts")
def test_a_long_run_shows_progress_and_can_be_interrupted(options, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "is_watched", lambda: True)
    el.simulate(PAW, SINE, duration=0.1, progress=False, **options)
    assert not capsys.readouterr().err
    monkeypatch.setattr(
        progress, "is_watched", lambda: threading.Timer(0.3, _thread.interrupt_main).start() or True
    )
    with pytest.raises(KeyboardInterrupt):
        el.simulate(PAW, SINE, 0.1, [0, 1, 2, 3], 1e5, **options)
    assert "Simulating" in capsys.readouterr().err
