"""Checks for Chapter 12, Undoing erosion."""

from typing import Any

import networkx as nx
import numpy as np
import scipy

from .._inputs.checks import Array
from ..laplacian import pseudoinverse
from ..networks import degrees
from .checking import Case, Exercise, Mistake
from .inputs import graphs
from .rules import EIGENVECTORS, INVERSES, SOLVERS, Rule


def _node_lags(d: Array, mean: float) -> Array:
    return np.arcsin(scipy.optimize.brentq(lambda C: np.arcsin(C / d).mean() - mean, -d.min(), d.min()) / d)


def _new_response(
    P: Array, d: Array, i: int, j: int, sign: float, *, new_d: bool = True, signed: bool = True
) -> Array:
    z = P @ d + sign * (P[:, i] + P[:, j]) if new_d else P @ d
    Pb = P[:, i] - P[:, j]
    return z - sign * (z[i] - z[j]) / (1 + (sign if signed else 1) * (Pb[i] - Pb[j])) * Pb


def _alignment_after(L_dagger: Array, d: Array, i: int, j: int, sign: float) -> float:
    return float(np.mean(_new_response(L_dagger, d, i, j, sign) ** 2))


def _single_changes() -> list[tuple[Any, ...]]:
    paw, _, chain, _, karate = (nx.convert_node_labels_to_integers(G) for G in graphs())
    changes = [(paw, 1, 3), (paw, 0, 1), (chain, 4, 0), (karate, 2, 16), (karate, 23, 32)]
    return [(pseudoinverse(G), degrees(G), i, j, -1 if G.has_edge(i, j) else 1) for G, i, j in changes]


EXERCISES = [
    Exercise(
        "node_lags",
        _node_lags,
        lambda: [
            *[(degrees(G), mean) for G, mean in zip(graphs(), [0.6, 1.0, -0.4, 0.1, 0.3], strict=True)],
            Case(
                np.array([4.0, 3.0, 3.0, 2.0, 2.0]),
                0.8,
                note="How large can C be before a lag fails to exist?",
            ),
            Case(degrees(graphs()[0]), 0.72, note="The leaf's lag is close to π/2 here."),
        ],
        [
            Mistake(
                lambda d, mean: mean / d / np.mean(1 / d),
                "That is the rule for small lags. The degree multiplies the sine of the lag, not the lag.",
            ),
            Mistake(lambda d, mean: np.arcsin(mean / d), "C is not the mean lag. You have to solve for it."),
            Mistake(
                lambda d, mean: np.sin(_node_lags(d, mean)),
                "Those are the sines of the lags. One step is left.",
            ),
            Mistake(
                lambda d, mean: np.arcsin(np.sin(mean) / d / np.mean(1 / d)),
                "You have fixed the mean of the sines. It is the mean of the lags that is given.",
            ),
        ],
    ),
    Exercise(
        "alignment_after",
        _alignment_after,
        _single_changes,
        [
            Mistake(
                lambda *change: np.mean(_new_response(*change, new_d=False) ** 2),
                "You have updated L. What else does a link change?",
            ),
            Mistake(
                lambda P, d, i, j, e: np.mean((P @ d + e * (P[:, i] + P[:, j])) ** 2),
                "You have updated the degrees, but the link changes L too.",
            ),
            Mistake(
                lambda *change: np.sum(_new_response(*change) ** 2), "J is a mean over the nodes, not a sum."
            ),
            Mistake(
                lambda *change: _alignment_after(*change) / 2,
                "The factor 1/2 belongs to 1 − r, not to J.",
            ),
            Mistake(
                lambda *change: np.mean(_new_response(*change, signed=False) ** 2),
                "Adding a link works. Check the denominator for a removal.",
            ),
            Mistake(
                lambda P, d, i, j, e: _alignment_after(P, d, i, j, 1),
                "Adding a link works. Check where the sign enters when one is removed.",
            ),
        ],
        rules=[
            Rule(
                f"erosionlib.* {EIGENVECTORS} {INVERSES} {SOLVERS}",
                "Solve nothing and invert nothing: the columns i and j of the old pseudoinverse are enough.",
            )
        ],
    ),
]
