"""Measures of how close together phases are. None of them depends on whole turns of 2π."""

from typing import Any

import numpy as np

from ._inputs.checks import Array, by_label, finite_array
from ._inputs.warnings import warn_input


def _checked(phases: Any) -> Array:
    array = finite_array(phases, "phases")
    if array.ndim == 0 or array.shape[-1] == 0:
        raise ValueError("phases must be an array with one entry for each node along its last axis.")
    return array


def order_parameter(phases: Any) -> Any:
    r"""The order parameter :math:`r = |N^{-1} \sum_j e^{i\theta_j}|`, taken over the last axis.

    Examples
    --------
    >>> print(order_parameter([0, np.pi / 2]).round(4))
    0.7071
    """
    return np.minimum(np.abs(np.exp(1j * _checked(phases)).mean(axis=-1)), 1.0)  # rounding can exceed 1


def centred_phases(phases: Any) -> Array:
    r"""The phases measured from their mean direction :math:`\psi`, between -π and π."""
    z = np.exp(1j * _checked(phases))
    return np.angle(z * np.exp(-1j * np.angle(z.sum(axis=-1, keepdims=True))))


def erosion(phases: Any) -> Any:
    r"""The shortfall :math:`1 - r`, taken over the last axis.

    It is computed as the mean of :math:`2 \sin^2((\theta_j - \psi)/2)`, which stays accurate
    where subtracting r from 1 would leave only rounding error.

    Examples
    --------
    >>> print(f"{erosion([-1e-10, 1e-10]):.1e}")
    5.0e-21
    """
    return 2 * (np.sin(centred_phases(phases) / 2) ** 2).mean(axis=-1)


def phase_distance(a: Any, b: Any) -> Any:
    """The distance between two phases along the circle, from 0 to π.

    Two mappings or pandas Series are matched by label, in the order of `a`, if their labels are the same.

    Examples
    --------
    >>> print(phase_distance(0, 20 * np.pi + 0.1).round(12))
    0.1
    """
    if all(hasattr(x, "keys") and not hasattr(x, "columns") for x in (a, b)):
        if set(a.keys()) != set(b.keys()):
            warn_input("a and b have different labels, so they are matched by position. Pass bare arrays.")
        elif list(a.keys()) != list(b.keys()) or isinstance(a, dict) or isinstance(b, dict):
            a, b = by_label(a, "a"), by_label(b, "b")
            a, b = [a[label] for label in a], [b[label] for label in a]
    return np.abs(np.angle(np.exp(1j * (finite_array(a, "a") - finite_array(b, "b")))))
