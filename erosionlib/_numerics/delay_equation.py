"""The equations with a delay, and an adaptive method for them.

Each step is a polynomial in time that obeys the equations at six Radau points, and is kept as the history
that later steps read. A step longer than the delay also reads itself, so a short delay forces no short steps.
A node feels only its own phase without delay. So Newton's method is one division for each node, and the
quick response of a hub does not limit the step.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from scipy.linalg import lu_factor, lu_solve

from .._inputs.checks import Array, require_memory
from .model import Model

STAGES = 6
MOST_ITERATIONS = 20
FEW_NODES = 64  # up to here, a stiff step that reads itself is solved as one dense system
POWERS = np.arange(STAGES + 1)
POINTS = np.append(((Legendre.basis(STAGES) - Legendre.basis(STAGES - 1)).roots().real[:-1] + 1) / 2, 1)
# From the velocities at the points to the coefficients of x, x², … in the phases, for a step of length 1.
INTEGRAL = np.linalg.inv(POINTS[:, None] ** POWERS[:-1]) / POWERS[1:, None]
TO_POINTS = POINTS[:, None] ** POWERS[1:] @ INTEGRAL
RATES, MODES = np.linalg.eig(TO_POINTS)
FROM_MODES = np.linalg.inv(MODES)
# The largest error within such a step, if its velocity is wrong by 1 at the start and right at the points.
ERROR = np.abs(Polynomial.fromroots(POINTS).integ()(POINTS)).max() / POINTS.prod()
SHORTEN = "Use a shorter delay or a smaller network. The delay is in the same unit of time as the duration."


class DelayEquation:
    """The right-hand side, in a frame that turns at ⟨ω⟩. Before t = 0 each oscillator runs alone.

    Phases have the nodes along their last axis.
    """

    def __init__(self, model: Model, K: float, omega: Array, delay: float, start: Array) -> None:
        self.model, self.K, self.delay, self.start, self.frame = model, K, delay, start, omega.mean()
        self.detuning = omega - self.frame
        self.drift = self.detuning + K * model.constant_pull
        self.stiffness = 2 * K * model.steepest.max()
        lag = np.exp(-1j * self.frame * delay)
        self.matrices = [K * lag**k * W for k, W in enumerate(model.harmonic_matrices, 1)]

    def signals(self, past: Array) -> list[Array]:
        """For each harmonic, the sum of all that a node receives from neighbours with these phases."""
        z = np.exp(1j * past).T
        return [(W @ (z**k if k > 1 else z)).T for k, W in enumerate(self.matrices, 1)]

    def velocity(self, phases: Array, signals: list[Array]) -> tuple[Array, Array]:
        """Each node's velocity, and how much that falls for each radian of its own phase."""
        z = np.exp(-1j * phases)
        power, velocity, spring = z, self.drift, np.zeros(1)
        for k, signal in enumerate(signals, 1):
            power = power * z if k > 1 else z
            term = power * signal
            velocity, spring = velocity + term.imag, spring + k * term.real
        return velocity, spring

    def links(self, phases: Array, past: Array) -> Array:
        """The dense matrix of how much node i speeds up for each radian of node j's past phase."""
        model, matrix = self.model, np.zeros((len(phases), len(phases)))
        angles = past[model.senders] - phases[model.receivers] - model.lags - self.frame * self.delay
        matrix[model.receivers, model.senders] = self.K * model.series(angles)[1]
        return matrix


@dataclass(frozen=True, eq=False)
class Piece:
    """The phases during one step, as a polynomial in the fraction of the step that has gone."""

    start: float
    end: float
    coefficients: Array

    def at(self, times: Array) -> Array:
        """One row of phases for each time."""
        return ((times[..., None] - self.start) / (self.end - self.start)) ** POWERS @ self.coefficients


