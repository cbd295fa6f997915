"""Rank every missing link of a 500-node network, beside solving afresh for each.

Run it with ``python benchmarks/ranking.py``.
"""

import time
from typing import NamedTuple

import networkx as nx
import numpy as np

import erosionlib as el
from erosionlib.networks import Network


class Times(NamedTuple):
    """CPU seconds for all candidates by each method. `solving` is scaled up from `solved` of them."""

    ranking: float
    solving: float
    candidates: int
    solved: int


def compare(nodes: int = 500, sample: int | None = 1000, seed: int = 0) -> Times:
    """Time both methods on a Barabási–Albert network of mean degree 4, and check that they agree.

    Solving for every candidate takes minutes, so only a random `sample` is solved, and its time is
    scaled up; None solves them all. Each solve is the library's own sparse one, on arrays: it pays
    for no conversion from NetworkX and no check of the network.
    """
    G = nx.barabasi_albert_graph(nodes, 2, seed=seed)
    start = time.process_time()
    ranking = el.rank_links(G)
    ranking_time = time.process_time() - start

    network, count = el.as_network(G), len(ranking.links)
    chosen = np.random.default_rng(seed).permutation(count)[:sample]
    solved = []
    start = time.process_time()
    for k in chosen:
        i, j = ranking.links[k]
        tails, heads = np.append(network.tails, i), np.append(network.heads, j)
        solved.append(el.synchrony_alignment(Network(network.nodes, tails, heads, np.ones(len(tails)))))
    solving_time = (time.process_time() - start) * count / len(chosen)

    np.testing.assert_allclose(ranking.after[chosen], solved, rtol=1e-9)
    return Times(ranking_time, solving_time, count, len(chosen))


if __name__ == "__main__":
    times = compare()
    print(f"Ranking all {times.candidates:,} missing links: {times.ranking:.3f} s")
    print(f"Solving for each: {times.solving:.0f} s, scaled up from a sample of {times.solved:,}")
    print(f"The ranking agrees on that sample, and is {times.solving / times.ranking:,.0f} times faster.")
