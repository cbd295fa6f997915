"""Locked states of the full equations, found by Newton's method with continuation.

The equations have many roots, most of them unstable. To find the one that a network actually settles
into, start from a problem that equal phases solve, deform it in small steps into the real problem,
and follow the root. If it vanishes or turns unstable on the way, there is no locked state.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ._checks import Array, coupling_strength
from .coupling import Coupling, as_coupling, sakaguchi
from .model import Model, collective_frequency, natural_frequencies
from .networks import Graph, Weight, as_network
from .phases import erosion
from .solvers import Solver

# In a long chain the two ends barely feel each other, and one eigenvalue is lost in rounding. This much
# extra weight on the diagonal keeps Newton's steps from amplifying that noise. It does not move the root.
DAMPING = 1e-9


class NoLockedState(ValueError):
    """No stable locked state continues from equal phases."""


@dataclass(frozen=True, eq=False)
class LockedState:
    r"""A stable state in which all oscillators turn at one frequency.

    Attributes
    ----------
    phases
        With mean zero, in the order of ``list(G)``.
    frequency
        The common frequency :math:`\Omega`; at infinite K, the limit of :math:`\Omega / K`.
    erosion
        :math:`1 - r`.
    """

    phases: Array
    frequency: float
    erosion: float
    _model: Model = field(repr=False)
    _K: float = field(repr=False)

    @cached_property
    def growth_rate(self) -> float:
        """The negative rate of the slowest disturbance, computed on first use; at infinite K, per unit K."""
        rate = _growth_rate(self._model, Solver(self._model.network), self._model.slopes(self.phases))
        rate = min(rate, 0.0)  # the state is stable, but a rate below rounding may come out with either sign
        return rate if math.isinf(self._K) else self._K * rate


def locked_state(
    G: Graph, coupling: Coupling, K: float = math.inf, omega: Any = None, *, weight: Weight = None
) -> LockedState:
    r"""The stable solution of :math:`\Omega = \omega_i + K \sum_j A_{ij} H_{ij}(\theta_j - \theta_i)`.

    Nothing is linearized. The state is the one that continues from equal phases as the lags
    and the differences in frequency grow together from zero.

    Parameters
    ----------
    K
        The coupling strength, which is not divided by N or by the degree.
    omega
        The natural frequencies: a mapping by node or an array in the order of ``list(G)``.
        They default to zero, and do not matter at infinite K.

    Raises
    ------
    NoLockedState
        If that state has vanished or lost its stability.

    Examples
    --------
    >>> import networkx as nx
    >>> round(locked_state(nx.karate_club_graph(), sakaguchi(0.1)).erosion, 6)
    0.005049
    """
    model, K = Model(G, coupling, weight), coupling_strength(K)
    state = find_lock(model, Solver(model.network), K, natural_frequencies(model.network, omega))
    if state is None:
        raise NoLockedState(
            f"No stable locked state continues from equal phases at K = {K:g}. Use smaller lags (see "
            f"locking_limit){'' if math.isinf(K) else ' or a larger K'}, or erosion_curve for a time average."
        )
    return state


def find_lock(
    model: Model, solver: Solver, K: float, omega: Array, guess: Array | None = None
) -> LockedState | None:
    """`locked_state` for a model that is already built, or None. A `guess` can only save time."""
    if K == 0:
        return None
    drive = (omega - omega.mean()) / K
    # Each node's speed has a limited range, and a common frequency must lie in all of them.
    centre, reach = drive + model.constant_pull, model.total(np.abs(model.coefficients[1:]).sum(axis=0))
    if (centre - reach).max() > (centre + reach).min():
        return None
    phases = _newton(model, solver, drive, np.zeros(len(omega)) if guess is None else guess)
    if phases is None or not _is_unique(model, phases):
        # With no lags and this drive, equal phases are a solution, even if H(0) is not zero.
        balancing = -model.with_lags_scaled(0).weighted_degree
        reached, phases = _follow(
            lambda s: (model.with_lags_scaled(s), s * drive + (1 - s) * balancing),
            solver,
            np.zeros(len(omega)),
            _far_from_end,
            step=0.5,
        )
        if reached < 1:
            return None
    frequency = collective_frequency(model.pull(phases).mean(), K, omega)
    return LockedState(phases, frequency, float(erosion(phases)), model, K)


def locking_limit(G: Graph, coupling: Coupling | None = None, *, weight: Weight = None) -> float:
    """The mean lag at which the lock is lost, at infinite K, as all lags grow together from zero.

    Only the pattern of the lags in `coupling` matters; the default is one shared lag in a sine. The
    result is the mean of their sizes, accurate to about 1e-6. If the lock survives until the largest
    lag reaches π/2, as on a ring, the result is the mean lag there.

    On a very small network with lags above about 0.5, the search can step over a crossing of two
    branches or a narrow unstable window, and the result is then too high.

    Examples
    --------
    >>> import networkx as nx
    >>> round(locking_limit(nx.karate_club_graph()), 4)
    0.2266
    """
    network = as_network(G, weight)
    pattern = sakaguchi(1.0) if coupling is None else as_coupling(coupling)
    lags = np.abs(pattern.lag_array(network))
    if not lags.any():
        raise ValueError(
            "All lags are zero, so there is no pattern to scale. Leave `coupling` out for one shared lag, "
            "or give lags, as in custom_coupling(H, lag=0.1)."
        )
    model, widest = Model(network, pattern), (math.pi / 2 - 1e-9) / lags.max()
    reached, _ = _follow(
        lambda s: (model.with_lags_scaled(s * widest), np.zeros(len(network))),
        Solver(network),
        locked_state(network, pattern.scaled(0)).phases,
        lambda s, step: step < 1e-7,
        step=1 / 8,
    )
    return float(reached * widest * lags.mean())


def _far_from_end(s: float, step: float) -> bool:
    """A branch that needs steps this much shorter than the way left is about to end."""
    return step < max((1 - s) / 100, 1e-10)


def _follow(
    problem: Callable[[float], tuple[Model, Array]],
    solver: Solver,
    phases: Array,
    give_up: Callable[[float, float], bool],
    step: float,
) -> tuple[float, Array]:
    """Follow a stable root from s = 0 towards s = 1. Return the last s reached and the root there."""
    s, longest, successes = 0.0, step, 0
    while s < 1:
        target = min(s + step, 1.0)
        root = _continued(*problem(target), solver, phases)
        if root is not None:
            s, phases, successes = target, root, successes + 1
            step = min(2 * step, longest) if successes > 1 else step
        else:
            step, successes = (target - s) / 2, 0
            if give_up(s, step):
                break
    return s, phases


def _continued(model: Model, drive: Array, solver: Solver, previous: Array) -> Array | None:
    """The root next to `previous`, if it is stable and near enough to count as the same branch."""
    root = _newton(model, solver, drive, previous)
    if root is None or _is_unique(model, root):
        return root
    if model.gaps(root - previous).max() > 0.3 / model.sharpness:
        return None
    slopes = model.slopes(root)
    # A rate that is lost in rounding proves nothing, so it does not count as negative.
    stable = slopes.min() > 0 or _growth_rate(model, solver, slopes) < -1e-12 * model.stiffness
    return root if stable else None


def _is_unique(model: Model, root: Array) -> bool:
    """Whether every link is on the rising stretch of a sine that passes through zero gap.

    Such a root is stable (Gershgorin), and there is only one: between two of them, the nodes whose
    phase gains most would have to be pulled back and those that gain least pulled forward.
    """
    return len(model.harmonics) == 2 and model.gaps(root).max() < np.pi and model.slopes(root).min() > 0


def _growth_rate(model: Model, solver: Solver, slopes: Array) -> float:
    return solver.leading_eigenvalue(-model.laplacian(slopes)).real


def _newton(model: Model, solver: Solver, drive: Array, phases: Array) -> Array | None:
    """Make ``drive + pull`` equal at all nodes, or return None as soon as the steps stop shrinking."""
    last = math.inf
    for _ in range(30):
        speeds = drive + model.pull(phases)
        laplacian = model.laplacian(model.slopes(phases), damping=DAMPING)
        try:
            change = solver.solve(laplacian, speeds, symmetric=False, rtol=1e-4)
        except np.linalg.LinAlgError:
            return None
        size = model.gaps(change).max()
        if not size < min(0.8 * last, np.pi):
            # Steps also stop shrinking once only rounding error is left.
            rounding = model.stiffness * (1e-14 + 1e-10 * np.ptp(phases))
            return phases if np.ptp(speeds) < rounding else None
        phases, last = phases + change, size
        if size <= 1e-6 * model.gaps(phases).max():
            return phases
    return None
