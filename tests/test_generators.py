import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import erosionlib as el

SEEDS = st.integers(0, 2**32)


def assert_ready_for_the_theory(G):
    assert list(G) == list(range(len(G)))
    assert nx.is_connected(G) and not nx.number_of_selfloops(G)
    assert G.graph["mean_degree"] == pytest.approx(el.degrees(G).mean())


def assert_law(degrees, values, probabilities):
    """A chi-squared test on the listed degrees, with all others pooled."""
    counts = [np.sum(degrees == value) for value in values]
    expected = len(degrees) * np.append(probabilities, 1 - np.sum(probabilities))
    assert stats.chisquare([*counts, len(degrees) - sum(counts)], expected).pvalue > 1e-3


@given(st.integers(10, 80), st.floats(2.4, 6), st.floats(2, 8), SEEDS)
def test_scale_free_networks_are_connected_and_simple(N, gamma, mean, seed):
    G = el.scale_free_network(N, gamma, mean, seed)
    assert_ready_for_the_theory(G)
    assert len(G) <= N


@given(st.integers(5, 80), st.floats(0, 1), st.integers(1, 4), st.floats(0.001, 5), SEEDS)
def test_each_new_baer_node_links_to_d0_older_ones(N, beta, d0, below, seed):
    G = el.baer_network(N, beta, d0, d0 - below, seed)
    assert_ready_for_the_theory(G)
    assert [sum(j < i for j in G[i]) for i in G] == [min(i, d0) for i in range(N)]


@given(
    st.integers(9, 60),
    st.sampled_from([2, 4, 8]),
    st.floats(0, 1),
    st.sampled_from(["first", "random"]),
    SEEDS,
)
def test_rewiring_keeps_the_number_of_links(N, degree, q, keep, seed):
    G = el.small_world_network(N, degree, q, seed, keep=keep)
    assert_ready_for_the_theory(G)
    assert (len(G), G.size()) == (N, N * degree // 2)


@pytest.mark.parametrize("model", [el.scale_free_network, el.baer_network, el.small_world_network])
def test_the_seed_alone_decides_the_network(model):
    first, again, other = (list(model(100, seed=seed).edges) for seed in (1, np.random.default_rng(1), 2))
    assert first == again != other


@pytest.mark.parametrize("gamma", [3, 3.5, 4.5])
def test_scale_free_degrees_follow_a_rounded_power_law(gamma):
    d = el.degrees(el.scale_free_network(20_000, gamma, seed=0))
    least = 4 * (gamma - 2) / (gamma - 1)
    values = np.arange(round(least), 15)
    law = stats.pareto(gamma - 1, scale=least)
    assert_law(d, values, law.cdf(values + 0.5) - law.cdf(values - 0.5))


@pytest.mark.parametrize(("beta", "m"), [(0, 1.6), (0.5, 1.6), (1, 0), (1, -2), (1, 1)])
def test_baer_degrees_follow_the_rate_equation(beta, m):
    d = el.degrees(el.baer_network(20_000, beta, 2, m, seed=0))
    values = np.arange(2, 12)
    # In the steady state, p_k (1 + rate_k) = p_{k-1} rate_{k-1}, and every node is born with degree 2.
    rate = 2 * (beta * (values - m) / (4 - m) + 1 - beta)
    assert_law(d, values, np.cumprod(np.append(1, rate[:-1]) / (1 + rate)))


@pytest.mark.parametrize("q", [0.1, 0.5, 1])
@pytest.mark.parametrize("keep", ["first", "random"])
def test_small_world_degrees_are_links_kept_plus_links_gained(q, keep):
    d = el.degrees(el.small_world_network(4000, 10, q, seed=0, keep=keep))
    counts = np.arange(40)
    kept = (
        stats.binom.pmf(counts - 5, 5, 1 - q) if keep == "first" else stats.binom.pmf(counts, 10, 1 - q / 2)
    )
    assert_law(d, range(8, 13), np.convolve(kept, stats.poisson.pmf(counts, 5 * q))[8:13])


def test_no_rewiring_leaves_the_ring_lattice():
    assert nx.utils.edges_equal(
        el.small_world_network(30, 6, 0).edges, nx.circulant_graph(30, [1, 2, 3]).edges
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: el.scale_free_network(100, 2), "gamma > 2"),
        (lambda: el.scale_free_network(100, float("nan")), "NaN"),
        (lambda: el.scale_free_network(100, 3, 0.5), "at least 1"),
        (lambda: el.scale_free_network(10, 3, 20), "at most 9"),
        (lambda: el.scale_free_network(10.5), "whole number"),
        (lambda: el.scale_free_network(10**12), "memory"),
        (lambda: el.baer_network(100, 1.5), "probability"),
        (lambda: el.baer_network(100, 1, d0=1), "m below d0"),
        (lambda: el.baer_network(2), "at least 3"),
        (lambda: el.baer_network(10**12), "memory"),
        (lambda: el.small_world_network(100, 5), "even"),
        (lambda: el.small_world_network(30), "below N"),
        (lambda: el.small_world_network(100, 4, -0.1), "probability"),
        (lambda: el.small_world_network(100, 4, keep="last"), "keep"),
        (lambda: el.small_world_network(200, 2, 1, seed=0, keep="random"), "larger degree"),
    ],
)
def test_bad_parameters_are_explained(make, message):
    with pytest.raises(ValueError, match=message):
        make()
