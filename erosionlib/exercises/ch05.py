"""Checks for Chapter 5, The synchrony alignment function."""

import numpy as np

from .._inputs.checks import Array
from ..alignment import synchrony_alignment
from ..networks import Graph, Weight
from .checking import Case, Exercise, Mistake
from .inputs import SLOW_MODE, graphs, laplacian_of, laplacians, long_chain, vector, weight_of


def _alignment(y: Array, L: Array, first: int = 1, power: int = 2) -> float:
    eigenvalues, V = np.linalg.eigh(L)
    return np.sum((V.T @ y)[first:] ** 2 / eigenvalues[first:] ** power) / len(y)


def _largest_lag(G: Graph, budget: float, weight: Weight = None) -> float:
    return np.arctan(np.sqrt(2 * budget / synchrony_alignment(G, weight=weight)))


EXERCISES = [
    Exercise(
        "alignment",
        lambda y, L: _alignment(y, L),
        lambda: [
            *[(vector(len(L)), L) for L in laplacians()],
            Case(vector(40), laplacian_of(long_chain()), note=SLOW_MODE),
        ],
        [
            Mistake(lambda y, L: _alignment(y, L) * len(y), "J is a mean over the nodes, not a total."),
            Mistake(lambda y, L: _alignment(y, L) / 2, "That is 1 − r. The half is not part of J."),
            Mistake(
                lambda y, L: _alignment(y, L, first=0), "Your J is enormous. Which mode must be left out?"
            ),
            Mistake(lambda y, L: _alignment(y, L, power=1), "Check the power of the eigenvalues."),
        ],
    ),
    Exercise(
        "largest_lag",
        lambda G, budget: _largest_lag(G, budget),
        lambda: list(zip(graphs(), (0.002, 0.01, 0.0001, 0.03, 0.005), strict=True)),
        [
            Mistake(
                lambda G, b: _largest_lag(G, b / 2),
                "Look again at the definition of h²: a factor is missing.",
            ),
            Mistake(lambda G, b: np.tan(_largest_lag(G, b)), "Close, but that is the tangent of the lag."),
            Mistake(
                lambda G, b: _largest_lag(G, b, weight_of(G)),
                "Every link should count 1: ignore the weights.",
            ),
        ],
    ),
]
