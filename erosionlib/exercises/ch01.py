"""Checks for Chapter 1, Oscillators on a network."""

import numpy as np

from .._inputs.checks import Array
from .checking import Case, Exercise, Function, Mistake
from .inputs import vector
from .rules import NO_LIBRARY


def _order_parameter(theta: Array) -> float:
    return abs(np.exp(1j * theta).mean())


def _coupled(theta: Array) -> Array:
    """the function cos(theta[::-1] - theta) + theta / 2"""
    return np.cos(theta[::-1] - theta) + theta / 2


def _heun_step(f: Function, theta: Array, dt: float) -> Array:
    return theta + dt * (f(theta) + f(theta + dt * f(theta))) / 2


EXERCISES = [
    Exercise(
        "order_parameter",
        _order_parameter,
        lambda: [(vector(size),) for size in (2, 3, 8, 30)] + [(np.array([-9.0, 3.0, 4.0, 16.0]),)],
        [
            Mistake(
                lambda t: abs(np.exp(1j * t).sum()), "Your r can exceed 1. A centre of mass is an average."
            ),
            Mistake(lambda t: np.exp(1j * t).mean(), "That is the complex centre of mass. r is a distance."),
            Mistake(
                lambda t: 1.0, "Each point is at distance 1. Which comes first, the mean or the modulus?"
            ),
            Mistake(lambda t: np.cos(t).mean(), "The real part is only enough if the mean phase is zero."),
            Mistake(lambda t: 1 - _order_parameter(t), "That is the shortfall, not r itself."),
        ],
        rules=[NO_LIBRARY],
    ),
    Exercise(
        "heun_step",
        _heun_step,
        lambda: [
            (np.sin, vector(3), 0.2),
            (_coupled, vector(4), 0.5),
            Case(np.cos, np.array([-4.0, 7.0, 20.0]), 0.1, note="Phases keep their whole turns."),
        ],
        [
            Mistake(
                lambda f, t, dt: t + dt * f(t), "That is only the first guess. Find the velocity there too."
            ),
            Mistake(
                lambda f, t, dt: 2 * _heun_step(f, t, dt) - t, "Average the two velocities; do not add them."
            ),
            Mistake(
                lambda f, t, dt: t + dt * f(t + dt * f(t)), "The velocity at the start should count too."
            ),
            Mistake(lambda f, t, dt: _heun_step(f, t, dt) - t, "Return the new phases, not their change."),
        ],
    ),
]
