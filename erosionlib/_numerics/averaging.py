"""The time average of 1 − r where the oscillators do not lock.

All values of K are integrated together, one in each column of an array. Time is rescaled by 1/K for K > 1,
which makes infinite K a case like any other. Single precision makes the sines several times faster, and
its rounding is far below the statistical error of an average.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import scipy
from numpy.polynomial import Chebyshev

from .._inputs.checks import Array, Seed
from .._inputs.warnings import warn
from .._system.progress import tick
from .eigenvalues import rightmost
from .model import Model
from .settling import settle
from .solvers import Solver

STEPS_PER_SAMPLE = 5  # at least; more are taken while some oscillators move fast
LARGEST_MOVE = 0.6  # radians by which one oscillator may gain on another in a step
BLOCKS = 8  # the window is cut into this many blocks, whose means give the standard error
WINDOWS = (2, 4, 8, 16, 32)  # the lengths to try, in transients
LONGEST_TRANSIENT = 8_000  # samples


def time_average(model: Model, K: Array, omega: Array, tolerance: float, seed: Seed) -> tuple[Array, Array]:
    """The mean of 1 − r and its standard error at each K.

    Each run starts near equal phases and drops a transient of 8 relaxation times. It averages over a window
    twice as long, and doubles that up to four times, until the relative error is below `tolerance` and the
    window holds two slips. A longer window also drops a longer transient.

    The error is 0 if the run came to rest on a stable state, and infinite if it was still changing.
    """
    return deque(running_average(model, K, omega, tolerance, seed), maxlen=1)[0]


def running_average(
    model: Model, K: Array, omega: Array, tolerance: float, seed: Seed
) -> Iterator[tuple[Array, Array]]:
    """`time_average` a few steps at a time, so that it can be paused. Unfinished entries are NaN."""
    strength, detuning = np.minimum(K, 1), np.outer(omega - omega.mean(), 1 / np.maximum(K, 1))
    interval, transient = _schedule(model, strength, detuning)
    # From here on, the unit of time in each column is the interval between its samples.
    strength, detuning = interval * strength, interval * detuning
    detuning += strength * model.constant_pull[:, None]
    matrices = [W.astype(np.complex64) for W in model.harmonic_matrices]

    nudge = nudged_phases(len(omega), seed)[:, None]
    phases, running = np.repeat(nudge, len(K), axis=1), np.arange(len(K))
    speed = np.ptp(detuning + strength * model.pull(nudge[:, 0])[:, None], axis=0).max()
    runs = [_Run(samples, tolerance) for samples in transient]
    mean, error = np.full(len(K), np.nan), np.full(len(K), np.nan)
    while len(running):
        velocity = _velocity(detuning[:, running], strength[running], matrices)
        steps = max(STEPS_PER_SAMPLE, math.ceil(speed * model.sharpness / LARGEST_MOVE))
        phases, speed = _advance(phases, velocity, steps, strength[running].max() * model.stiffness)
        angle = _wrapped(phases)
        values = 1 - np.hypot(
            np.cos(angle).mean(axis=0, dtype=float), np.sin(angle).mean(axis=0, dtype=float)
        )
        for column, k in enumerate(running):
            mean[k], error[k] = runs[k].record(values[column], phases[:, column])
            if K[k] and not np.isnan(mean[k]):
                mean[k], error[k] = _confirmed(
                    runs[k], model, (omega - omega.mean()) / K[k], phases[:, column]
                )
                if np.isinf(error[k]):
                    warn(
                        f"At K = {K[k]:g} the run had not locked, nor slipped often enough to average, "
                        "so its error is given as infinite. Use a longer run of simulate."
                    )
        tick(f"averaging over time at {len(running)} of {len(K)} values of K")
        going = np.isnan(mean[running])
        phases, running = phases[:, going], running[going]
        yield mean, error


def nudged_phases(N: int, seed: Seed) -> Array:
    """Nearly equal phases. From exactly equal ones, symmetry could hold a run on an unstable state."""
    return np.random.default_rng(seed).uniform(-0.05, 0.05, N)


class _Run:
    """The samples at one K, and the rule that says when there are enough."""

    def __init__(self, transient: int, tolerance: float) -> None:
        self.tolerance = tolerance
        self.values: list[float] = []
        self.starts = [transient * max(1, window // 4) for window in WINDOWS]
        self.ends = [start + transient * window for start, window in zip(self.starts, WINDOWS, strict=True)]
        self.phases_at: dict[int, Array] = {}

    def record(self, value: float, phases: Array) -> tuple[float, float]:
        """Add a sample. Return the mean and its error if that ends the run, and otherwise NaN."""
        self.values.append(value)
        if (now := len(self.values)) in self.starts:
            self.phases_at[now] = phases.copy()
        if now in self.ends:
            start = self.starts[self.ends.index(now)]
            self.window = np.reshape(self.values[start:], (BLOCKS, -1))
            mean, error = mean_and_error(self.window.mean(axis=1))
            # Just past the loss of lock, slips are rare, and the calm between them looks like convergence.
            self.turns = np.ptp(phases - self.phases_at[start]) / (2 * np.pi)
            at_rest = self.turns < 1e-4
            if now == self.ends[-1] or (error <= self.tolerance * mean and (self.turns >= 2 or at_rest)):
                return mean, error
        return math.nan, math.nan

    def is_steady(self) -> bool:
        """Whether the window holds two slips, or an oscillation that neither grows nor fades."""
        swings, means = self.window.std(axis=1), self.window.mean(axis=1)
        return self.turns >= 2 or swings.min() > max(0.9 * swings.max(), np.ptp(means), 1e-5)


def _confirmed(run: _Run, model: Model, drive: Array, phases: Array) -> tuple[float, float]:
    """The result of a finished run. One that was calm is continued, to see what it was about to do."""
    mean, error = mean_and_error(run.window.mean(axis=1))
    outcome = settle(model, drive, phases, turns=0 if run.is_steady() else 30)
    if outcome.locked is not None:
        return outcome.locked, 0.0
    if run.is_steady():
        return mean, error
    if outcome.turns < BLOCKS:
        return mean, math.inf
    area = scipy.integrate.cumulative_trapezoid(outcome.values, outcome.times, initial=0)
    edges = np.linspace(0.2, 1, BLOCKS + 1) * outcome.times[-1]
    mean, error = mean_and_error(np.diff(np.interp(edges, outcome.times, area)) / np.diff(edges))
    return mean, max(error, 1e-3 * mean)  # the trapezoid rule, on the method's own steps, is no better


def mean_and_error(blocks: Array) -> tuple[float, float]:
    """From the means of the blocks. Single precision knows no better than 1e-7."""
    return blocks.mean(), max(blocks.std(ddof=1) / math.sqrt(BLOCKS), 1e-7)


def _schedule(model: Model, strength: Array, detuning: Array) -> tuple[Array, Array]:
    """The time between the samples of each run, and the number of samples in its transient."""
    gap = -rightmost(Solver(model.network), -model.laplacian(model.slopes_at_zero), rtol=0.1).real
    link, node = strength * model.bound(1).mean(), strength * model.total(model.bound(1)).mean()
    spread = detuning.std(axis=0)
    # A step must resolve the response of a typical node, and one free oscillator passing another.
    rate = np.maximum(8 * link, 2 * node) + 2 * np.ptp(detuning, axis=0)
    interval = STEPS_PER_SAMPLE / np.where(rate > 0, rate, 1)
    with np.errstate(divide="ignore"):
        slip = np.where(rate > 0, 5 / (link + spread), 1)
        relaxation = np.maximum(1 / (strength * gap), slip)
    # Very weak coupling builds nothing that could relax: the phases simply drift apart.
    samples = 8 * np.where(node <= spread / 2, slip, relaxation) / interval
    if samples.max() > LONGEST_TRANSIENT:
        warn(
            f"This network needs {samples.max() / LONGEST_TRANSIENT:.2g} times as long to relax as the time "
            "average waits. Check the points that are not locked with a longer run of simulate."
        )
    return interval, BLOCKS * np.ceil(np.minimum(samples, LONGEST_TRANSIENT) / BLOCKS).astype(int)


def _wrapped(phases: Array) -> Array:
    return (phases - 2 * np.pi * np.rint(phases / (2 * np.pi))).astype(np.float32)


def _velocity(detuning: Array, strength: Array, matrices: list) -> Callable[[Array], Array]:
    """The right-hand side, as in `Model.pull`, for columns of phases in single precision."""
    detuning, strength = detuning.astype(np.float32, order="C"), strength.astype(np.float32)
    z = np.empty(detuning.shape, dtype=np.complex64)

    def velocity(phases: Array) -> Array:
        z.real, z.imag = np.cos(phases), np.sin(phases)
        power, total = z, detuning
        for k, W in enumerate(matrices):
            power = power * z if k else z
            total = total + strength * (power.conj() * (W @ power)).imag
        return total

    return velocity


def _advance(
    phases: Array, velocity: Callable[[Array], Array], steps: int, stiffness: float
) -> tuple[Array, float]:
    """Move on by one unit of time. Also return the greatest speed of one oscillator relative to another.

    Heun's method would need a step short enough for the largest hub. The Runge–Kutta–Chebyshev method
    is of second order too, but with s stages it is stable for steps up to 0.65 (s² − 1) / stiffness.
    """
    first_weight, weights = _chebyshev_weights(max(2, math.ceil(math.sqrt(1 + stiffness / steps / 0.65))))
    start = np.ascontiguousarray(_wrapped(phases))
    angle = start
    for _ in range(steps):
        slope = velocity(angle) / steps
        before, move = 0 * slope, first_weight * slope
        for a, b, c, d in weights:
            before, move = move, a * move + b * before + c / steps * velocity(angle + move) + d * slope
        angle = angle + move
    return phases + (angle - start), steps * float(np.ptp(move, axis=0).max())


@cache
def _chebyshev_weights(stages: int) -> tuple[float, list[tuple[float, ...]]]:
    """The recurrence of Sommeijer, Shampine and Verwer's RKC method, with their damping of 2/13."""
    T, w0 = [Chebyshev.basis(j) for j in range(stages + 1)], 1 + 2 / 13 / stages**2
    w1 = T[-1].deriv()(w0) / T[-1].deriv(2)(w0)
    b = [T[max(j, 2)].deriv(2)(w0) / T[max(j, 2)].deriv()(w0) ** 2 for j in range(stages + 1)]
    rows = []
    for j in range(2, stages + 1):
        ratio = 2 * b[j] / b[j - 1]
        row = (ratio * w0, -b[j] / b[j - 2], ratio * w1, ratio * w1 * (b[j - 1] * T[j - 1](w0) - 1))
        rows.append(tuple(map(float, row)))
    return float(b[1] * w1), rows
