"""Checks for Chapter 7, The star."""

import numpy as np

from ..closed_forms import bipartite_alignment, star_alignment, star_erosion
from .checking import Exercise, Mistake

EXERCISES = [
    Exercise(
        "star_erosion",
        star_erosion,
        lambda: [(3, 0.2), (7, 0.1), (7, 0.8), (40, 0.5)],
        [
            Mistake(lambda N, a: 1 - star_erosion(N, a), "That is r. The erosion is what r falls short by."),
            Mistake(
                lambda N, a: np.tan(a) ** 2 / 2 * star_alignment(N), "That is the linear theory. Be exact."
            ),
            Mistake(
                lambda N, a: 1 - abs(N - 1 + np.exp(1j * (1 - 2 / N) * np.tan(a))) / N,
                "The exact formula gives tan x, not x.",
            ),
            Mistake(lambda N, a: star_erosion(N + 1, a), "N counts the hub too."),
            Mistake(
                lambda N, a: 1 - N * (1 - star_erosion(N, a)), "Your r exceeds 1. It should be an average."
            ),
        ],
    ),
    Exercise(
        "bipartite_alignment",
        bipartite_alignment,
        lambda: [(1, 6), (2, 3), (5, 2), (4, 4), (3, 17)],
        [
            Mistake(
                lambda p, q: bipartite_alignment(p, q) * (p + q), "J is a mean over the nodes, not a total."
            ),
            Mistake(lambda p, q: bipartite_alignment(p, q) * p * q * (p + q), "A mode must have length 1."),
            Mistake(lambda p, q: bipartite_alignment(p, q) / 2, "The half belongs to h², not to J."),
            Mistake(
                lambda p, q: bipartite_alignment(p, q) * (p + q) ** 2,
                "That is the variance of the degrees. Where does the eigenvalue come in?",
            ),
        ],
    ),
]
