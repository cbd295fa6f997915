"""Checks for Chapter 14, Real oscillators."""

import numpy as np

from .._inputs.checks import Array
from .checking import Exercise, Mistake


def _line_loss(R: float, X: float, gap: float) -> float:
    return 2 * R / (R**2 + X**2) * (1 - np.cos(gap))


def _tangent(Z: Array, v: Array) -> tuple[float, float]:
    step = 2 * np.pi / len(v)
    return Z @ v / len(v), Z @ (np.roll(v, -1) - np.roll(v, 1)) / (2 * step * len(v))


def _recordings() -> list[tuple[Array, Array]]:
    """Phase responses and voltages at evenly spaced phases."""
    grids = [2 * np.pi * np.arange(n) / n for n in (16, 40, 75)]
    return [(0.2 - np.sin(t + 0.3 * k), np.exp(np.cos(t - 0.2)) - k) for k, t in enumerate(grids, 1)]


EXERCISES = [
    Exercise(
        "line_loss",
        _line_loss,
        lambda: [(0.03, 0.1, 0.2), (0.5, 0.4, -0.7), (0.0, 0.2, 0.3), (0.01, 0.08, 1.1)],
        [
            Mistake(
                lambda R, X, gap: -_line_loss(R, X, gap), "That is what the ends gain. A loss is positive."
            ),
            Mistake(
                lambda R, X, gap: _line_loss(R, X, gap) * np.hypot(R, X),
                "H is the power for a line of unit strength. Multiply by |Y|.",
            ),
            Mistake(
                lambda R, X, gap: _line_loss(X, R, gap),
                "A line with no resistance loses nothing. Check that tan α is R/X.",
            ),
            Mistake(
                lambda R, X, gap: -2 * (np.sin(gap + np.arctan2(R, X)) - R / np.hypot(R, X)) / np.hypot(R, X),
                "The two ends see opposite gaps, x and −x.",
            ),
        ],
    ),
    Exercise(
        "tangent_from_samples",
        _tangent,
        _recordings,
        [
            Mistake(
                lambda Z, v: (_tangent(Z, v)[0], -_tangent(Z, v)[1]),
                "At a positive gap the neighbour is ahead. Which way does np.roll(v, 1) move the entries?",
            ),
            Mistake(
                lambda Z, v: tuple(len(v) * value for value in _tangent(Z, v)),
                "H is a mean over the cycle, not a sum.",
            ),
            Mistake(
                lambda Z, v: (_tangent(Z, v)[0], _tangent(Z, v)[1] * 2 * np.pi / len(v)),
                "The slope is per radian, and neighbouring samples are 2π/n apart.",
            ),
            Mistake(
                lambda Z, v: (_tangent(Z, v)[0], Z @ (np.roll(v, -1) - v) / (2 * np.pi)),
                "Use the gaps on both sides of zero, one step ahead and one step behind.",
            ),
        ],
    ),
]
