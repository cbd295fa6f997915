"""What a run that looks calm is really doing: resting on a stable state, or creeping away from a lost one."""

from dataclasses import dataclass

import numpy as np
import scipy

from .._inputs.checks import Array
from ..phases import erosion
from .branch import Branch, Point
from .eigenvalues import Unresolved
from .model import Model
from .solvers import DENSE_NODES, Solver

MOST_STEPS = 8000
LONGEST_RUN = 1e12  # in units of the fastest time in the network


@dataclass(frozen=True)
class Outcome:
    """1 − r of a stable state, or else the times and values of a run, and the turns that it slipped."""

    locked: float | None
    times: Array
    values: Array
    turns: float


def settle(model: Model, drive: Array, phases: Array, turns: float) -> Outcome:
    """Run on from `phases` until the network locks, or has slipped by `turns`, or the steps are used up.

    `drive` is the natural frequencies over K. The method is implicit, so its steps grow without limit
    while nothing happens. A large network is not run, only tested where it stands.
    """
    branch = Branch(model, Solver(model.network), model.lags, drive, np.zeros(len(drive)))
    locked, times, path = _stable_erosion(branch, phases), [0.0], [phases]

    def velocity(_: float, theta: Array) -> Array:
        speeds = drive + model.pull(theta)
        return speeds - speeds.mean()

    def jacobian(_: float, theta: Array) -> Array:
        M = -model.laplacian(model.slopes(theta)).toarray()
        return M - M.mean(axis=0)

    if locked is None and turns and len(phases) <= DENSE_NODES:
        run = scipy.integrate.LSODA(
            velocity, 0, phases, LONGEST_RUN / model.stiffness, rtol=1e-12, atol=1e-8, jac=jacobian
        )
        while (
            run.status == "running" and len(times) < MOST_STEPS and np.ptp(run.y - phases) < 2 * np.pi * turns
        ):
            run.step()
            times.append(run.t)
            path.append(run.y.copy())
        locked = _stable_erosion(branch, run.y)
    return Outcome(locked, np.array(times), erosion(np.array(path)), np.ptp(path[-1] - phases) / (2 * np.pi))


def _stable_erosion(branch: Branch, phases: Array) -> float | None:
    """1 − r of a stable root within a hundredth of a radian, if there is one."""
    if np.ptp(Point(branch, phases, 1.0).speeds) > 0.02 * branch.model.stiffness:
        return None
    try:
        root = branch.correct(phases, 1.0, reach=0.01)
        stable = root is not None and not root.blurred and (root.cooperative or root.eigenvalue.real < 0)
    except (np.linalg.LinAlgError, Unresolved):
        return None
    return float(erosion(root.phases)) if root and stable else None
