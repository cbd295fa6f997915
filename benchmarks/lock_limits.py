"""The end of the lock on five shapes of network, in units of one locked state at a tenth of the limit."""

import math
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkx as nx
import numpy as np

import erosionlib as el

from .scaling import gigabytes
from .timing import Row, seconds, timed


def _geometric(N: int) -> nx.Graph:
    G = nx.random_geometric_graph(N, math.sqrt(10 / (math.pi * N)), seed=0)  # mean degree 10
    return nx.convert_node_labels_to_integers(G.subgraph(max(nx.connected_components(G), key=len)))


SHAPES: dict[str, Callable[[int], nx.Graph]] = {
    "hubs": lambda N: nx.barabasi_albert_graph(N, 3, seed=0),
    "grid": lambda N: nx.grid_2d_graph(round(math.sqrt(N)), round(math.sqrt(N))),
    "chain": nx.path_graph,
    "random tree": lambda N: nx.random_labeled_tree(N, seed=0),
    "geometric": _geometric,
}


def _locks(G: nx.Graph, alpha: float) -> bool:
    try:
        el.locked_state(G, el.sakaguchi(alpha), progress=False)
    except el.NoLockedState:
        return False
    return True


def _measure(shape: str, N: int) -> tuple[float, float, float, float]:
    """The times of a lock, the limit and a refusal, and the peak memory of the process."""
    warnings.simplefilter("ignore", el.PrecisionWarning)
    G = SHAPES[shape](N)
    finding, limit = timed(lambda: el.locking_limit(G, progress=False), repeats=2)
    locking, below = timed(lambda: _locks(G, limit / 10), repeats=3)
    refusing, above = timed(lambda: _locks(G, 1.2 * limit), repeats=2)
    np.testing.assert_equal((below, above), (True, False))
    return locking, finding, refusing, gigabytes("VmHWM")


def limits() -> Iterator[Row]:
    """Each network has a process of its own, so that its memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for shape in SHAPES:
            for N in (2000, 20_000):
                lock, limit, refusal, memory = pool.submit(_measure, shape, N).result()
                costs = f"{limit / lock:.1f} and {refusal / lock:.1f}"
                yield Row(
                    f"Limit and refusal, {shape}, N = {N:,}",
                    f"{costs} locks of {seconds(lock)}, in {memory:.2f} GB",
                    "100 and 20, in 1 GB",
                    limit <= 100 * lock and refusal <= 20 * lock and memory < 1,
                )


def reports() -> Iterator[Row]:
    """The whole report, beside the eigenvalues and eigenvectors of the network's Laplacian."""
    for shape, make in SHAPES.items():
        G = make(1000)
        L = el.laplacian_matrix(G).toarray()
        dense, _ = timed(partial(np.linalg.eigh, L), repeats=3)
        time, _ = timed(partial(el.network_report, G, progress=False), repeats=2)
        measured = f"{time / dense:.1f} dense eigenproblems ({seconds(time)} against {seconds(dense)})"
        yield Row(f"Report, {shape}, N = 1000", measured, "under 10", time < 10 * dense)
