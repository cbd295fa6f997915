"""The curve of 1 − r against K, across the locking transition."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import Array, Seed, coupling_strength, positive_number, require_memory
from .averaging import time_average
from .coupling import Coupling
from .locking import find_lock
from .model import Model, natural_frequencies
from .networks import Graph, Weight
from .solvers import Solver


@dataclass(frozen=True, eq=False)
class ErosionCurve:
    """The result of `erosion_curve`. Each array has one entry for each K, in the order given.

    Attributes
    ----------
    K
        The coupling strengths.
    erosion
        1 − r of the locked state, or its time average where there is none.
    locked
        True where `locked_state` has an answer, False where the value is a time average.
    error
        The standard error of each time average; zero where locked.
    """

    K: Array
    erosion: Array
    locked: Array
    error: Array


def erosion_curve(
    G: Graph,
    coupling: Coupling,
    K: Any,
    omega: Any = None,
    *,
    average: bool = True,
    tolerance: float = 0.02,
    seed: Seed = 0,
    weight: Weight = None,
) -> ErosionCurve:
    """1 − r of the full equations at each coupling strength in `K`, which may include infinity.

    Parameters
    ----------
    omega
        The natural frequencies: a mapping by node or an array in the order of ``list(G)``. They default
        to zero, and then K only sets the pace and the curve is flat.
    average
        Whether to integrate in time where there is no locked state. If False, those points are NaN.
    tolerance
        The relative standard error that a time average aims for. Read `error` for what it reached.
    seed
        For the small random nudge that starts each time average.

    Examples
    --------
    >>> from erosionlib import paw_graph, sakaguchi
    >>> curve = erosion_curve(paw_graph(), sakaguchi(0.1), [0.5, 10, 1000], omega=[-1, 0, 0, 1])
    >>> curve.locked
    array([False,  True,  True])
    """
    model = Model(G, coupling, weight)
    omega, tolerance = natural_frequencies(model.network, omega), positive_number(tolerance, "tolerance")
    if np.ndim(K) > 1 or np.size(K) == 0:
        raise ValueError(f"K has shape {np.shape(K)}. Give a flat list of at least one coupling strength.")
    if average:
        require_memory(10 * np.size(K) * len(omega), "This curve", "Ask for fewer values of K at a time.")
    strengths = np.array([coupling_strength(k) for k in np.ravel(K).tolist()])
    erosion, error = np.full(len(strengths), np.nan), np.zeros(len(strengths))
    solver, guess = Solver(model.network), None
    for i in np.argsort(-strengths):
        state = find_lock(model, solver, strengths[i], omega, guess)
        guess = None if state is None else state.phases
        erosion[i] = np.nan if state is None else state.erosion
    locked = ~np.isnan(erosion)
    error[~locked] = np.nan
    if average and not locked.all():
        erosion[~locked], error[~locked] = time_average(model, strengths[~locked], omega, tolerance, seed)
    return ErosionCurve(strengths, erosion, locked, error)
