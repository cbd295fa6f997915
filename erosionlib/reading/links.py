"""What every format is read into, and the one place where that becomes a simple undirected graph."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .cells import to_labels
from .errors import NetworkFileError
from .limits import check_size
from .options import Options


@dataclass
class Links:
    """The links as a file lists them. `sources` and `targets` are positions in `nodes`."""

    kind: str
    nodes: Sequence[Hashable]
    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike | None = None  # NaN where a link has none
    directed: bool | None = None  # None if the file does not say
    attributes: Sequence[dict[str, Any]] = ()  # one for each node
    notes: list[str] = field(default_factory=list)


def name_nodes(links: Links, names: Sequence[object], options: Options) -> Links:
    """Call the nodes by `names` if those are complete and distinct, and by their identifiers if not."""
    texts = ["" if name is None else str(name) for name in names]
    if all(texts) and len(set(texts)) == len(links.nodes):
        links.nodes = to_labels(texts, options.labels)
        return links
    links.nodes = to_labels([str(node) for node in links.nodes], options.labels)
    if any(texts):
        links.notes.append("Labels are repeated or missing, so nodes go by their identifiers.")
        links.attributes = links.attributes or [{} for _ in texts]
        for attributes, text in zip(links.attributes, texts, strict=True):
            attributes.update({"label": text} if text else {})
    return links


def two_sides(left: Iterable[Hashable], right: Iterable[Hashable]) -> list[Hashable]:
    """Name the nodes of a bipartite network, marking the side if the two sides share a name."""
    left, right = list(left), list(right)
    if set(left).isdisjoint(right):
        return [*left, *right]
    return [*(f"left {name}" for name in left), *(f"right {name}" for name in right)]


def matrix_links(kind: str, matrix: Any, options: Options, first: int = 0) -> Links:
    """List the nonzero entries of a dense or sparse matrix, numbering the nodes from `first`."""
    rows, columns = matrix.shape
    check_size(max(rows, columns), "nodes")
    check_size(matrix.nnz if sparse.issparse(matrix) else int(np.count_nonzero(matrix)), "links")
    if np.iscomplexobj(matrix):
        raise NetworkFileError("the matrix is complex", "Save its real part or its absolute value")
    entries = sparse.coo_array(matrix, dtype=float)
    entries.eliminate_zeros()
    i, j, values = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
    unknown = ~np.isfinite(values) & ((i != j) | bool(options.bipartite))
    if unknown.any():
        k = unknown.argmax()
        cause = f"the entry in row {i[k] + 1}, column {j[k] + 1} is {values[k]}"
        raise NetworkFileError(cause, "Write 0 where there is no link")
    weights = None if (values[np.isfinite(values)] == 1).all() else values
    if options.bipartite:
        nodes = two_sides(range(first, first + rows), range(first, first + columns))
        return Links(f"bipartite {kind}", nodes, i, j + rows, weights, directed=False)
    if rows != columns:
        raise not_square(rows, columns)
    return Links(kind, range(first, first + rows), i, j, weights, directed=True)


def not_square(rows: int, columns: int) -> NetworkFileError:
    """The error for a matrix whose rows and columns cannot be the same nodes."""
    return NetworkFileError(
        f"the matrix has {rows} rows and {columns} columns, but an adjacency matrix is square",
        "Pass bipartite=True if rows and columns are two kinds of node, "
        "or format='edgelist' if each row is a link",
    )


def simple_graph(links: Links) -> nx.Graph:
    """Drop loops, merge repeats and make arcs symmetric, and record each change in ``G.graph``.

    Weights of repeats add up. The weights of the two directions of a link are averaged, so that
    a symmetric matrix, one triangle of it and its edge list all give the same graph.
    """
    n, notes = len(links.nodes), links.notes
    u, v = np.asarray(links.sources, dtype=np.int64), np.asarray(links.targets, dtype=np.int64)
    check_size(n, "nodes")
    check_size(len(u), "links")
    w = np.full(len(u), np.nan) if links.weights is None else np.asarray(links.weights, dtype=float)
    loops = int((u == v).sum())
    u, v, w = u[u != v], v[u != v], w[u != v]
    if not len(u):
        raise NetworkFileError("the file holds no link between two different nodes")
    unweighted = np.isnan(w)
    if links.directed is False:
        u, v = np.minimum(u, v), np.maximum(u, v)
    arcs, arc_of = np.unique(u * n + v, return_inverse=True)
    arc_weight = np.bincount(arc_of, np.where(unweighted, 1.0, w))
    low, high = np.minimum(*np.divmod(arcs, n)), np.maximum(*np.divmod(arcs, n))
    _, one, link_of, directions = np.unique(low * n + high, True, True, True)
    weight = np.bincount(link_of, arc_weight / directions[link_of])
    if not np.isfinite(weight).all():
        raise NetworkFileError("a weight is infinite", "Correct it, or pass weight=False")

    two_way = int((directions == 2).sum())
    one_way = len(one) - two_way if links.directed or two_way else 0
    repeats = len(u) - len(arcs)
    weighted = not unweighted.all()
    changes = {
        "Links listed in both directions, kept once": two_way,
        "One-way arcs made symmetric": one_way,
        "Links whose two directions differ in weight, averaged": weighted
        * (~np.isclose(arc_weight[one], weight, rtol=1e-9, atol=0)).sum(),
        "Repeats merged" + ", their weights added" * weighted: repeats,
        "Loops dropped": loops,
        "Links with no weight, given weight 1": weighted * unweighted.sum(),
        "Links with zero or negative weight, kept as links": (weight <= 0).sum(),
    }
    notes += [f"{change}: {count:,}." for change, count in changes.items() if count]

    G = nx.Graph(arcs_made_symmetric=one_way, repeats_merged=repeats, loops_dropped=loops)
    nodes = list(links.nodes)
    G.add_nodes_from(zip(nodes, links.attributes, strict=True) if links.attributes else nodes)
    ends = [map(nodes.__getitem__, side[one].tolist()) for side in (low, high)]
    if weighted:
        G.add_weighted_edges_from(zip(*ends, weight.tolist(), strict=True))
    else:
        G.add_edges_from(zip(*ends, strict=True))
    summary = f"Read as {links.kind}: {n:,} nodes, {len(one):,} links" + ", with weights" * weighted
    G.graph["notes"] = "\n".join([summary + ".", *notes])
    return G
