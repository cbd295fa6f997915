"""The paper's three models of random networks.

Each returns a connected, simple NetworkX graph on the nodes 0, 1, ..., and records the mean degree that
it came out with as ``G.graph["mean_degree"]``. The defaults are the paper's values.
"""

from collections.abc import Iterable, Iterator

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._inputs.checks import Seed, finite_number, one_of, require_memory, whole_number

ATTEMPTS = 100  # draws of a small world before giving up on a connected one


def scale_free_network(
    N: int = 1000, gamma: float = 3.0, mean_degree: float = 4.0, seed: Seed = None
) -> nx.Graph:
    r"""A configuration model with the degree law :math:`P(d) \propto d^{-\gamma}` for :math:`d \ge d_0`.

    With :math:`d_0 = (\gamma - 2) \langle d \rangle / (\gamma - 1)`, each node draws a real number from that
    law and gets the nearest whole number of half-links, at most N − 1. Half-links are paired at random, and
    an odd one is left over. Loops and repeated links are dropped, and only the largest component is kept.

    So the result can have fewer than `N` nodes and a mean degree a little below `mean_degree`. At the
    paper's values nearly every node is kept.

    Examples
    --------
    >>> G = scale_free_network(1000, gamma=3, seed=1)
    >>> len(G), round(G.graph["mean_degree"])
    (1000, 4)
    """
    N, gamma = whole_number(N, "N", 3), finite_number(gamma, "gamma")
    mean_degree = finite_number(mean_degree, "mean_degree")
    if gamma <= 2:
        raise ValueError(f"With gamma = {gamma:g} the degree law has no finite mean. Use gamma > 2.")
    least = (gamma - 2) / (gamma - 1) * mean_degree
    if least < 0.5 or mean_degree > N - 1:
        raise ValueError(
            f"mean_degree = {mean_degree:g} is out of reach. With gamma = {gamma:g} it must be at least "
            f"{(gamma - 1) / (gamma - 2) / 2:.3g}, so that every node has a link, and at most {N - 1}."
        )
    _require_room(N * mean_degree / 2)
    rng = np.random.default_rng(seed)
    degrees = np.minimum(np.rint(least * (1 + rng.pareto(gamma - 1, N))), N - 1).astype(int)
    ends = rng.permutation(np.repeat(np.arange(N), degrees))
    links = ends[: len(ends) // 2 * 2].reshape(-1, 2)
    links = links[links[:, 0] != links[:, 1]]
    if not len(links):
        raise ValueError(
            "Every link of this tiny network came out as a loop. Use a larger N or another seed."
        )

    pairs = sparse.coo_array((np.ones(len(links)), tuple(links.T)), shape=(N, N))
    _, component = csgraph.connected_components(pairs, directed=False)
    kept = component == np.bincount(component).argmax()
    new_label = np.cumsum(kept) - 1
    return _graph(int(kept.sum()), new_label[links[kept[links[:, 0]]]].tolist())


def baer_network(
    N: int = 1000, beta: float = 0.0, d0: int = 2, m: float = 1.6, seed: Seed = None
) -> nx.Graph:
    r"""A grown network between Erdős–Rényi-like (`beta` = 0) and Barabási–Albert-like (`beta` = 1).

    Start from ``d0 + 1`` nodes, all linked. Each new node links to `d0` different older ones, which keeps
    the network connected. With probability `beta` a link picks node i in proportion to :math:`d_i - m`,
    and otherwise it picks uniformly. Nodes are numbered from oldest to newest.

    The mean degree is just under :math:`2 d_0`. At `beta` = 1 the degree law has the exponent
    :math:`\gamma = 3 - m / d_0`.

    Examples
    --------
    >>> baer_network(1000, beta=0.5, seed=1).graph["mean_degree"]
    3.994
    """
    d0 = whole_number(d0, "d0", 1)
    N, beta, m = whole_number(N, "N", d0 + 1), _probability(beta, "beta"), finite_number(m, "m")
    if m >= d0:
        raise ValueError(f"m = {m:g} leaves a new node no chance to be picked. Use m below d0 = {d0}.")
    _require_room(N * d0)
    uniform = _uniform_numbers(np.random.default_rng(seed))
    links = list(nx.complete_graph(d0 + 1).edges)
    # Split d_i - m into d_i - d0, the number of times that i is in `picked`, and d0 - m, which all share.
    picked: list[int] = []
    for new in range(d0 + 1, N):
        targets: list[int] = []
        for _ in range(d0):
            share = len(picked) / (len(picked) + new * (d0 - m)) if next(uniform) < beta else 0
            target = None
            while target is None or target in targets:
                pool = picked if next(uniform) < share else range(new)
                target = pool[int(next(uniform) * len(pool))]
            targets.append(target)
        picked += targets
        links += [(target, new) for target in targets]
    return _graph(N, links)


def small_world_network(
    N: int = 500, degree: int = 40, q: float = 1.0, seed: Seed = None, *, keep: str = "first"
) -> nx.Graph:
    """A Watts–Strogatz network: a ring lattice in which each link is rewired with probability `q`.

    In the lattice each node is linked to its ``degree / 2`` nearest neighbours on either side. A rewired
    link keeps one end, and moves the other to a random node that makes no loop or repeated link. If the
    result is not connected it is drawn again. The mean degree is exactly `degree`.

    Parameters
    ----------
    keep
        The end that stays. "first" is the usual model, as in NetworkX: the end that comes first going
        round the ring. "random" tosses a coin, as the paper's text describes. At `q` = 1 the variance of
        the degrees is about 1/2 of `degree` with the one, and 3/4 with the other.

    Examples
    --------
    >>> sorted(small_world_network(10, degree=4, q=0)[0])
    [1, 2, 8, 9]
    """
    N, degree, q = whole_number(N, "N", 3), whole_number(degree, "degree", 2), _probability(q, "q")
    one_of(keep, "keep", "first", "random")
    if degree % 2 or degree >= N:
        raise ValueError(f"degree must be even and below N = {N}, half on each side, but got {degree}.")
    _require_room(N * degree / 2)
    uniform = _uniform_numbers(np.random.default_rng(seed))
    lattice = [(i, (i + step) % N) for step in range(1, degree // 2 + 1) for i in range(N)]
    for _ in range(ATTEMPTS):
        G = _graph(N, lattice)
        for link in lattice:
            if next(uniform) < q:
                stays, leaves = link if keep == "first" or next(uniform) < 0.5 else link[::-1]
                _rewire(G, stays, leaves, uniform)
        if nx.is_connected(G):
            return G
    raise ValueError(f"None of {ATTEMPTS} draws was connected. Use a larger degree or a smaller q.")


def _rewire(G: nx.Graph, stays: int, leaves: int, uniform: Iterator[float]) -> None:
    neighbours, N = G[stays], len(G)
    if len(neighbours) < N - 1:
        target = stays
        while target == stays or target in neighbours:
            target = int(next(uniform) * N)
        G.remove_edge(stays, leaves)
        G.add_edge(stays, target)


def _graph(N: int, links: Iterable) -> nx.Graph:
    G = nx.empty_graph(N)
    G.add_edges_from(links)
    G.graph["mean_degree"] = 2 * G.number_of_edges() / N
    return G


def _uniform_numbers(rng: np.random.Generator) -> Iterator[float]:
    """An endless supply from [0, 1), drawn in batches because one call for each is slow."""
    while True:
        yield from rng.random(1024).tolist()


def _probability(value: float, name: str) -> float:
    if not 0 <= (probability := finite_number(value, name)) <= 1:
        raise ValueError(f"{name} is a probability: give a number from 0 to 1, not {probability:g}.")
    return probability


def _require_room(links: float) -> None:
    require_memory(70 * links, f"A NetworkX graph of {links:.3g} links", "Use fewer nodes or a lower degree.")
