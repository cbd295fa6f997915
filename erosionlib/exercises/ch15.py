"""Checks for Chapter 15, Delay and noise."""

import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Mistake
from .inputs import SLOW_MODE, laplacian_of, laplacians, long_chain, vector
from .rules import NO_LIBRARY


def _noise_share(L: Array, D: float, K: float, alpha: float) -> float:
    return D * np.sum(1 / np.linalg.eigvalsh(L)[1:]) / (2 * len(L) * K * np.cos(alpha))


def _noisy_networks() -> list:
    settings = [(0.8, 1.0, 0.0), (0.01, 10.0, 0.3), (0.2, 4.0, -0.5), (0.05, 0.7, 0.1), (1.5, 30.0, 0.2)]
    cases = [(L, *setting) for L, setting in zip(laplacians(), settings, strict=True)]
    return [*cases, Case(laplacian_of(long_chain()), 0.02, 5.0, 0.4, note=SLOW_MODE)]


def _slope(theta: Array, u: Array) -> float:
    return -np.angle(np.exp(1j * (theta - theta[0]))) @ u / (u @ u)


def _measurements() -> list:
    """Phases that follow u roughly, centred at several places on the circle."""
    cases: list = [(np.array([1.0, 1.0, 1.0, 1.5]), np.array([0.25, 0.25, 0.25, -0.75]))]
    for L, slope, centre in zip(laplacians()[1:], (0.6, -0.3, 0.4, 0.15), (0.0, 3.1, 6.2, 0.1), strict=True):
        u = np.linalg.solve(L + 1, L.diagonal() - L.diagonal().mean())
        theta = (centre - slope * u + 0.013 * vector(len(u))) % (2 * np.pi)
        note = "This cluster straddles the jump from 2π to 0." if np.ptp(theta) > np.pi else ""
        cases.append(Case(theta, u, note=note))
    return cases


EXERCISES = [
    Exercise(
        "noise_share",
        _noise_share,
        _noisy_networks,
        [
            Mistake(
                lambda L, D, K, alpha: _noise_share(L @ L, D, K, alpha),
                "Unequal frequencies give 1/λ². Noise gives each mode a variance in proportion to 1/λ.",
            ),
            Mistake(lambda L, D, K, alpha: _noise_share(L, D, K, 0), "The springs have the slope cos α."),
            Mistake(
                lambda L, D, K, alpha: _noise_share(L, D, K**2, alpha), "The noise's share falls only as 1/K."
            ),
            Mistake(
                lambda L, D, K, alpha: _noise_share(L, 2 * D, K, alpha),
                "The shortfall is half the variance of the phases.",
            ),
        ],
        rules=[NO_LIBRARY],
    ),
    Exercise(
        "lag_from_phases",
        lambda theta, u: np.arctan(_slope(theta, u)),
        _measurements,
        [
            Mistake(_slope, "That is tan α."),
            Mistake(lambda theta, u: -np.arctan(_slope(theta, u)), "With a positive lag, a large u trails."),
            Mistake(
                lambda theta, u: np.arctan(-theta @ u / (u @ u)),
                "Phases just below 2π are close to those just above 0. Measure from the mean direction.",
            ),
            Mistake(
                lambda theta, u: np.arctan(-np.angle(np.exp(1j * theta)) @ u / (u @ u)),
                "That only moves the jump to π, and a cluster may lie there. Turn the cluster to zero first.",
            ),
        ],
        rules=[NO_LIBRARY],
    ),
]
