"""Erosion against the spread of the lags, for lags on nodes and lags on links."""

from functools import cache

import networkx as nx
import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, choice, slider

MEAN_LAG = 0.1
DRAWS = 20
SPREADS = np.linspace(0, MEAN_LAG, 6)  # half the width of the range of lags
NETWORKS = {
    "karate club": nx.karate_club_graph(),
    "paw": el.paw_graph(),
    "ring": nx.cycle_graph(12),
    "chain": nx.path_graph(8),
}


@cache
def _states(network: str, per: str, spread: float) -> list[el.LockedState]:
    """The locked state of each draw. A draw keeps its pattern of lags as the spread grows."""
    net = el.as_network(NETWORKS[network])
    patterns = np.random.default_rng(0).uniform(-1, 1, (DRAWS, len(net.labels(per))))
    return [el.locked_state(net, el.sakaguchi(MEAN_LAG + spread * row, per)) for row in patterns]


def average_erosion(G: nx.Graph, per: str, spread: np.ndarray | float) -> np.ndarray | float:
    """The small-lag theory, (α² J + σ² S)/2, for lags uniform within `spread` of their mean."""
    A = el.adjacency(G).toarray()
    d, P = A.sum(axis=1), el.pseudoinverse(G)
    covariance = np.diag(d**2) if per == "node" else np.diag(d) + A  # of the drive, per unit variance
    sensitivity = np.trace(P @ covariance @ P) / len(G)
    return (MEAN_LAG**2 * el.synchrony_alignment(G) + spread**2 / 3 * sensitivity) / 2


def compute(spread: float, per: str, network: str) -> p.Data:
    """The average over draws and the draws themselves, beside the phases of the first draw."""
    G, states = NETWORKS[network], _states(network, per, spread)
    erosions = np.array([state.erosion for state in states])
    widest = [state for kind in ("node", "edge") for state in _states(network, kind, MEAN_LAG)]
    x = np.linspace(0, MEAN_LAG, 21)
    shared = float(average_erosion(G, per, 0.0))
    curves = p.plot(
        p.hline(shared, "shared", "shared"),
        p.line(x, average_erosion(G, "node", x), "node", "per node"),
        p.line(x, average_erosion(G, "edge", x), "edge", "per edge", dashed=True),
        p.points(spread + np.linspace(-0.003, 0.003, DRAWS), erosions, per, "single draws", size=3),
        x=p.axis("spread of the lags about 0.1", -0.005, MEAN_LAG + 0.005),
        y=p.axis("1 − r", 0, 1.05 * max(state.erosion for state in widest)),
        title="Erosion, on average and draw by draw",
    )
    phases = p.network(
        G,
        states[0].phases.round(6),
        limit=round(float(max(np.abs(state.phases).max() for state in widest[::DRAWS])), 2),
        label="phase (rad)",
        title="The first draw",
    )
    reading = (
        f"With lags per {per} from {MEAN_LAG - spread:.2f} to {MEAN_LAG + spread:.2f}, the theory gives an "
        f"average erosion of {average_erosion(G, per, spread):.5f}, against {shared:.5f} for a shared lag. "
        f"The {DRAWS} draws run from {erosions.min():.5f} to {erosions.max():.5f}, "
        f"with mean {erosions.mean():.5f}."
    )
    return p.view(curves, phases, reading=reading)


def explorer() -> Explorer:
    """The explorer of Chapter 6."""
    return Explorer(
        title="The same mean lag, spread out",
        description=(
            "The average erosion rises as a parabola with the spread of the lags, and single draws scatter "
            "around it. Beside it is the network of one draw, coloured by phase."
        ),
        controls=[
            slider("spread", "Spread of the lags", SPREADS, 0.06, text="± {:.2f}"),
            choice("per", "Coupling", {"per node": "node", "per edge": "edge"}),
            choice("network", "Network", list(NETWORKS)),
        ],
        compute=compute,
    )
