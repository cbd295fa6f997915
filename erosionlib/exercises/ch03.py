"""Checks for Chapter 3, Linearization."""

import numpy as np

from .._inputs.checks import Array
from .checking import Exercise, Mistake
from .inputs import matrices, vector


def _weighted_degree(A: Array, alpha: float) -> Array:
    return -np.sin(alpha) * A.sum(axis=1)


def _linear_velocity(theta: Array, A: Array, omega: Array, K: float, H0: float, slope: float) -> Array:
    d = A.sum(axis=1)
    return omega + K * H0 * d - K * slope * (d * theta - A @ theta)


EXERCISES = [
    Exercise(
        "weighted_degree",
        _weighted_degree,
        lambda: list(zip(matrices(), (0.1, 0.3, -0.5, 0.7, 0.9), strict=True)),
        [
            Mistake(lambda A, a: _weighted_degree(A, -a), "Put x = 0 in sin(x − α), and watch the sign."),
            Mistake(lambda A, a: np.cos(a) * A.sum(axis=1), "You used the slope of H. You need its value."),
            Mistake(lambda A, a: -a * A.sum(axis=1), "Only the phase gaps are small. The lag need not be."),
        ],
    ),
    Exercise(
        "linear_velocity",
        _linear_velocity,
        lambda: [
            (0.1 * vector(len(A)), A, vector(len(A))[::-1], 2.5 - 0.4 * k, -0.3 + 0.2 * k, 0.8 + 0.3 * k)
            for k, A in enumerate(matrices())
        ],
        [
            Mistake(
                lambda t, A, w, K, H0, s: _linear_velocity(t, A, w, K, H0, -s),
                "A node that leads its neighbours should slow down. Check the sign of the Laplacian term.",
            ),
            Mistake(
                lambda t, A, w, K, H0, s: _linear_velocity(t, A, w, K, H0 / K, s),
                "K multiplies the whole coupling function, its constant part too.",
            ),
            Mistake(
                lambda t, A, w, K, H0, s: _linear_velocity(t, A, w, K, 0, s),
                "Something should be left of the coupling when all phases are equal.",
            ),
            Mistake(
                lambda t, A, w, K, H0, s: _linear_velocity(t, A, w, K, H0, 1),
                "The Laplacian term should be weighted by the slope of H.",
            ),
        ],
    ),
]
