"""A coupling placed on a network: the right-hand side of the equations, and its derivative."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ._checks import Array, require_memory
from .coupling import Coupling, as_coupling
from .networks import Graph, Network, Weight, as_network


class Model:
    """The terms A_ij H_ij of the equations. Each link gives two arcs: i feels j, and j feels i.

    Arc a carries the pull of node ``senders[a]`` on node ``receivers[a]``. Its Fourier
    coefficients, weight included, are the column ``coefficients[:, a]``.
    """

    def __init__(self, G: Graph, coupling: Coupling, weight: Weight = None) -> None:
        self.network = network = as_network(G, weight)
        self.coupling = coupling = as_coupling(coupling)
        table = coupling.coefficients(network)
        links = np.flatnonzero(network.weights)
        require_memory(8 * len(links) * table.shape[1], "This coupling", "Use a smoother H or fewer links.")
        self.receivers = np.concatenate([network.tails[links], network.heads[links]]).astype(np.intp)
        self.senders = np.roll(self.receivers, len(links))
        self.weights = np.tile(network.weights[links], 2)
        if len(table) > 1:
            table = table[self.receivers if coupling.per == "node" else np.tile(links, 2)]
        self.coefficients = np.ascontiguousarray(table.T * self.weights)
        self.harmonics = np.arange(table.shape[1])
        self.slopes_at_zero = self.harmonics @ self.coefficients.real
        self._require_attraction()

    def _require_attraction(self) -> None:
        for a in np.flatnonzero(self.slopes_at_zero <= 1e-14 * self.bound(1))[:1]:
            link = (self.network.nodes[self.receivers[a]], self.network.nodes[self.senders[a]])
            raise ValueError(
                f"H'(0) = {self.slopes_at_zero[a] / self.weights[a]:.3g} on link {link!r}, so the link does "
                "not pull nearby phases together. Use a coupling with H'(0) > 0: check its sign and its lag."
            )

    def bound(self, derivative: int) -> Array:
        """For each arc, an upper bound on the size of a derivative of A_ij H_ij."""
        return self.harmonics**derivative @ np.abs(self.coefficients)

    def total(self, on_arcs: Array) -> Array:
        """For each node, the sum of a quantity over the arcs that it receives."""
        return np.bincount(self.receivers, on_arcs, len(self.network))

    def gaps(self, phases: Array) -> Array:
        """The difference θ_j − θ_i along each arc."""
        return phases[self.senders] - phases[self.receivers]

    def slopes(self, phases: Array) -> Array:
        """A_ij H_ij'(θ_j − θ_i) on each arc."""
        z = np.exp(1j * phases)
        turn = z[self.senders] * z[self.receivers].conj()
        series = np.zeros_like(turn)
        for k in self.harmonics[:0:-1]:  # Horner's rule
            series = (series + k * self.coefficients[k]) * turn
        return series.real

    def pull(self, phases: Array) -> Array:
        """Σ_j A_ij H_ij(θ_j − θ_i) for each node i.

        With z = exp(iθ), harmonic k adds Im(conj(z^k) · W_k z^k): one sparse product, and no sine per link.
        """
        z = np.exp(1j * phases)
        power, pull = z, self.constant_pull
        for k, W in enumerate(self.harmonic_matrices):
            power = power * z if k else z
            pull = pull + (power.conj() * (W @ power)).imag
        return pull

    def laplacian(self, slopes: Array) -> sparse.csr_array:
        """The Laplacian whose arcs have the weights `slopes`. Minus this, at `slopes(θ)`, is the Jacobian."""
        return self._matrix(-slopes, self.total(slopes))

    @cached_property
    def weighted_degree(self) -> Array:
        """Σ_j A_ij H_ij(0): the pull on each node when all phases are equal."""
        return self.total(self.coefficients.imag.sum(axis=0))

    @cached_property
    def constant_pull(self) -> Array:
        """The part of the pull that does not depend on the phases."""
        return self.total(self.coefficients[0].imag)

    @cached_property
    def harmonic_matrices(self) -> list[sparse.csr_array]:
        """The matrices W_1, W_2, ... that hold each harmonic's coefficients."""
        arcs, size = (self.receivers, self.senders), len(self.network)
        return [sparse.csr_array((c, arcs), shape=(size, size)) for c in self.coefficients[1:]]

    @cached_property
    def stiffness(self) -> float:
        """An upper bound on the Jacobian's eigenvalues per unit K, which limits the step of an integrator."""
        steepest = self.total(self.bound(1))
        return float((steepest[self.receivers] + steepest[self.senders]).max())

    @cached_property
    def _layout(self) -> tuple[Array, Array, Array]:
        nodes = np.arange(len(self.network))
        rows, columns = np.concatenate([self.receivers, nodes]), np.concatenate([self.senders, nodes])
        pattern = sparse.csr_array((np.arange(len(rows)), (rows, columns)))
        return pattern.data, pattern.indices, pattern.indptr

    def _matrix(self, on_arcs: Array, diagonal: Array) -> sparse.csr_array:
        order, columns, starts = self._layout
        values = np.concatenate([on_arcs, diagonal])[order]
        return sparse.csr_array((values, columns, starts), shape=(len(diagonal), len(diagonal)))


def natural_frequencies(network: Network, omega: Any) -> Array:
    """One frequency for each node. None means all zero, and one number means all equal."""
    if omega is None or np.isscalar(omega):
        omega = np.full(len(network), 0.0 if omega is None else omega)
    return network.vector(omega, "omega")


def collective_frequency(scaled: float, K: float, omega: Array) -> float:
    """Ω from its part per unit K. At infinite K, where Ω diverges, that part itself."""
    return float(scaled if math.isinf(K) else omega.mean() + K * scaled)
