"""The time average of 1 − r where the oscillators do not lock."""

import math
import warnings

import numpy as np

from ._checks import Array, Seed
from .model import Model
from .solvers import Solver

STEPS_PER_SAMPLE = 10
BLOCKS = 8  # the window is cut into this many blocks, whose means give the standard error
LONGEST_TRANSIENT = 200_000  # steps


def time_average(model: Model, K: Array, omega: Array, tolerance: float, seed: Seed) -> tuple[Array, Array]:
    """The mean of 1 − r and its standard error at each K, by Heun's method on all K at once.

    Each run starts near equal phases and drops a transient of 8 relaxation times. It then averages over
    as long again, and doubles that window up to three times until the relative error is below `tolerance`.
    """
    # Time is rescaled by 1/K for K > 1, which makes infinite K a case like any other.
    strength, detuning = np.minimum(K, 1), np.outer(omega - omega.mean(), 1 / np.maximum(K, 1))
    step, transient = _schedule(model, strength, detuning)
    strength, detuning = (step * strength).astype(np.float32), step * detuning
    detuning += strength * model.constant_pull[:, None]
    matrices = [W.astype(np.complex64) for W in model.harmonic_matrices]

    # A small nudge, so that symmetry cannot hold the run on an unstable state.
    nudge = np.random.default_rng(seed).uniform(-0.05, 0.05, (len(omega), 1))
    phases, running = np.repeat(nudge, len(K), axis=1), np.arange(len(K))
    history: list[list[float]] = [[] for _ in K]
    mean, error = np.zeros(len(K)), np.zeros(len(K))
    while len(running):
        phases = _advance(phases, detuning[:, running], strength[running], matrices)
        values = 1 - np.abs(np.exp(1j * phases).mean(axis=0))
        going = np.ones(len(running), dtype=bool)
        for column, run in enumerate(running):
            history[run].append(values[column])
            window = len(history[run]) / transient[run] - 1
            if window in (1, 2, 4, 8):
                blocks = np.reshape(history[run][transient[run] :], (BLOCKS, -1)).mean(axis=1)
                mean[run], error[run] = blocks.mean(), blocks.std(ddof=1) / math.sqrt(BLOCKS)
                going[column] = window < 8 and error[run] > tolerance * mean[run]
        phases, running = phases[:, going], running[going]
    return mean, error


def _schedule(model: Model, strength: Array, detuning: Array) -> tuple[Array, Array]:
    """The step of each run, and the number of samples in its transient."""
    gap = -Solver(model.network).leading_eigenvalue(-model.laplacian(model.slopes_at_zero)).real
    link, spread = strength * model.bound(1).mean(), detuning.std(axis=0)
    # The step must be stable at the largest hub, and must resolve one oscillator slipping past another.
    rate = np.maximum(strength * model.stiffness / 1.5, 8 * link + 2 * np.ptp(detuning, axis=0))
    step = 1 / np.where(rate > 0, rate, 1)
    with np.errstate(divide="ignore"):
        slip = np.where(rate > 0, 10 / (link + spread), 1)
        relaxation = np.maximum(1 / (strength * gap), slip)
    # Very weak coupling builds nothing that could relax: the phases simply drift apart.
    free = strength * model.total(model.bound(1)).mean() <= spread / 2
    steps = 8 * np.where(free, slip, relaxation) / step
    if steps.max() > LONGEST_TRANSIENT:
        warnings.warn(
            f"This network needs {steps.max():.2g} steps to relax, and the time average waits for only "
            f"{LONGEST_TRANSIENT:,}. Check the points that are not locked with a longer run of simulate.",
            stacklevel=4,
        )
    blocks = np.ceil(np.minimum(steps, LONGEST_TRANSIENT) / (STEPS_PER_SAMPLE * BLOCKS))
    return step, BLOCKS * blocks.astype(int)


def _advance(phases: Array, detuning: Array, strength: Array, matrices: list) -> Array:
    """Take the steps between two samples. Each column is a run, and the step is already in its rates.

    The pull is that of `Model.pull`, but in single precision: sines are then several times faster,
    and their rounding is far below the statistical error of the average.
    """
    z = np.empty(phases.shape, dtype=np.complex64)

    def change(at: Array) -> Array:
        angle = at.astype(np.float32)
        z.real, z.imag = np.cos(angle), np.sin(angle)
        power, total = z, detuning
        for k, W in enumerate(matrices):
            power = power * z if k else z
            total = total + strength * (power.conj() * (W @ power)).imag
        return total

    for _ in range(STEPS_PER_SAMPLE):
        first = change(phases)
        phases = phases + (first + change(phases + first)) / 2
    return phases - 2 * np.pi * np.rint(phases / (2 * np.pi))
