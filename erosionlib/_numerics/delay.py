"""Locked states when each node feels its neighbours as they were a time τ ago (Chapter 15).

In a state that turns at Ω, the delay is a further lag Ωτ on every link, and Ω depends on that lag in turn.
Whole turns of ⟨ω⟩τ change nothing, so they are taken off. A parameter s then multiplies what is left of it,
with the lags and the differences in frequency, and the root is followed from equal phases at s = 0.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs.checks import Array, finite_number
from .._system.progress import tick
from .model import Model
from .solvers import Solver

LONG, SHORT = 0.3, 0.1  # the most that an angle may move in a step, before and after a slope turns negative


def checked_delay(delay: Any, K: float) -> float:
    """Return `delay` as one float that makes sense at this K."""
    if np.ndim(delay) or hasattr(delay, "keys"):
        raise ValueError("delay must be one number, shared by all links. For unequal links, use their lags.")
    if (tau := finite_number(delay, "delay")) < 0:
        raise ValueError(f"delay = {tau:g} is negative, and no node can feel the future. Use delay >= 0.")
    if tau and math.isinf(K):
        raise ValueError(
            "A delay needs a finite K, because the lag that it causes depends on K. Give K and omega, in "
            "radians per unit of the delay's time, or use sakaguchi(omega * delay) for the plateau."
        )
    return tau


@dataclass(frozen=True, eq=False)
class Root:
    """The last root found, at `s`, with the slope of each arc. Its speed is (Ω − ⟨ω⟩)/K."""

    s: float
    phases: Array
    speed: float
    slopes: Array


class DelayedBranch:
    """The equations ``start + s * drive + pull(gaps − s * lags − Ωτ) = speed``.

    A state is one array: the phases, the speed, the delay's lag Ωτ, and s. The lag follows from the speed
    and s, but each is carried, since working out either from the other loses digits at some Kτ.
    """

    def __init__(self, model: Model, solver: Solver, K: float, omega: Array, delay: float) -> None:
        self.model, self.solver, self.feedback = model, solver, K * delay
        self.free_lag = math.remainder(omega.mean() * delay, 2 * math.pi)
        self.start = model.balancing_drive
        self.drive = (omega - omega.mean()) / K - self.start

    def angles(self, state: Array) -> Array:
        """θ_j − θ_i − α_ij − Ωτ on each arc."""
        return self.model.gaps(state) - state[-1] * self.model.lags - state[-2]

    def slopes(self, state: Array) -> Array:
        """The slope of each arc at its angle."""
        return self.model.series(self.angles(state))[1]

    def response(self, slopes: Array, excess: Array) -> Array:
        """The change of state, at fixed s, that takes a small `excess` off the nodes' speeds."""
        L = self.model.laplacian(slopes, 1e-13)
        inverse = self.solver.inverse(L, rtol=1e-8)
        # A faster network has a larger lag, which slows each node by the sum of its slopes.
        cost = 1 + self.feedback * self.model.total(slopes)
        x, y = inverse(excess), inverse(cost)
        faster = (excess - L @ x).mean() / (cost - L @ y).mean()
        return np.append(x - faster * y, [faster, self.feedback * faster, 0])

    def tangent(self, slopes: Array) -> Array:
        """The derivative of the state with respect to s."""
        tangent = self.response(
            slopes, self.drive - self.model.total(slopes * (self.model.lags + self.free_lag))
        )
        tangent[-2:] += self.free_lag, 1
        return tangent

    def correct(self, state: Array, reach: float) -> Array | None:
        """Newton's method. None if the first step is longer than `reach`, or the steps stop shrinking."""
        model = self.model
        rounding = 1e-14 * (np.abs(model.lags).max() + abs(state[-2]))
        for _ in range(30):
            pulls, slopes, _ = model.series(self.angles(state))
            move = self.response(slopes, self.start + state[-1] * self.drive + model.total(pulls) - state[-3])
            state, size = state + move, np.abs(self.angles(move)).max()
            if size <= 1e-7 * np.abs(model.gaps(state)).max() + rounding:  # the next step would be its square
                return state
            if not size < reach:
                break
            reach = size / 2
        return None


def follow_delayed(branch: DelayedBranch) -> Root:
    """Go from s = 0 to s = 1, or as far as the root lasts. Nothing is said here of its stability."""
    state = np.zeros(len(branch.drive) + 3)
    slopes, allowed = branch.slopes(state), LONG
    tangent = branch.tangent(slopes)
    while state[-1] < 1 and allowed > 1e-4:
        tick(f"{state[-1]:.0%} of the way")
        turning = branch.angles(tangent)
        pace = np.abs(turning).max() * branch.model.sharpness + 1e-300
        s = min(state[-1] + allowed / pace, 1)
        guess = np.append((state + (s - state[-1]) * tangent)[:-1], s)
        try:
            after = branch.correct(guess, reach=0.5 * allowed / branch.model.sharpness)
            ahead = None if after is None else branch.tangent(branch.slopes(after))
        except np.linalg.LinAlgError:
            after = ahead = None
        # A tangent that has turned back belongs to the far side of a fold.
        if after is None or ahead is None or (turning @ branch.angles(ahead) < 0 and slopes.min() <= 0):
            allowed = (s - state[-1]) * pace / 3
            continue
        state, tangent, slopes = after, ahead, branch.slopes(after)
        allowed = min(1.5 * allowed, LONG if slopes.min() > 0 else SHORT)
    return Root(float(state[-1]), state[:-3] - state[:-3].mean(), float(state[-3]), slopes)
