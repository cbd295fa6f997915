"""The few modes that carry most of J(d, L), on networks of any size."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .._inputs.checks import Array
from .._numerics.solvers import Solver
from ..alignment import alignment_by_mode
from ..laplacian import laplacian_matrix
from ..networks import Network

DENSE_NODES = 1000  # up to here, every eigenvector is found
LANCZOS_STEPS = 30


@dataclass(frozen=True)
class Mode:
    """An eigenvalue of L and its share of J. Modes with one eigenvalue count together.

    `number` is the j of the first such mode, or None if the slower modes were not all found.
    """

    number: int | None
    eigenvalue: float
    share: float


def leading_modes(network: Network, response: Array, count: int) -> list[Mode]:
    """Up to `count` modes, largest share first. `response` is the pseudoinverse applied to the degrees."""
    modes = _all_modes(network) if len(network) <= DENSE_NODES else _lanczos_modes(network, response)
    return sorted((mode for mode in modes if mode.share > 1e-9), key=lambda mode: -mode.share)[:count]


def _all_modes(network: Network) -> list[Mode]:
    modes = alignment_by_mode(network)
    values = modes.eigenvalues
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1e-9 * values + 1e-13 * values[-1])
    shares = np.add.reduceat(modes.contributions, firsts) / modes.contributions.sum()
    return [Mode(int(k) + 2, float(values[k]), float(share)) for k, share in zip(firsts, shares, strict=True)]


def _lanczos_modes(network: Network, response: Array) -> list[Mode]:
    """Apply the pseudoinverse to the response again and again, and diagonalize it in the span of the results.

    Slow modes with a large share appear there first. Only those that have converged are returned.
    """
    L, solver = laplacian_matrix(network), Solver(network)
    basis = np.empty((LANCZOS_STEPS + 1, len(network)))
    basis[0] = response / np.linalg.norm(response)
    diagonal, beside = [], []
    for step in range(LANCZOS_STEPS):
        x, known = solver.solve(L, basis[step], symmetric=True, rtol=1e-9), basis[: step + 1]
        diagonal.append(basis[step] @ x)
        for _ in range(2):  # the second pass corrects the rounding of the first
            x -= (known @ x) @ known
        beside.append(np.linalg.norm(x))
        inverses, vectors = eigh_tridiagonal(diagonal, beside[:-1])
        converged, shares = beside[-1] * np.abs(vectors[-1]) < 1e-5 * inverses, vectors[0] ** 2
        if shares[~converged].sum() < 1e-4:
            break
        basis[step + 1] = x / beside[-1]
    return [Mode(None, float(1 / inverses[k]), float(shares[k])) for k in np.flatnonzero(converged)]
