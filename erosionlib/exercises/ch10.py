"""Checks for Chapter 10, Small worlds."""

import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Mistake
from .inputs import SLOW_MODE, laplacian_of, laplacians, long_chain, matrices


def _equal_shares(L: Array) -> float:
    return np.sum(np.linalg.eigvalsh(L)[1:] ** -2) / len(L) * L.diagonal().var()


def _spectrum_moments(d: Array) -> tuple[float, float]:
    return d.mean(), d.var() + d.mean()


EXERCISES = [
    Exercise(
        "equal_shares",
        _equal_shares,
        lambda: [*[(L,) for L in laplacians()], Case(laplacian_of(long_chain()), note=SLOW_MODE)],
        [
            Mistake(
                lambda L: _equal_shares(L) * len(L), "You have a sum over the modes. A factor is missing."
            ),
            Mistake(
                lambda L: _equal_shares(L) * len(L) / (len(L) - 1),
                "Nearly. Both averages in this formula divide by N, not by N − 1.",
            ),
            Mistake(
                lambda L: np.sum(np.linalg.eigvalsh(L) ** -2) / len(L) * L.diagonal().var(),
                "Your estimate is enormous. Which eigenvalue must be left out?",
            ),
            Mistake(
                lambda L: _equal_shares(L) / L.diagonal().std(),
                "J is quadratic in the degrees. Check the power of their spread.",
            ),
            Mistake(
                lambda L: np.sum(1 / np.linalg.eigvalsh(L)[1:]) / len(L) * L.diagonal().var(),
                "Check the power of the eigenvalues.",
            ),
        ],
    ),
    Exercise(
        "spectrum_moments",
        _spectrum_moments,
        lambda: [(A.sum(axis=1),) for A in matrices()],
        [
            Mistake(
                lambda d: (d.mean(), d.var()), "The entries of L off the diagonal spread the spectrum too."
            ),
            Mistake(
                lambda d: (d.mean(), np.mean(d**2) + d.mean()),
                "That is the mean square of the eigenvalues. One step remains.",
            ),
        ],
    ),
]
