"""Checks for Chapter 2, A lag that coupling cannot beat."""

import numpy as np

from .._inputs.checks import Array
from ..coupling import sakaguchi
from ..locking import locked_state
from ..networks import Graph
from .checking import Exercise, Mistake
from .inputs import graphs, matrices, vector


def _velocity(theta: Array, A: Array, omega: Array, K: float | Array, alpha: float) -> Array:
    return omega + K * (A * np.sin(theta[None, :] - theta[:, None] - alpha)).sum(axis=1)


def _exponent(G: Graph, alpha_1: float, alpha_2: float) -> float:
    first, second = (locked_state(G, sakaguchi(alpha)).erosion for alpha in (alpha_1, alpha_2))
    return np.log(second / first) / np.log(alpha_2 / alpha_1)


EXERCISES = [
    Exercise(
        "lagged_velocity",
        _velocity,
        lambda: [
            (vector(len(A)), A, vector(len(A))[::-1], K, alpha)
            for A, K, alpha in zip(
                matrices(), (1.5, 2.0, 0.5, 3.0, 0.8), (0.3, -0.2, 1.0, 0.1, 0.6), strict=True
            )
        ],
        [
            Mistake(
                lambda t, A, w, K, a: _velocity(t, A, w, K, -a), "A positive lag should slow equal phases."
            ),
            Mistake(
                lambda t, A, w, K, a: _velocity(-t, A, w, K, a),
                "Your gaps run the wrong way. Which index is the node, and which is its neighbour?",
            ),
            Mistake(lambda t, A, w, K, a: _velocity(t, A, w, K / len(t), a), "This model adds the pulls up."),
            Mistake(lambda t, A, w, K, a: _velocity(t, A * 0 + 1, w, K, a), "Only linked nodes should pull."),
        ],
    ),
    Exercise(
        "lag_exponent",
        _exponent,
        lambda: [
            (G, *lags)
            for G, lags in zip(
                graphs(), [(0.05, 0.2), (0.1, 0.3), (0.25, 0.1), (0.1, 0.15), (0.05, 0.1)], strict=True
            )
        ],
        [
            Mistake(lambda G, a, b: 2 * _exponent(G, a, b), "The second lag need not be twice the first."),
            Mistake(lambda G, a, b: (b / a) ** (_exponent(G, a, b) - 1), "An exponent needs logarithms."),
            Mistake(lambda G, a, b: -_exponent(G, a, b), "Take both ratios the same way up."),
            Mistake(
                lambda G, a, b: (b / a) ** _exponent(G, a, b), "That is the ratio. Now find its exponent."
            ),
        ],
    ),
]
