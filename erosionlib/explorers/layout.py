"""Where ticks and nodes go. Decided in Python, so that the page and the printed picture agree."""

import math
from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def default_ticks(low: float, high: float, log: bool) -> dict[float, str]:
    """Up to seven round values between `low` and `high`, with their texts.

    >>> default_ticks(-1, 1, log=False)
    {-1.0: '−1', -0.5: '−0.5', 0.0: '0', 0.5: '0.5', 1.0: '1'}
    >>> list(default_ticks(1e-8, 1, log=True).values())
    ['10⁻⁸', '10⁻⁶', '10⁻⁴', '10⁻²', '1']
    """
    if log and high / low > 5:
        first, last = math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9)
        if last - first >= 2:
            powers = [p for p in range(first, last + 1) if p % math.ceil((last - first) / 6) == 0]
            if first < -3 or last > 3:
                return {
                    10.0**p: str(10**p) if p in (0, 1) else "10" + str(p).translate(RAISED) for p in powers
                }
            values = [10.0**p for p in powers]
        else:
            values = [m * 10.0**p for p in range(first - 1, last + 1) for m in (1, 2, 5)]
    else:
        unit = 10.0 ** math.floor(math.log10((high - low) / 6))
        step = next(m * unit for m in (1, 2, 5, 10) if (high - low) / (m * unit) < 6.5)
        values = [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
    values = [float(f"{v:.10g}") for v in values]
    return {v: f"{v:.10g}".replace("-", "−") for v in values if low <= v <= high}


def node_positions(G: nx.Graph) -> dict[Any, np.ndarray]:
    """A repeatable layout of `G`, with its long side horizontal."""
    index = {node: i for i, node in enumerate(G)}
    links = tuple((index[u], index[v]) for u, v in G.edges())
    return dict(zip(G, _positions(len(G), links), strict=True))


@lru_cache(maxsize=256)
def _positions(N: int, links: tuple[tuple[int, int], ...]) -> np.ndarray:
    G = nx.empty_graph(N)
    G.add_edges_from(links)
    connected = nx.is_connected(G)
    if (
        N > 12 and connected and max(degree for _, degree in G.degree) == 2
    ):  # a long chain curls up like a ring
        order = list(nx.dfs_preorder_nodes(G, min(G, key=G.degree)))
        angles = np.linspace(0, 2 * np.pi if len(links) == N else 1.7 * np.pi, N, endpoint=False)
        places = dict(zip(order, np.column_stack([np.cos(angles), np.sin(angles)]), strict=True))
    elif 2 < N <= 150 and connected:
        places = _spread(nx.kamada_kawai_layout(G))
    else:
        places = nx.spring_layout(G, seed=0, iterations=50 if N < 500 else 15)
    xy = np.array([places[i] for i in range(N)])
    xy -= xy.mean(axis=0)
    _, axes = np.linalg.eigh(xy.T @ xy)
    xy = xy @ axes[:, ::-1]
    return xy * np.where(xy[0] > 0, -1, 1)


def _spread(places: dict[int, np.ndarray]) -> dict[int, np.ndarray]:
    """Nudge apart nodes that would hide each other, as hubs with the same neighbours do."""
    xy = np.array(list(places.values()))
    room = 0.4 * np.ptp(xy, axis=0).max() / math.sqrt(max(len(xy), 30))
    for _ in range(10):
        apart = xy[:, None] - xy
        distance = np.linalg.norm(apart, axis=2, keepdims=True)
        xy = xy + (apart * np.maximum(room - distance, 0) / (distance + 1e-12)).sum(axis=1) / 3
    return dict(zip(places, xy, strict=True))
