"""Heun's method, with fixed steps. It also takes noise and a delay."""

import math
from collections.abc import Callable

import numpy as np

from .._inputs.checks import Array, Seed, require_memory
from .._system.progress import tick
from .delay_equation import DelayEquation

MOST_STEPS = 10**8  # about an hour's work on the smallest network

Velocity = Callable[[Array, int], Array]  # of the phases and the number of the step


def count_steps(duration: float, step: float, fastest_decay: float, noisy: bool) -> int:
    """The number of steps, if they are short enough to be stable and few enough to finish."""
    otherwise = "" if noisy else ', or method="adaptive"'
    if min(step, duration) * fastest_decay >= 2:
        raise ValueError(
            f"Heun's method can be unstable with step = {step:g} at this K on this network. "
            f"Use a step below {2 / fastest_decay:.3g}{otherwise}."
        )
    if duration / step > MOST_STEPS:
        raise ValueError(
            f"This would take {duration / step:.2g} Heun steps, too many to finish. "
            f"Use a shorter duration, a longer step{otherwise or ', or a smaller K'}."
        )
    return math.ceil(duration / step * (1 - 1e-12))


def heun(
    velocity: Velocity, phases: Array, duration: float, steps: int, samples: int, noise: float, seed: Seed
) -> tuple[Array, Array]:
    """The times and phases of the samples. The trial step and the true one get the same random kick."""
    step, rng = duration / steps, np.random.default_rng(seed)
    kept = np.linspace(0, steps, min(samples, steps + 1)).round().astype(int)
    history, size = [phases], math.sqrt(2 * noise * step)
    for first, last in zip(kept[:-1].tolist(), kept[1:].tolist(), strict=True):
        for n in range(first, last):
            tick(f"{100 * n // steps}% of the duration")
            slope = velocity(phases, n)
            if noise:
                phases = phases + rng.normal(0, size, len(phases))
            phases = phases + step / 2 * (slope + velocity(phases + step * slope, n + 1))
        history.append(phases)
    return duration * (kept / steps), np.array(history)


def with_history(equation: DelayEquation, step: float, steps: int) -> Velocity:
    """A velocity that remembers the phases it is given, and reads the past off the line between two steps.

    If the delay is shorter than a step, the later of the two is the present.
    """
    whole, part = divmod(equation.delay / step, 1)
    back = int(whole)
    rows = back + 2 if back < steps else 1
    require_memory(
        rows * len(equation.start),
        f"The history of this delay, {rows:,} steps long,",
        'Use a shorter delay, a longer step, or (with no noise) method="adaptive".',
    )
    ring = np.zeros((rows, len(equation.start)))

    def velocity(phases: Array, n: int) -> Array:
        ring[n % rows] = phases
        if n <= back:
            past = equation.start + equation.detuning * (n * step - equation.delay)
        else:
            past = (1 - part) * ring[(n - back) % rows] + part * ring[(n - back - 1) % rows]
        return equation.velocity(phases, equation.signals(past))[0]

    return velocity
