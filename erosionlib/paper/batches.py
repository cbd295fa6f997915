"""The linear estimate and its stability for many sets of lags on one network of a few hundred nodes.

Figures 3 and 4 need 200,000 such cases. These are the results of `linear_state`, `stability_margin` and
`growth_rate` for the sine at infinite K, found some ten times faster by treating the cases together.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from .._inputs.checks import Array
from .._numerics.eigenvalues import rightmost
from .._numerics.solvers import Solver
from ..laplacian import laplacian_matrix
from ..networks import Network

FILTER_DEGREE = 10
BASIS_SIZE = 28


class Batch:
    """A network made ready for arrays of lags and of phases that have one row for each case."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.receivers = np.concatenate([network.tails, network.heads])
        self.senders = np.concatenate([network.heads, network.tails])
        arcs = np.arange(len(self.receivers))
        self._gather = sparse.csr_array((np.ones(len(arcs)), (self.receivers, arcs)))
        # Pinning the first node at zero leaves an invertible matrix, which is factorized once.
        self._factor = splu(laplacian_matrix(network)[1:, 1:].tocsc(), "MMD_AT_PLUS_A", 0.0)

    def phases(self, per: str, lags: Array, formula: str = "published") -> Array:
        """The linear estimate of the phases."""
        if per != "edge":
            y = -np.tan(lags) * self.network.degrees
            if per == "node" and formula == "corrected":
                g = 1 / np.cos(lags)
                y = y - g * (y.sum(axis=1) / g.sum(axis=1))[:, None]
            return self._pseudoinverse(y)
        # Conjugate gradients. The weighted Laplacian is close to L, which makes L† a good preconditioner.
        lags = np.tile(lags, 2)
        L, y = self._laplacians(np.cos(lags)), _centred(self._total(-np.sin(lags)))
        guess = LinearOperator(
            L.shape, lambda r: self._pseudoinverse(r.reshape(y.shape)).ravel(), dtype=float
        )
        solution, failed = cg(L, y.ravel(), M=guess, rtol=1e-9)
        if failed:
            raise np.linalg.LinAlgError("The linear estimate did not converge. Use smaller lags.")
        return solution.reshape(y.shape)

    def slopes(self, per: str, lags: Array) -> Array:
        """H' on each arc at the published estimate. Conditions (21)–(23) say that one is negative."""
        phases = self.phases(per, lags)
        on_arcs = lags[:, self.receivers] if per == "node" else np.tile(lags, 2) if per == "edge" else lags
        return np.cos(phases[:, self.senders] - phases[:, self.receivers] - on_arcs)

    def growth_rates(self, slopes: Array) -> Array:
        """The largest real part of a nontrivial eigenvalue of each Jacobian, by Arnoldi's method."""
        cases, N = len(slopes), len(self.network)
        L = self._laplacians(slopes)
        # A Chebyshev polynomial of L damps the fast modes, whose eigenvalues lie between 1 and `top`.
        top = np.repeat(2 * self._total(np.abs(slopes)).max(axis=1), N)
        twice = sparse.diags_array(2 * (top + 1) / (top - 1)) - sparse.diags_array(4 / (top - 1)) @ L
        basis = np.empty((cases, BASIS_SIZE, N))
        x = np.tile(np.random.default_rng(0).standard_normal(N), (cases, 1))
        for k in range(BASIS_SIZE):
            before, now = x.ravel(), twice @ x.ravel() / 2
            for _ in range(FILTER_DEGREE - 1):
                before, now = now, twice @ now - before
            x = now.reshape(cases, N)
            for _ in range(2):  # the second pass corrects the rounding of the first
                x = _centred(
                    x - np.einsum("ck,ckn->cn", np.einsum("ckn,cn->ck", basis[:, :k], x), basis[:, :k])
                )
            basis[:, k] = x = x / np.linalg.norm(x, axis=1, keepdims=True)

        images = _centred(
            np.stack([-(L @ v.ravel()).reshape(cases, N) for v in basis.swapaxes(0, 1)], axis=1)
        )
        values, vectors = np.linalg.eig(basis @ images.swapaxes(1, 2))
        rates = np.empty(cases)
        for c, j in enumerate(values.real.argmax(axis=1)):
            value, vector = values[c, j], vectors[c, :, j]
            if np.linalg.norm(vector @ images[c] - value * (vector @ basis[c])) > 1e-4:  # not converged
                value = rightmost(Solver(self.network), -self._laplacians(slopes[c : c + 1]))
            rates[c] = value.real
        return rates

    def _total(self, on_arcs: Array) -> Array:
        return (self._gather @ on_arcs.T).T

    def _pseudoinverse(self, y: Array) -> Array:
        x = np.zeros(y.shape)
        x[:, 1:] = self._factor.solve(_centred(y)[:, 1:].T).T
        return _centred(x)

    def _laplacians(self, slopes: Array) -> sparse.csr_array:
        """One matrix with the weighted Laplacians of all the cases along its diagonal."""
        nodes = np.arange(len(self.network), dtype=np.int32)
        offsets = len(nodes) * np.arange(len(slopes), dtype=np.int32)[:, None]
        rows, columns = (offsets + np.concatenate([ends, nodes]) for ends in (self.receivers, self.senders))
        return sparse.csr_array(
            (np.hstack([-slopes, self._total(slopes)]).ravel(), (rows.ravel(), columns.ravel()))
        )


def _centred(x: Array) -> Array:
    return x - x.mean(axis=-1, keepdims=True)
