"""From measured phases back to the lag (Chapter 15)."""

import math
from typing import Any

import numpy as np

from ._inputs.checks import Array, finite_array
from ._inputs.warnings import warn
from .dynamics import Trajectory
from .laplacian import apply_pseudoinverse
from .networks import Graph, Network, Weight, as_network
from .phases import centred_phases, order_parameter
from .theory import LARGEST_GAP, LinearRangeWarning

BLOCKS = 10  # snapshots are averaged in this many runs, since one is often much like the next


class FittedLag(float):
    """The result of `fitted_lag`: a float, the lag in radians, that also knows how well it fits.

    Attributes
    ----------
    error
        Its standard error.
    explained
        The share of the variance of the mean phases that the fit accounts for, from 0 to 1.
    """

    error: float
    explained: float


def fitted_lag(G: Graph, phases: Any, *, weight: Weight = None) -> FittedLag:
    r"""The shared lag that best explains the phases of a network on its plateau.

    The linear theory gives :math:`\theta = -\tan\alpha \, u`, with :math:`u = L^\dagger d`, and least squares
    gives :math:`\tan\alpha = -\theta \cdot u / \|u\|^2`. For any other shared H, that is −H(0)/H′(0).

    The error is the larger of two estimates. One takes the misfits of the nodes to be independent, as errors
    of measurement are. The other is the scatter among ten runs of consecutive snapshots, and covers noise in
    the oscillators if each run outlasts their relaxation. Neither covers the linear theory's own error, or
    natural frequencies that follow the degrees, which look just like a lag.

    Parameters
    ----------
    phases
        In radians, with or without their whole turns. One snapshot, as a mapping by node or an array in the
        order of ``list(G)``; or many, with one row for each time, or a series for each node's label.

    Warns
    -----
    PrecisionWarning
        If the phases lie all round the circle, even with the fitted pattern taken off.
    LinearRangeWarning
        If the fitted phases differ by over 1 radian across a link.

    Examples
    --------
    >>> from erosionlib import paw_graph
    >>> lag = fitted_lag(paw_graph(), [0.01, 0.0, -0.01, 0.1])
    >>> print(f"{lag:.3f} ± {lag.error:.3f}")
    0.100 ± 0.011
    """
    network = as_network(G, weight)
    snapshots, d = _snapshots(network, phases), network.degrees
    if np.ptp(d) <= 1e-12 * d.max():
        raise ValueError(
            "This network is regular, so its phases are equal at any shared lag and cannot reveal it. "
            "Use a network with unequal degrees, or measure how much the coupling shifts the frequency."
        )
    u = apply_pseudoinverse(network, d)

    # Phases far apart in the network may differ by whole turns. The gaps across links give a first fit,
    # and only what that leaves over has to be small.
    tails, heads = network.adjacency.nonzero()
    steps = u[heads] - u[tails]
    turns = sum(z[heads] * z[tails].conj() for z in np.exp(1j * snapshots))
    rough = -np.angle(turns) @ steps / (steps @ steps)
    theta = centred_phases(snapshots + rough * u) - rough * u
    theta -= theta.mean(axis=1, keepdims=True)

    slopes, pattern = -theta @ u / (u @ u), theta.mean(axis=0)
    slope = slopes.mean()
    misfit = np.sum((pattern + slope * u) ** 2)
    error = math.sqrt(misfit / (len(u) - 2) / (u @ u))
    if len(slopes) > 1:
        runs = [run.mean() for run in np.array_split(slopes, min(BLOCKS, len(slopes)))]
        error = max(error, np.std(runs, ddof=1) / math.sqrt(len(runs)))

    if order_parameter(theta + slope * u).mean() < 0.7:
        warn("These phases are too scattered to fit. Check that they are in radians, and the network locked.")
    elif abs(slope) * steps.max() > LARGEST_GAP:
        warn(
            f"The fitted phases are up to {abs(slope) * steps.max():.2g} rad apart across a link, outside "
            "the linear range. Compare the phases with those of locked_state at nearby lags.",
            LinearRangeWarning,
        )
    lag = FittedLag(math.atan(slope))
    lag.error = float(error / (1 + slope**2))
    lag.explained = float(max(1 - misfit / (pattern @ pattern), 0)) if pattern.any() else 1.0
    return lag


def _snapshots(network: Network, phases: Any) -> Array:
    """One row for each time."""
    if isinstance(phases, Trajectory):
        raise ValueError(
            "Give the rows of run.phases that come after the run has settled, as in run.phases[100:]."
        )
    if hasattr(phases, "keys"):
        columns = dict(phases.items()) if hasattr(phases, "columns") else phases
        phases = finite_array(network.in_order(columns, "phases", "node"), "phases").T
    array = finite_array(phases, "phases")
    if array.ndim not in (1, 2) or array.shape[-1] != len(network) or not array.size:
        raise ValueError(
            f"phases has shape {array.shape}, but the network has {len(network)} nodes. "
            "Give one phase for each node, or one such row for each time."
        )
    return np.atleast_2d(array)
