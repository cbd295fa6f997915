"""Networks: from a NetworkX graph or an adjacency matrix to checked arrays.

Every array over nodes follows ``list(G)``, and every array over links follows ``G.edges``.
For a matrix the nodes are 0, 1, ... and the links run along the rows of the upper triangle.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._checks import Array, finite_array

Graph = Any  # a networkx.Graph, a dense or sparse adjacency matrix, or a Network
Weight = str | bool | None


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A connected, simple, undirected network. Link k joins node ``tails[k]`` to node ``heads[k]``."""

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    weights: Array

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The links as pairs of node labels."""
        pairs = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        return [(self.nodes[i], self.nodes[j]) for i, j in pairs]

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """The adjacency matrix A."""
        upper = sparse.csr_array((self.weights, (self.tails, self.heads)), shape=(len(self), len(self)))
        return upper + upper.T

    @cached_property
    def degrees(self) -> Array:
        """The row sums d of the adjacency matrix."""
        return self.adjacency.sum(axis=1)

    def labels(self, per: str) -> Sequence[Any]:
        """The nodes if `per` is "node", otherwise the links."""
        return self.nodes if per == "node" else self.edges

    def in_order(self, values: Any, name: str, per: str = "node") -> Any:
        """One entry for each node (or link), from a mapping by label or from a sequence."""
        if hasattr(values, "keys"):
            return [_look_up(values, label, name, per) for label in self.labels(per)]
        count, order = (len(self), "list(G)") if per == "node" else (len(self.tails), "G.edges")
        length = 1 if np.isscalar(values) or getattr(values, "ndim", 1) == 0 else len(values)
        if length != count:
            raise ValueError(
                f"{name} has length {length}, but the network has {count} {per}s. "
                f"Give one value for each {per} in the order of {order}, or a mapping by {per}."
            )
        return values

    def vector(self, values: Any, name: str, per: str = "node") -> Array:
        """One finite number for each node (or link), from a mapping by label or from a sequence."""
        ordered = self.in_order(values, name, per) if hasattr(values, "keys") else values
        array = self.in_order(finite_array(ordered, name), name, per)
        if array.ndim != 1:
            raise ValueError(f"{name} has shape {array.shape}. Give one number for each {per}.")
        return array


def _look_up(values: Any, label: Any, name: str, per: str) -> Any:
    keys = [label] if per == "node" else [label, label[::-1]]
    found = [values[key] for key in keys if key in values]
    if not found:
        raise ValueError(f"{name} is missing a value for {per} {label!r}. Add one for every {per}.")
    if len(found) == 2 and not np.array_equal(*found):
        raise ValueError(f"{name} differs between {keys[0]!r} and {keys[1]!r}. Give each link one value.")
    return found[0]


def as_network(G: Graph, weight: Weight = None) -> Network:
    """Check a graph or an adjacency matrix and turn it into arrays.

    Every function that takes `G` also takes the result, which saves converting a large graph twice.

    Parameters
    ----------
    G
        A connected, undirected NetworkX graph without loops, or its dense or sparse adjacency matrix.
    weight
        By default every link counts 1. Name an edge attribute to use it as the weight (a link
        without it counts 1), or pass True to use the entries of a matrix.

    Examples
    --------
    >>> as_network(nx.Graph([("a", "c"), ("c", "b")])).degrees
    array([1., 2., 1.])
    """
    if isinstance(G, Network):
        return G
    network = _from_graph(G, weight) if isinstance(G, nx.Graph) else _from_matrix(G, weight)
    if not len(network.tails):
        raise ValueError(
            f"The network is empty of links: its {len(network)} nodes are {len(network)} separate "
            "components. Add edges so that it is connected and has at least two nodes."
        )
    _require_connected(network)
    return network


def _from_graph(G: nx.Graph, weight: Weight) -> Network:
    if G.is_directed():
        raise ValueError("The network is directed, but the theory is not. Use G.to_undirected().")
    if G.is_multigraph():
        raise ValueError("The network is a multigraph. Merge its repeated links with networkx.Graph(G).")
    nodes = list(G)
    rows = list(map(dict(G.adjacency()).__getitem__, nodes))
    tails = np.repeat(np.arange(len(nodes), dtype=np.int32), list(map(len, rows)))
    neighbours: Iterator[Any] = chain.from_iterable(rows)
    if nodes != list(range(len(nodes))):  # looking up labels is most of the work on a large network
        neighbours = map(dict(zip(nodes, range(len(nodes)), strict=True)).__getitem__, neighbours)
    heads = np.fromiter(neighbours, np.int32, len(tails))
    if (tails == heads).any():
        raise ValueError(
            f"Node {nodes[tails[tails == heads][0]]!r} has a self-loop. "
            "Remove loops with G.remove_edges_from(list(networkx.selfloop_edges(G)))."
        )
    tails, heads = tails[tails < heads], heads[tails < heads]
    if not weight:
        return Network(nodes, tails, heads, np.ones(len(tails)))
    key = "weight" if weight is True else weight
    given = [rows[i][nodes[j]].get(key) for i, j in zip(tails.tolist(), heads.tolist(), strict=True)]
    if given and all(value is None for value in given):
        raise ValueError(f"No link has the attribute {key!r}. Check its name, or leave `weight` out.")
    weights = np.array([1.0 if value is None else _weight_or_nan(value) for value in given])
    _require_weights(nodes, tails, heads, weights)
    return Network(nodes, tails, heads, weights)


def _weight_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def _from_matrix(G: Any, weight: Weight) -> Network:
    try:
        if np.iscomplexobj(G):
            raise TypeError("complex entries")
        A = sparse.csr_array(G if sparse.issparse(G) else np.asarray(G, dtype=float), dtype=float, copy=True)
    except (TypeError, ValueError):
        raise ValueError(
            f"G must be a NetworkX graph or a real adjacency matrix, but got {G!r:.60}. "
            "To load a file, use read_network."
        ) from None
    if A.ndim != 2 or A.shape[0] != A.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, but this one has shape {A.shape}. "
            "For a list of links, use networkx.Graph(links)."
        )
    A.sum_duplicates()
    A.eliminate_zeros()
    nodes, entries = range(A.shape[0]), A.tocoo()
    _require_weights(nodes, entries.row, entries.col, entries.data)
    if A.diagonal().any():
        raise ValueError(f"Node {A.diagonal().argmax()} has a self-loop. Set the matrix's diagonal to zero.")
    rows, columns = (abs(A - A.T) > 1e-12 * abs(A)).nonzero()
    if len(rows):
        raise ValueError(
            f"The matrix is not symmetric at ({rows[0]}, {columns[0]}), so the network is directed. "
            "Make it undirected, for example with (A + A.T) / 2."
        )
    upper = entries.row < entries.col
    weights = entries.data[upper] if weight else np.ones(upper.sum())
    return Network(nodes, entries.row[upper], entries.col[upper], weights)


def _require_weights(nodes: Sequence[Hashable], tails: Array, heads: Array, weights: Array) -> None:
    for k in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
        fault = f"the negative weight {weights[k]:g}" if weights[k] < 0 else "a NaN or infinite weight"
        raise ValueError(
            f"Link {(nodes[tails[k]], nodes[heads[k]])!r} has {fault}. "
            "Give it a positive number, or remove the link."
        )


def _require_connected(network: Network) -> None:
    if len(csgraph.breadth_first_order(network.adjacency, 0, return_predecessors=False)) < len(network):
        count, component = csgraph.connected_components(network.adjacency)
        sizes = np.bincount(component)
        shown = [
            f"{sizes[c]} around node {network.nodes[int(np.argmax(component == c))]!r}"
            for c in np.argsort(-sizes, kind="stable")[:4]
        ]
        raise ValueError(
            f"The network is not connected: it has {count} components, of sizes "
            f"{', '.join(shown)}{', ...' if count > 4 else ''}. Link them, or keep the largest with "
            "G.subgraph(max(networkx.connected_components(G), key=len))."
        )


def adjacency(G: Graph, *, weight: Weight = None) -> sparse.csr_array:
    """The sparse adjacency matrix A, with rows and columns in the order of ``list(G)``."""
    return as_network(G, weight).adjacency.copy()


def degrees(G: Graph, *, weight: Weight = None) -> Array:
    r"""The degrees :math:`d_i = \sum_j A_{ij}`, in the order of ``list(G)``.

    Examples
    --------
    >>> degrees(paw_graph())
    array([3., 2., 2., 1.])
    """
    return as_network(G, weight).degrees.copy()


def paw_graph() -> nx.Graph:
    """The book's running example: the triangle 1, 2, 3, with the leaf 4 hanging from node 1."""
    return nx.Graph([(1, 2), (1, 3), (1, 4), (2, 3)])
