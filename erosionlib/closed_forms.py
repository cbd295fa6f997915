"""Formulas for the star, the chain and the complete bipartite graph. N counts all the nodes."""

import math

import numpy as np

from ._inputs.checks import Array, require_memory, whole_number
from .coupling import sakaguchi


def star_alignment(N: int) -> float:
    """J(d, L) of a star: :math:`(N - 1)(N - 2)^2 / N^4`.

    Examples
    --------
    >>> max(range(2, 100), key=star_alignment)
    7
    """
    return bipartite_alignment(1, whole_number(N, "N", 2) - 1)


def star_gap(N: int, alpha: float) -> float:
    r"""The exact angle x by which a star's hub trails its leaves: :math:`\tan x = (1 - 2/N) \tan\alpha`."""
    return math.atan((1 - 2 / whole_number(N, "N", 2)) * math.tan(sakaguchi(alpha).lags))


def star_erosion(N: int, alpha: float) -> float:
    """The exact 1 − r of a star whose leaves move together, with :math:`r = |N - 1 + e^{ix}| / N`.

    That state exists at every lag, but is stable only below `star_locking_limit`.

    Examples
    --------
    >>> round(star_erosion(7, 0.1), 9)
    0.000313307
    """
    shortfall = 4 * math.sin(star_gap(N, alpha) / 2) ** 2 * (N - 1) / N**2  # 1 − r²
    return shortfall / (1 + math.sqrt(1 - shortfall))


def star_locking_limit(N: int) -> float:
    r"""The lag at which a star's leaves stop holding together: :math:`\tan^2\alpha = N / (N - 2)`."""
    N = whole_number(N, "N", 2)
    return math.atan2(math.sqrt(N), math.sqrt(N - 2))


def bipartite_alignment(p: int, q: int) -> float:
    """J(d, L) of the complete bipartite graph with sides p and q: :math:`p q (p - q)^2 / (p + q)^4`."""
    p, q = whole_number(p, "p", 1), whole_number(q, "q", 1)
    return p * q * (p - q) ** 2 / (p + q) ** 4


def chain_alignment(N: int) -> float:
    """J(d, L) of a chain: :math:`(N^2 - 1)(N^2 - 4) / (180 N^2)`.

    Examples
    --------
    >>> chain_alignment(4)
    0.0625
    """
    N = whole_number(N, "N", 2)
    return (N**2 - 1) * (N**2 - 4) / (180 * N**2)


def chain_eigenvalues(N: int) -> Array:
    r"""The Laplacian eigenvalues of a chain, :math:`\lambda_j = 4 \sin^2(\pi (j - 1) / 2N)`."""
    return 4 * np.sin(np.pi * (_chain_positions(N) - 1) / (2 * N)) ** 2


def chain_phases(N: int, alpha: float) -> Array:
    r"""The parabola of phases that the linear theory gives a chain.

    .. math::

        \theta_i^* = \frac{\tan\alpha}{N}
        \left[ \left(i - \frac{N + 1}{2}\right)^2 - \frac{N^2 - 1}{12} \right]
    """
    offset = _chain_positions(N) - (N + 1) / 2
    return math.tan(sakaguchi(alpha).lags) * (offset**2 - (N**2 - 1) / 12) / N


def _chain_positions(N: int) -> Array:
    require_memory(4 * whole_number(N, "N", 2), "One value for each node", "Use a shorter chain.")
    return np.arange(1, N + 1)
