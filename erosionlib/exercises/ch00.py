"""Checks for the appendix on linear algebra."""

import numpy as np

from .._checks import Array
from .checking import Exercise, Mistake
from .inputs import matrices, vector


def _without(x: Array, u: Array) -> Array:
    return x - (u @ x) / (u @ u) * u


def _evolve(M: Array, x0: Array, t: float) -> Array:
    eigenvalues, V = np.linalg.eigh(M)
    return V @ (np.exp(eigenvalues * t) * (V.T @ x0))


def _evolve_by_rows(M: Array, x0: Array, t: float) -> Array:
    eigenvalues, V = np.linalg.eigh(M)
    return V.T @ (np.exp(eigenvalues * t) * (V @ x0))


EXERCISES = [
    Exercise(
        "remove_direction",
        _without,
        lambda: [(vector(size), np.arange(1.0, size + 1)) for size in (2, 3, 5, 8)],
        [
            Mistake(lambda x, u: x - (u @ x) * u, "That works only if u has length 1."),
            Mistake(
                lambda x, u: x - (u @ x) / np.linalg.norm(u) * u,
                "u appears twice in the projection. How often have you divided by its length?",
            ),
            Mistake(lambda x, u: x - _without(x, u), "That is the part along u. Return the other part."),
            Mistake(lambda x, u: x - x.mean(), "That works only if all entries of u are equal."),
        ],
    ),
    Exercise(
        "evolve",
        _evolve,
        lambda: [(A - np.diag(2 + vector(len(A))), vector(len(A))[::-1], 0.7) for A in matrices()[:4]],
        [
            Mistake(_evolve_by_rows, "NumPy returns the eigenvectors as columns. Check your transposes."),
            Mistake(
                lambda M, x0, t: np.exp(M * t) @ x0,
                "np.exp acts on each entry of a matrix. Take the exponential of the eigenvalues.",
            ),
            Mistake(
                lambda M, x0, t: _evolve(M, x0, -t), "A negative eigenvalue should make its part shrink."
            ),
            Mistake(
                lambda M, x0, t: np.linalg.eigh(M)[1].T @ _evolve(M, x0, t),
                "Those are the coefficients at time t. Now build the vector from them.",
            ),
        ],
    ),
]
