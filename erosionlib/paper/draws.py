"""Everything random in the tables, from a seed. Network, frequencies and lags use separate streams."""

import networkx as nx
import numpy as np

from .._inputs.checks import Array, one_of
from ..coupling import Coupling, sakaguchi
from ..generators import baer_network, scale_free_network
from ..networks import Graph, as_network

PER = ("shared", "node", "edge")
#: The eight kinds of network of Figures 2 and 3: a model, and its γ or β.
MODELS = (
    *(("scale-free", gamma) for gamma in (4.5, 4.0, 3.5, 3.0)),
    *(("BAER", beta) for beta in (0.0, 0.33, 0.67, 1.0)),
)


def network(model: str, parameter: float, N: int, seed: int) -> nx.Graph:
    """A "scale-free" or "BAER" network of mean degree 4."""
    one_of(model, "model", "scale-free", "BAER")
    return (scale_free_network if model == "scale-free" else baer_network)(N, parameter, seed=seed)


def frequencies(G: Graph, seed: int) -> Array:
    """Natural frequencies from the unit normal distribution."""
    return np.random.default_rng([seed, 1]).standard_normal(len(G))


def pattern(G: Graph, per: str, seed: int, draw: int = 0) -> Array:
    """Lags divided by the mean lag: a single 1, or one number from [0, 2] for each node or link."""
    one_of(per, "per", *PER)
    if per == "shared":
        return np.ones(1)
    count = len(G) if per == "node" else len(as_network(G).tails)
    return 2 * np.random.default_rng([seed, 2, draw]).random(count)


def lags(G: Graph, alpha: float, per: str, seed: int, draw: int = 0) -> Coupling:
    """The sine coupling with that `pattern` and the mean lag `alpha`."""
    return sakaguchi(alpha if per == "shared" else alpha * pattern(G, per, seed, draw), per)
