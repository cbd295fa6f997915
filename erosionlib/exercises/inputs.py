"""Small networks and vectors on which the exercises are tried."""

from typing import Any

import networkx as nx
import numpy as np

from .. import plain
from .._inputs.checks import Array
from ..networks import adjacency, paw_graph


def graphs() -> list[nx.Graph]:
    """Networks of several sizes with unequal degrees. The karate club carries weights, as a trap."""
    return [
        _named("the paw", paw_graph()),
        _named("a star", nx.star_graph(5)),
        _named("a chain", nx.path_graph(7)),
        _named("a clique of four with a leaf", nx.lollipop_graph(4, 1)),
        _named("the karate club", nx.karate_club_graph()),
    ]


def long_chain() -> nx.Graph:
    """A network whose slowest mode, at 0.006, is lost by a careless test for zero."""
    return _named("a long chain", nx.path_graph(40))


def _named(name: str, G: nx.Graph) -> nx.Graph:
    G.name = name
    return G


def laplacian_of(G: nx.Graph) -> Array:
    """The dense, unweighted Laplacian."""
    return plain.laplacian(adjacency(G).toarray())


def name_of(value: Any) -> str:
    """What a matrix is, if it belongs to one of the networks here."""
    if isinstance(value, np.ndarray) and value.ndim == 2:
        for G in [*graphs(), long_chain()]:
            for kind, M in (("adjacency matrix", adjacency(G).toarray()), ("Laplacian", laplacian_of(G))):
                if np.array_equal(value, M):
                    return f"the {kind} of {G.name} ({len(G)} nodes)"
    return ""


def matrices() -> list[Array]:
    """The dense, unweighted adjacency matrices of `graphs`."""
    return [adjacency(G).toarray() for G in graphs()]


def laplacians() -> list[Array]:
    """The dense Laplacians of `graphs`."""
    return [laplacian_of(G) for G in graphs()]


def vector(size: int) -> Array:
    """Irregular numbers, the same each time, whose mean is not zero. Two decimals suit work by hand."""
    return (0.5 + np.random.default_rng(size).standard_normal(size)).round(2)


def weight_of(G: nx.Graph) -> str | None:
    """The weights that NetworkX would use on `G` unless told not to."""
    return "weight" if nx.is_weighted(G) else None


SLOW_MODE = "The slowest modes of a long chain have small eigenvalues, but they are not zero."
