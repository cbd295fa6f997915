"""The networks and natural frequencies that the erosion and oscillator explorers offer."""

from collections.abc import Callable

import networkx as nx
import numpy as np

import erosionlib as el

#: From a size and a seed to a network. The random ones have a mean degree near 6.
FAMILIES: dict[str, Callable[[int, int], nx.Graph]] = {
    "star": lambda N, seed: nx.star_graph(N - 1),
    "chain": lambda N, seed: nx.path_graph(N),
    "ring": lambda N, seed: nx.cycle_graph(N),
    "scale-free": lambda N, seed: el.scale_free_network(N, 3, 6, seed=seed),
    "BAER": lambda N, seed: el.baer_network(N, 0.5, 3, 2.4, seed=seed),
    "small world": lambda N, seed: el.small_world_network(N, 6, 0.2, seed=seed),
    "karate club": lambda N, seed: nx.karate_club_graph(),
}


def frequencies(N: int, seed: int) -> np.ndarray:
    """Natural frequencies from a normal distribution, rescaled to mean 0 and standard deviation 1."""
    omega = np.random.default_rng([seed, N]).standard_normal(N)
    return ((omega - omega.mean()) / omega.std()).round(3)
