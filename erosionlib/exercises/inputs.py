"""Small networks and vectors on which the exercises are tried."""

import networkx as nx
import numpy as np

from .._checks import Array
from ..networks import adjacency, paw_graph


def graphs() -> list[nx.Graph]:
    """Networks of several sizes with unequal degrees. The karate club carries weights, as a trap."""
    return [paw_graph(), nx.star_graph(5), nx.path_graph(7), nx.lollipop_graph(4, 1), nx.karate_club_graph()]


def matrices() -> list[Array]:
    """The dense, unweighted adjacency matrices of `graphs`."""
    return [adjacency(G).toarray() for G in graphs()]


def laplacians() -> list[Array]:
    """The dense Laplacians of `graphs`."""
    return [np.diag(A.sum(axis=1)) - A for A in matrices()]


def vector(size: int) -> Array:
    """Irregular numbers, the same each time, whose mean is not zero."""
    return 0.5 + np.random.default_rng(size).standard_normal(size)


def weight_of(G: nx.Graph) -> str | None:
    """The weights that NetworkX would use on `G` unless told not to."""
    return "weight" if nx.is_weighted(G) else None
