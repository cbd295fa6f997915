"""Checks for Chapter 4, The Laplacian and its pseudoinverse."""

import networkx as nx
import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Mistake
from .inputs import SLOW_MODE, graphs, laplacian_of, laplacians, long_chain, vector
from .rules import EIGENVECTORS, INVERSES, NO_LIBRARY, Rule


def _eigenvalues(G: nx.Graph, weight: str | None = None) -> Array:
    A = nx.to_numpy_array(G, weight=weight)
    return np.linalg.eigvalsh(np.diag(A.sum(axis=1)) - A)


def _against_cut_offs() -> list[Case]:
    """Powers of two keep the row sums exactly zero."""
    paw = laplacians()[0]
    leaf = np.outer([1, 0, 0, -1], [1, 0, 0, -1])
    note = "so a true eigenvalue is tiny. Leave out the zero mode by its position, not by its size."
    return [
        Case(laplacian_of(long_chain()), note=SLOW_MODE),
        Case(paw - (1 - 2.0**-20) * leaf, note=f"The paw's leaf hangs by a very weak link here, {note}"),
        Case(2.0**-60 * paw, note=f"Every link of the paw is very weak here, {note}"),
    ]


def _from_modes(L: Array, first: int = 1) -> Array:
    eigenvalues, V = np.linalg.eigh(L)
    return (V[:, first:] / eigenvalues[first:]) @ V[:, first:].T


def _from_rows(L: Array) -> Array:
    eigenvalues, V = np.linalg.eigh(L)
    return (V[1:].T / eigenvalues[1:]) @ V[1:]


EXERCISES = [
    Exercise(
        "spectral_gap",
        lambda G: _eigenvalues(G)[1],
        lambda: [*[(G,) for G in graphs()], Case(long_chain(), note=SLOW_MODE)],
        [
            Mistake(lambda G: _eigenvalues(G, "weight")[1], "The karate club's weights have crept in."),
            Mistake(lambda G: 0.0, "That is the eigenvalue of the constant mode."),
            Mistake(lambda G: _eigenvalues(G)[2], "NumPy counts from 0."),
            Mistake(
                lambda G: np.linalg.eigvalsh(nx.to_numpy_array(G, weight=None))[1],
                "Use L, not the adjacency matrix.",
            ),
        ],
        rules=[NO_LIBRARY],
    ),
    Exercise(
        "pseudoinverse",
        lambda L: _from_modes(L),
        lambda: [*[(L,) for L in laplacians()], *_against_cut_offs()],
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
        rules=[
            Rule(
                "numpy.pinv scipy.pinv* numpy.lstsq scipy.lstsq",
                "pinv and lstsq use a cut-off. Sum over the modes.",
            ),
            NO_LIBRARY,
            Rule(EIGENVECTORS, "Build the matrix from the eigenvectors of L.", needed=True),
        ],
    ),
    Exercise(
        "apply_pseudoinverse",
        lambda L, y: np.linalg.solve(L + 1 / len(L), y - y.mean()),
        lambda: [(L, vector(len(L))) for L in laplacians()],
        [
            Mistake(
                lambda L, y: _from_modes(L) @ y + y.mean(), "Your result should have mean zero. What is P y?"
            ),
            Mistake(lambda L, y: np.linalg.solve(L + 1, y) - y.mean(), "The entries of P are not 1."),
        ],
        rules=[
            NO_LIBRARY,
            Rule(
                f"{EIGENVECTORS} {INVERSES}",
                "One call to np.linalg.solve is enough: no eigenvectors, no inverse.",
            ),
        ],
    ),
]
