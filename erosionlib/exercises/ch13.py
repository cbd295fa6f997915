"""Checks for Chapter 13, Your own network."""

import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Mistake
from .inputs import matrices, vector


def _simple_adjacency(M: Array) -> Array:
    A = ((M != 0) | (M.T != 0)).astype(float)
    np.fill_diagonal(A, 0)
    return A


def _raw_matrices() -> list[tuple[Array, ...]]:
    """Weighted, with loops, with some arcs one way and some both ways, and with both signs."""
    cases: list[tuple[Array, ...]] = [
        (np.array([[-1.0, 0.0, 0.0], [3.0, 0.0, 0.5], [0.0, 2.0, 0.0]]),),
        Case(np.array([[0.0, 1e-15, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]), note="Small is not zero."),
    ]
    for A in matrices():
        M = np.triu(A) * vector(len(A)) + np.diag(np.arange(len(A)) % 2)
        M[0, 1], M[1, 0] = 2.0, -2.0
        cases.append((M,))
    return cases


def _without_diagonal(M: Array) -> Array:
    return M - np.diag(np.diag(M))


def _cut_gap(A: Array, inside: Array) -> float:
    d = A.sum(axis=1)
    return abs((d - d.mean())[inside].sum()) / A[inside][:, ~inside].sum()


def _groups() -> list[tuple[Array, Array]]:
    """Groups with a surplus and groups with a deficit."""
    first_two = [(A, (np.arange(len(A)) < 2) == (k % 2 == 0)) for k, A in enumerate(matrices())]
    return first_two + [(A, np.arange(len(A)) % 3 == 1) for A in matrices()[1:]]


EXERCISES = [
    Exercise(
        "simple_adjacency",
        _simple_adjacency,
        _raw_matrices,
        [
            Mistake(lambda M: (M != 0) | (M.T != 0), "A node that is linked to itself has a loop. Drop it."),
            Mistake(
                lambda M: _without_diagonal(M) != 0, "An arc in one direction should give a link in both."
            ),
            Mistake(lambda M: _without_diagonal(M + M.T), "Every link should count 1, whatever its weight."),
            Mistake(
                lambda M: _without_diagonal(M + M.T) != 0, "Entries of opposite sign can cancel in a sum."
            ),
            Mistake(lambda M: _simple_adjacency(M > 0), "A negative entry is not zero, so it is a link too."),
        ],
    ),
    Exercise(
        "cut_gap",
        _cut_gap,
        _groups,
        [
            Mistake(
                lambda A, S: A[S].sum() / A[S][:, ~S].sum(),
                "The surplus counts each degree relative to the mean degree of the whole network.",
            ),
            Mistake(
                lambda A, S: (A.sum(axis=1) - A.sum() / len(A))[S].sum() / A[S][:, ~S].sum(),
                "A deficit strains the links as much as a surplus does.",
            ),
            Mistake(
                lambda A, S: _cut_gap(A, S) * A[S][:, ~S].sum() / A[S].sum(),
                "Count only the links that leave the group, not those inside it.",
            ),
            Mistake(
                lambda A, S: _cut_gap(A, S) * A[S][:, ~S].sum(),
                "The surplus is shared among the links that leave the group.",
            ),
        ],
    ),
]
