"""Time integration of the full equations."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ._inputs.checks import (
    Array,
    Seed,
    coupling_strength,
    finite_number,
    one_of,
    positive_number,
    require_memory,
    whole_number,
)
from ._inputs.warnings import warn_input
from ._numerics.delay import checked_delay
from ._numerics.delay_equation import DelayEquation, pieces
from ._numerics.heun import count_steps, heun, with_history
from ._numerics.model import Model, natural_frequencies
from ._numerics.solvers import DENSE_NODES
from ._system.progress import interruptible, tick, working
from .coupling import Coupling
from .networks import Graph, Weight
from .phases import erosion


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The result of `simulate`.

    Attributes
    ----------
    times
        From 0 to the duration.
    phases
        One row for each time and one column for each node. They keep their whole turns.
    """

    times: Array
    phases: Array

    @property
    def erosion(self) -> Array:
        """1 − r at each time."""
        return erosion(self.phases)


def simulate(
    G: Graph,
    coupling: Coupling,
    K: float = 1.0,
    omega: Any = None,
    duration: float = 10.0,
    initial: Any = None,
    method: str = "adaptive",
    *,
    step: float | None = None,
    samples: int = 501,
    tolerance: float = 1e-9,
    delay: float = 0.0,
    noise: float = 0.0,
    seed: Seed = None,
    weight: Weight = None,
    progress: bool = True,
) -> Trajectory:
    r"""Integrate :math:`\dot\theta_i = \omega_i + K \sum_j A_{ij} H_{ij}(\theta_j - \theta_i)`.

    With the coupling ``sakaguchi(alpha)``, each term is :math:`\sin(\theta_j - \theta_i - \alpha)`.
    ``erosionlib.plain.heun`` does the same for that case in a few lines.

    Parameters
    ----------
    K
        The coupling strength, which is not divided by N or by the degree.
    omega
        The natural frequencies: a mapping by node or an array in the order of ``list(G)``. The default is 0.
    duration
        A network needs several times :math:`1 / (K \lambda_2)` to settle: see `spectral_gap`.
    initial
        The phases at the start, given in the same way as `omega`. The default is 0.
    method
        "adaptive" chooses its own steps to meet `tolerance`. "heun" is the paper's method.
        With noise, Heun's method is used in either case.
    step
        Heun's step, shortened if need be to divide the duration. By default it is small enough for a plot.
        A step too long to be stable is refused.
    samples
        How many times to keep. Heun's method keeps at most one for each step.
    tolerance
        The error in radians that the adaptive method allows in one step.
    delay
        τ, in the same unit as `duration`. Node i then feels :math:`H_{ij}(\theta_j(t - \tau) - \theta_i(t))`.
        Give the full frequencies in `omega`, in radians per unit of time, since their mean matters.
        The links come on at t = 0, and before that each oscillator ran at its natural frequency.
    noise
        The strength D. In each short time Δt, each phase gets its own normal kick of variance 2 D Δt.
    seed
        For the noise. One seed gives the same kicks whenever the steps are the same.
    progress
        Whether a call that takes over 3 seconds shows its progress, in a terminal or a notebook.

    Examples
    --------
    >>> from erosionlib import paw_graph, sakaguchi
    >>> run = simulate(paw_graph(), sakaguchi(0.1), K=1, duration=30)
    >>> print(run.erosion[-1].round(6))
    0.000955
    >>> run = simulate(paw_graph(), sakaguchi(0), K=1, omega=1, duration=30, delay=0.1)
    >>> print(run.erosion[-1].round(6))
    0.00066
    """
    one_of(method, "method", "adaptive", "heun")
    model, K = Model(G, coupling, weight), coupling_strength(K)
    delay, noise = checked_delay(delay, K), finite_number(noise, "noise")
    if noise < 0:
        raise ValueError(f"noise = {noise:g} is negative. It is a variance per unit time: use noise >= 0.")
    if math.isinf(K):
        raise ValueError("simulate needs a finite K. For the limit of infinite K, use K=1 and no omega.")
    fixed = method == "heun" or noise > 0
    if step is not None and not fixed:
        raise ValueError('The adaptive method chooses its own steps. Leave `step` out, or use method="heun".')
    if fixed and tolerance != 1e-9:
        warn_input("tolerance has no effect on Heun's method, which noise also uses. Give a shorter `step`.")
    network = model.network
    omega = natural_frequencies(network, omega)
    start = np.zeros(len(network)) if initial is None else network.vector(initial, "initial")
    duration, samples = positive_number(duration, "duration"), whole_number(samples, "samples", 2)
    require_memory(3 * samples * len(network), "Keeping the trajectory", "Ask for fewer `samples`.")

    # Work in a frame that turns with the oscillators, so that the numbers stay small.
    delayed = DelayEquation(model, K, omega, delay, start) if delay else None
    frame = delayed.frame if delayed else omega.mean() + K * model.weighted_degree.mean()
    detuning = omega - frame

    def velocity(phases: Array, _: int = 0) -> Array:
        return detuning + K * model.pull(phases)  # pull[i] is Σ_j A_ij sin(θ_j − θ_i − α), for a sine

    with working("Simulating", progress):
        if fixed:
            decay = delayed.stiffness if delayed else K * model.stiffness
            if step is None:
                rate = max(decay, float(np.ptp(omega)), 4 * noise * model.sharpness**2)
                step = _default_step(rate, duration / (samples - 1), noise > 0)
            steps = count_steps(duration, positive_number(step, "step"), decay, noise > 0)
            field = with_history(delayed, duration / steps, steps) if delayed else velocity
            times, phases = heun(field, start, duration, steps, samples, noise, seed)
        else:
            times, tolerance = np.linspace(0, duration, samples), positive_number(tolerance, "tolerance")
            if delayed:
                phases = _adaptive_with_delay(delayed, times, tolerance)
            else:
                phases = _adaptive(velocity, start, times, tolerance, model, K)
    return Trajectory(times, phases + frame * times[:, None])