def pieces(equation: DelayEquation, duration: float, tolerance: float) -> Iterator[Piece]:
    """The solution from t = 0 to `duration`, step by step."""
    delay, phases = equation.delay, equation.start
    size, spread = (STAGES + 1) * len(phases), np.ptp(equation.detuning)
    # A step cannot span more than about one beat between two oscillators that run alone.
    require_memory(size * min(delay, duration - delay) * spread / 6, "The history of this delay", SHORTEN)
    alone = np.zeros((STAGES + 1, len(phases)))
    alone[:2] = phases - delay * equation.detuning, delay * equation.detuning
    history = [Piece(-delay, 0.0, alone)]
    # The links come on with a jolt, which echoes after each delay, one derivative smoother each time.
    stops = [k * delay for k in POWERS[1:] if 1e-12 * duration < k * delay < duration] + [duration]
    time, length = 0.0, min(duration, 1 / (equation.stiffness + spread + 1e-300))
    slope = equation.velocity(phases, equation.signals(alone[0]))[0]
    while time < duration:
        end = stops[0] if time + 1.05 * length > stops[0] else time + length
        if end == time:
            raise ValueError("The integration failed. Use a smaller K or a larger tolerance.")
        length = end - time
        slopes, error, iterations = _step(equation, history, time, length, phases, slope, tolerance)
        if error <= 1:
            piece = Piece(time, end, np.vstack([phases, length * INTEGRAL @ slopes]))
            yield piece
            if time <= duration - delay:  # a later piece would never be read
                history.append(piece)
            del history[: bisect_left(history, end - delay, hi=len(history) - 1, key=lambda old: old.end)]
            require_memory(size * len(history), "The history of this delay", SHORTEN)
            time, phases, slope = end, phases + length * TO_POINTS[-1] @ slopes, slopes[-1]
            stops = stops[1:] if end == stops[0] else stops
        most = 4 if iterations <= 4 else 1.5 if iterations <= MOST_ITERATIONS / 2 else 1
        length *= min(max(0.85 * (error + 1e-30) ** (-1 / (STAGES + 1)), 0.3), most)


def _step(
    equation: DelayEquation,
    history: list[Piece],
    time: float,
    length: float,
    phases: Array,
    slope: Array,
    tolerance: float,
) -> tuple[Array, float, int]:
    """The velocities at the points, the step's error in tolerances, and the iterations that it took."""
    behind = POINTS - equation.delay / length
    known, past = int((behind <= 0).sum()), np.zeros((STAGES, len(phases))) + phases
    for k, then in enumerate(time + length * behind[:known]):
        past[k] = history[bisect_left(history, then, hi=len(history) - 1, key=lambda old: old.end)].at(then)
    within = length * np.maximum(behind, 0)[:, None] ** POWERS[1:] @ INTEGRAL
    tolerance += 2e-15 * (1 + length * equation.stiffness) * (1 + np.abs(phases + length * slope).max())
    slopes, last = np.tile(slope, (STAGES, 1)), np.inf
    for iteration in range(MOST_ITERATIONS):
        if iteration == 0 or known < STAGES:
            heard = past + within @ slopes
            signals = equation.signals(heard)
        now = phases + length * TO_POINTS @ slopes
        velocity, spring = equation.velocity(now, signals)
        if iteration == 0:
            spring = length * np.maximum(spring.mean(axis=0), 0)
            if known < STAGES and len(phases) <= FEW_NODES and spring.mean() > 2:
                correction = _all_together(equation.links(now[-1], heard[-1]), length, within)
            else:
                correction = _node_by_node(spring)
        miss = velocity - slopes
        slopes += correction(miss)
        if (size := length * np.abs(miss).max()) <= tolerance:
            jump = (INTEGRAL[0] @ slopes - slope) / (1 + ERROR * spring)  # a stiff node forgets its error
            return slopes, ERROR * length * np.abs(jump).max() / tolerance, iteration
        if iteration > 2 and size > last:
            break
        last = size
    return slopes, np.inf, MOST_ITERATIONS


def _node_by_node(spring: Array) -> Callable[[Array], Array]:
    """Newton's correction, if what each node hears is taken as given."""
    give = 1 / (1 + RATES[:, None] * spring)
    return lambda miss: (MODES @ (give * (FROM_MODES @ miss))).real


def _all_together(links: Array, length: float, within: Array) -> Callable[[Array], Array]:
    """Newton's correction, if what each node hears changes too."""
    matrix = np.kron(length * TO_POINTS, np.diag(links.sum(axis=1))) - np.kron(within, links)
    factors = lu_factor(np.eye(len(matrix)) + matrix)
    return lambda miss: lu_solve(factors, miss.ravel()).reshape(miss.shape)
