"""Time integration of the full equations."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from ._checks import Array, coupling_strength, one_of, positive_number, require_memory, whole_number
from .coupling import Coupling
from .model import Model, natural_frequencies
from .networks import Graph, Weight
from .phases import erosion
from .solvers import DENSE_NODES

MOST_HEUN_STEPS = 10**8  # about an hour's work on the smallest network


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
    weight: Weight = None,
) -> Trajectory:
    r"""Integrate :math:`\dot\theta_i = \omega_i + K \sum_j A_{ij} H_{ij}(\theta_j - \theta_i)`.

    Parameters
    ----------
    K
        The coupling strength, which is not divided by N or by the degree.
    omega, initial
        Natural frequencies and starting phases: mappings by node, or arrays in the order of ``list(G)``.
        Both default to zero.
    duration
        A network needs several times :math:`1 / (K \lambda_2)` to settle: see `spectral_gap`.
    method
        "adaptive" chooses its own steps to meet `tolerance`. "heun" is the paper's method.
    step
        Heun's step, shortened if need be to divide the duration. By default it is small enough for a plot.
        A step too long to be stable is refused.
    samples
        How many times to keep. Heun's method keeps at most one for each step.
    tolerance
        The error in radians that the adaptive method allows in one step.

    Examples
    --------
    >>> from erosionlib import paw_graph, sakaguchi
    >>> run = simulate(paw_graph(), sakaguchi(0.1), K=1, duration=30)
    >>> print(run.erosion[-1].round(6))
    0.000955
    """
    one_of(method, "method", "adaptive", "heun")
    model, K = Model(G, coupling, weight), coupling_strength(K)
    if math.isinf(K):
        raise ValueError("simulate needs a finite K. For the limit of infinite K, use K=1 and no omega.")
    if step is not None and method != "heun":
        raise ValueError('The adaptive method chooses its own steps. Leave `step` out, or use method="heun".')
    network = model.network
    omega = natural_frequencies(network, omega)
    start = np.zeros(len(network)) if initial is None else network.vector(initial, "initial")
    duration, samples = positive_number(duration, "duration"), whole_number(samples, "samples", 2)
    require_memory(3 * samples * len(network), "Keeping the trajectory", "Ask for fewer `samples`.")

    # Work in a frame that turns with the oscillators, so that the numbers stay small.
    frame = omega.mean() + K * model.weighted_degree.mean()
    detuning = omega - frame

    def velocity(phases: Array) -> Array:
        return detuning + K * model.pull(phases)

    if method == "heun":
        steps = _heun_steps(duration, step, K * model.stiffness, float(np.ptp(omega)))
        times, phases = _heun(velocity, start, duration, steps, samples)
    else:
        times = np.linspace(0, duration, samples)
        phases = _adaptive(velocity, start, times, positive_number(tolerance, "tolerance"), model, K)
    return Trajectory(times, phases + frame * times[:, None])


def _heun_steps(duration: float, step: float | None, fastest_decay: float, spread: float) -> int:
    step = 0.05 / max(fastest_decay, spread, 1.0) if step is None else positive_number(step, "step")
    if min(step, duration) * fastest_decay >= 2:
        raise ValueError(
            f"Heun's method can be unstable with step = {step:g} at this K on this network. "
            f'Use a step below {2 / fastest_decay:.3g}, or method="adaptive".'
        )
    if duration / step > MOST_HEUN_STEPS:
        raise ValueError(
            f"This would take {duration / step:.2g} Heun steps, too many to finish. "
            'Use a shorter duration, a longer step, or method="adaptive".'
        )
    return math.ceil(duration / step * (1 - 1e-12))


def _heun(
    velocity: Callable[[Array], Array], phases: Array, duration: float, steps: int, samples: int
) -> tuple[Array, Array]:
    step = duration / steps
    kept = np.linspace(0, steps, min(samples, steps + 1)).round().astype(int)
    history = [phases]
    for count in np.diff(kept):
        for _ in range(count):
            slope = velocity(phases)
            phases = phases + step / 2 * (slope + velocity(phases + step * slope))
        history.append(phases)
    return duration * (kept / steps), np.array(history)


def _adaptive(
    velocity: Callable[[Array], Array], start: Array, times: Array, tolerance: float, model: Model, K: float
) -> Array:
    def jacobian(_: float, phases: Array) -> Any:
        return -K * model.laplacian(model.slopes(phases))

    # Strong coupling and hubs make the equations stiff: explicit steps must then stay tiny for ever.
    options: dict[str, Any] = {"method": "RK45"}
    if len(start) <= DENSE_NODES:
        options = {"method": "LSODA", "jac": lambda t, phases: jacobian(t, phases).toarray()}
    elif K * model.stiffness * times[-1] > 1e5:
        options = {"method": "BDF", "jac": jacobian}
    result = solve_ivp(
        lambda _, phases: velocity(phases),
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
