"""Checks for the appendix on linear algebra."""

import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Mistake
from .inputs import matrices, vector
from .rules import EIGENVECTORS, Rule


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
        lambda: [
            *[(vector(size), np.arange(1.0, size + 1)) for size in (2, 3, 5, 8)],
            (vector(3), np.array([0.0, -2.0, 1.0])),
            Case(vector(4), np.array([1e-9, 0, -2e-9, 2e-9]), note="Only the direction of u should matter."),
        ],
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
        lambda: [
            (np.array([[-1.0, 2.0], [2.0, 2.0]]), np.array([1.0, 0.0]), 0.5),
            (np.array([[-1.0, 1.0], [1.0, -1.0]]), np.array([3.0, 1.0]), 2.0),
            *[
                (A - np.diag(2 + vector(len(A))), vector(len(A))[::-1], t)
                for A, t in zip(matrices()[:4], (0.7, 0.2, 1.5, 0.0), strict=True)
            ],
        ],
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
        rules=[
            Rule(EIGENVECTORS, "Split x0 over the eigenvectors of M, and let each part evolve.", needed=True)
        ],
    ),
]
