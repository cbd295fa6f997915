"""Measured networks that come with NetworkX and PYPOWER. Nothing is downloaded."""

import networkx as nx


def ieee118_graph() -> nx.Graph:
    """The IEEE 118-bus test grid, from the PYPOWER package: buses 1 to 118, with parallel lines merged.

    Examples
    --------
    >>> G = ieee118_graph()
    >>> len(G), G.number_of_edges()
    (118, 179)
    """
    try:
        from pypower.case118 import case118
    except ImportError:
        raise ImportError("The IEEE 118-bus grid comes with PYPOWER. Run 'pip install pypower'.") from None
    case = case118()
    G = nx.Graph(name="IEEE 118-bus grid")
    G.add_nodes_from(case["bus"][:, 0].astype(int).tolist())
    G.add_edges_from(case["branch"][:, :2].astype(int).tolist())
    return G


def real_networks() -> dict[str, nx.Graph]:
    """Four social networks from NetworkX and the IEEE 118-bus grid, by name, from the smallest up."""
    return {
        "Florentine families": nx.florentine_families_graph(),
        "Southern women": nx.davis_southern_women_graph(),
        "karate club": nx.karate_club_graph(),
        "Les Misérables": nx.les_miserables_graph(),
        "IEEE 118-bus grid": ieee118_graph(),
    }
