"""J of a rewired ring against the rewiring probability, beside the equal-shares approximation."""

from functools import cache

import networkx as nx
import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, slider

SIZE = 100
REWIRING = [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0]
SEEDS = range(12)


@cache
def _means(degree: int) -> np.ndarray:
    """J and its approximation at each q, averaged over the seeds."""

    def measure(q: float, seed: int) -> list[float]:
        network = el.as_network(el.small_world_network(SIZE, degree, q, seed))
        return [el.synchrony_alignment(network), el.uncorrelated_alignment(network)]

    return np.mean([[measure(q, seed) for q in REWIRING] for seed in SEEDS], axis=0).T


def compute(q: float, degree: int) -> p.Data:
    """The mean curves at one degree, and one of the networks at this q."""
    J, shares = _means(degree)
    G, k = el.small_world_network(SIZE, degree, q, SEEDS[0]), REWIRING.index(q)
    return p.view(
        p.network(
            G,
            -el.apply_pseudoinverse(G, el.degrees(G)),
            limit=1,
            label="phase / tan α",
            positions=nx.circular_layout(G),
            title="One network",
        ),
        p.plot(
            p.vline(q, "highlight"),
            p.hline(1 / (2 * degree), "reference", "1 / (2⟨d⟩)"),
            p.line(REWIRING, shares, "theory", "equal shares"),
            p.points(REWIRING, J, "exact", "J"),
            x=p.axis("rewiring probability q", 0.004, 1.3, log=True),
            y=p.axis("J", 0.001, 5, log=True),
            title=f"Mean of {len(SEEDS)} networks",
        ),
        reading=(
            f"With {SIZE} nodes, mean degree {degree} and q = {q:g}, the mean J is {p.number(J[k])}. "
            f"Equal shares give {p.number(shares[k])}, which is {shares[k] / J[k]:.2f} times as much."
        ),
    )


def explorer() -> Explorer:
    """Chapter 10's rewired ring."""
    return Explorer(
        title="From a ring to a random network",
        description=(
            "A rewired ring coloured by the response to its degrees, beside J and its approximation "
            "against the rewiring probability."
        ),
        controls=[
            slider("q", "Rewiring q", REWIRING, 0.05, text="{:g}"),
            slider("degree", "Mean degree", [4, 6, 10, 20], 10, text="{}"),
        ],
        compute=compute,
    )
