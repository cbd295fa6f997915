"""What is measured on one member of each ensemble. Each function takes a setting and a seed."""

import math
from collections.abc import Callable, Sequence

import networkx as nx
import numpy as np

from .._inputs.checks import Array
from ..alignment import uncorrelated_alignment
from ..coupling import sakaguchi
from ..curves import erosion_curve
from ..dynamics import simulate
from ..generators import small_world_network
from ..laplacian import spectral_gap
from ..locking import locked_state, locking_limit
from ..networks import as_network
from ..theory import linear_state
from . import draws
from .batches import Batch

LAG_DRAWS = 10  # on each network, in Figures 3 and 4
LARGEST_MEAN_LAG = 0.785  # just below π/4, where the largest lags reach π/2


def curve(setting: tuple[str, float, int, int | None, str, float, Sequence[float]], seed: int) -> Array:
    """Rows of 1 − r, its error, whether locked, and the two predictions for infinite K; a column for each K.

    The network has a seed of its own, or None to follow the seed of the frequencies and lags.
    """
    model, parameter, N, network_seed, per, alpha, K = setting
    G = as_network(draws.network(model, parameter, N, seed if network_seed is None else network_seed))
    coupling = draws.lags(G, alpha, per, seed)
    result = erosion_curve(G, coupling, K, draws.frequencies(G, seed), seed=seed)
    theory = [linear_state(G, coupling, formula=formula).erosion for formula in ("corrected", "published")]
    return np.array(np.broadcast_arrays(result.erosion, result.error, result.locked, *theory))


def predictions(setting: tuple[str, float, int, float], seed: int) -> list[list[float]]:
    """For each coupling type: the degrees' mean and spread, and the corrected and published predictions."""
    model, parameter, N, alpha = setting
    batch = Batch(as_network(draws.network(model, parameter, N, seed)))
    d, rows = batch.network.degrees, []
    for per in draws.PER:
        lags = alpha * _patterns(batch, per, seed)
        published = batch.phases(per, lags)
        corrected = batch.phases(per, lags, "corrected") if per == "node" else published
        rows.append([d.mean(), d.std(), np.mean(corrected**2) / 2, np.mean(published**2) / 2])
    return rows


def stability(setting: tuple[int, str, Sequence[float]], seed: int) -> Array:
    """The growth rate and the margin at the linear estimate, for each lag draw and each mean lag."""
    N, per, alphas = setting
    batch = Batch(as_network(draws.network("BAER", 0, N, seed)))
    slopes = [batch.slopes(per, np.outer(alphas, pattern)) for pattern in _patterns(batch, per, seed)]
    return np.array([[batch.growth_rates(s) for s in slopes], [s.min(axis=1) for s in slopes]])


def thresholds(setting: tuple[int, str], seed: int) -> list[float]:
    """The mean lags at which the condition holds, the estimate turns unstable, and the lock is lost."""
    N, per = setting
    G = as_network(draws.network("BAER", 0, N, seed))
    batch, pattern = Batch(G), draws.pattern(G, per, seed)
    return [
        _first_crossing(lambda alphas: -batch.slopes(per, np.outer(alphas, pattern)).min(axis=1)),
        _first_crossing(lambda alphas: batch.growth_rates(batch.slopes(per, np.outer(alphas, pattern)))),
        # locking_limit gives the mean of the lags drawn. Like the other two, this is the mean of their law.
        locking_limit(G, draws.lags(G, 0.1, per, seed)) / pattern.mean(),
    ]


def relaxed(setting: tuple[str, int, float], seed: int) -> list[float]:
    """1 − r predicted, locked, after 20 relaxation times and at t = 40; and the first of those times."""
    shape, N, alpha = setting
    G, coupling = nx.star_graph(N - 1) if shape == "star" else nx.path_graph(N), sakaguchi(alpha)
    duration = 20 / (math.cos(alpha) * spectral_gap(G))
    late, early = (simulate(G, coupling, duration=t, samples=2, tolerance=1e-11) for t in (duration, 40))
    theory = [linear_state(G, coupling).erosion, locked_state(G, coupling).erosion]
    return [*theory, late.erosion[-1], early.erosion[-1], duration]


def small_world(setting: tuple[int, int, float, str, float], seed: int) -> list[float]:
    """1 − r predicted, in full and by approximation (30); the variance of the degrees; whether locked."""
    N, degree, q, keep, alpha = setting
    G, coupling = as_network(small_world_network(N, degree, q, seed, keep=keep)), sakaguchi(alpha)
    full = erosion_curve(G, coupling, [math.inf], seed=seed)
    uncorrelated = math.tan(alpha) ** 2 / 2 * uncorrelated_alignment(G)
    return [linear_state(G, coupling).erosion, full.erosion[0], uncorrelated, G.degrees.var(), full.locked[0]]


def _patterns(batch: Batch, per: str, seed: int) -> Array:
    count = 1 if per == "shared" else LAG_DRAWS
    return np.array([draws.pattern(batch.network, per, seed, draw) for draw in range(count)])


def _first_crossing(function: Callable[[Array], Array]) -> float:
    """Where a function of the mean lag first turns positive, on ever finer grids; NaN if it never does."""
    alphas = np.linspace(0, LARGEST_MEAN_LAG, 17)
    for _ in range(3):
        values = function(alphas)
        if not (k := int(np.argmax(values > 0))):
            return math.nan
        crossing = np.interp(0, values[k - 1 : k + 1], alphas[k - 1 : k + 1])
        alphas = np.linspace(alphas[k - 1], alphas[k], 9)
    return float(crossing)
