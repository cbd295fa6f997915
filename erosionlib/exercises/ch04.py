"""Checks for Chapter 4, The Laplacian and its pseudoinverse."""

import numpy as np

from .._checks import Array
from ..laplacian import spectral_gap, spectrum
from ..networks import adjacency
from .checking import Exercise, Mistake
from .inputs import graphs, laplacians, vector, weight_of


def _from_modes(L: Array, first: int = 1) -> Array:
    eigenvalues, V = np.linalg.eigh(L)
    return (V[:, first:] / eigenvalues[first:]) @ V[:, first:].T


def _from_rows(L: Array) -> Array:
    eigenvalues, V = np.linalg.eigh(L)
    return (V[1:].T / eigenvalues[1:]) @ V[1:]


EXERCISES = [
    Exercise(
        "spectral_gap",
        lambda G: spectral_gap(G),
        lambda: [(G,) for G in graphs()],
        [
            Mistake(
                lambda G: spectral_gap(G, weight=weight_of(G)), "The karate club's weights have crept in."
            ),
            Mistake(lambda G: 0.0, "That is the eigenvalue of the constant mode."),
            Mistake(lambda G: spectrum(G)[0][2], "NumPy counts from 0."),
            Mistake(
                lambda G: np.linalg.eigvalsh(adjacency(G).toarray())[1], "Use L, not the adjacency matrix."
            ),
        ],
    ),
    Exercise(
        "pseudoinverse",
        lambda L: _from_modes(L),
        lambda: [(L,) for L in laplacians()],
        [
            Mistake(
                lambda L: _from_modes(L, first=0), "You have divided by zero, or nearly. Which mode is that?"
            ),
            Mistake(lambda L: L, "You have rebuilt L. What should undo a multiplication by an eigenvalue?"),
            Mistake(_from_rows, "eigh returns the modes as columns, not rows."),
            Mistake(
                lambda L: _from_modes(L, first=2), "You have left out one mode too many. NumPy counts from 0."
            ),
        ],
    ),
    Exercise(
        "apply_pseudoinverse",
        lambda L, y: _from_modes(L) @ y,
        lambda: [(L, vector(len(L))) for L in laplacians()],
        [
            Mistake(
                lambda L, y: _from_modes(L) @ y + y.mean(), "Your result should have mean zero. What is P y?"
            ),
            Mistake(lambda L, y: np.linalg.solve(L + 1, y) - y.mean(), "The entries of P are not 1."),
        ],
    ),
]
