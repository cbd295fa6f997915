"""The coupling function, its tangent, and where the links of a locked network sit."""

import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, choice, slider
from ._examples import EXAMPLES


def compute(alpha: float, network: str) -> p.Data:
    """H and its tangent, and their difference, with a marker for each link in each direction."""

    def tangent(x: np.ndarray) -> np.ndarray:
        return x * np.cos(alpha) - np.sin(alpha)

    G, x = EXAMPLES[network], np.linspace(-1.5, 1.5, 61)
    try:
        phases = el.locked_state(G, el.sakaguchi(alpha)).phases
    except el.NoLockedState:
        gaps, message = np.array([]), "No locked state at this lag: some gaps keep growing."
        reading = "The tangent is still there, but the network no longer sits anywhere on the curve."
    else:
        i, j = el.adjacency(G).nonzero()
        gaps, message = np.unique((phases[j] - phases[i]).round(4)), ""
        error = np.abs(np.sin(gaps - alpha) - tangent(gaps)).max()
        reading = f"The largest gap is {gaps.max():.3f}. At the worst link the tangent is off by {error:.4f}."
    axis = p.axis("phase gap x", -1.5, 1.5)
    return p.view(
        p.plot(
            p.line(x, np.sin(x - alpha), "ink", "sin(x − α)"),
            p.line(x, tangent(x), "theory", "tangent"),
            p.points(gaps, np.sin(gaps - alpha), "exact", "links"),
            x=axis,
            y=p.axis("H(x)", -1.5, 1.5),
            title="The coupling function",
        ),
        p.plot(
            p.hline(0, "theory", dashed=False),
            p.line(x, np.sin(x - alpha) - tangent(x), "ink", "sine − tangent"),
            p.points(gaps, np.sin(gaps - alpha) - tangent(gaps), "exact", "links"),
            x=axis,
            y=p.axis("error", -0.2, 0.4),
            title="What the tangent leaves out",
        ),
        reading=reading,
        message=message,
    )


def explorer() -> Explorer:
    """The small-gap approximation at infinite K."""
    return Explorer(
        title="How good is the tangent?",
        description="The sine, its tangent and their difference, with the gaps of a locked network marked.",
        controls=[
            slider("alpha", "Lag α", np.linspace(0, 0.6, 31), 0.16, text="{:.2f}"),
            choice("network", "Network", ["paw", "karate club", "star", "chain", "ring"], "karate club"),
        ],
        compute=compute,
    )