def _default_step(rate: float, interval: float, noisy: bool) -> float:
    """With noise, a step that divides the interval between samples, and gets each mode's variance to 1%."""
    return interval / max(math.ceil(interval * rate / 0.18), 1) if noisy else 0.05 / max(rate, 1.0)


def _adaptive_with_delay(equation: DelayEquation, times: Array, tolerance: float) -> Array:
    phases, done = np.empty((len(times), len(equation.start))), 0
    for piece in pieces(equation, times[-1], tolerance):
        tick(f"{piece.end / times[-1]:.0%} of the duration")
        reached = int(np.searchsorted(times, piece.end, "right"))
        phases[done:reached], done = piece.at(times[done:reached]), reached
    return phases


def _adaptive(
    velocity: Callable[[Array], Array], start: Array, times: Array, tolerance: float, model: Model, K: float
) -> Array:
    def field(time: float, phases: Array) -> Array:
        tick(f"{time / times[-1]:.0%} of the duration")
        return velocity(phases)

    def jacobian(_: float, phases: Array) -> Any:
        return -K * model.laplacian(model.slopes(phases))

    class InterruptibleBDF(scipy.integrate.BDF):
        """On a large network, the elimination within one step can take many seconds."""

        def step(self) -> Any:
            return interruptible("Simulating", self.n**3, super().step)

    # Strong coupling and hubs make the equations stiff: explicit steps must then stay tiny for ever.
    options: dict[str, Any] = {"method": "RK45"}
    if len(start) <= DENSE_NODES:
        options = {"method": "LSODA", "jac": lambda t, phases: jacobian(t, phases).toarray()}
    elif K * model.stiffness * times[-1] > 1e5:
        options = {"method": InterruptibleBDF, "jac": jacobian}
    result = scipy.integrate.solve_ivp(
        field,
        (0, times[-1]),
        start,
        t_eval=times,
        rtol=1e-12,
        atol=tolerance,
        **options,
    )
    if not result.success:
        raise ValueError(f"The integration failed ({result.message}). Use a smaller K or a larger tolerance.")
    return result.y.T
