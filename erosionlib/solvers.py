"""Linear algebra for matrices whose rows sum to zero: Laplacians and Jacobians.

No one method suits every network. Elimination is fast on long thin networks (chains, grids, trees)
and fills memory on well-mixed ones; iteration is fast on well-mixed networks and crawls on long thin
ones. `Solver` measures the network's shape once and chooses.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ._checks import Array, require_memory
from .networks import Network

DENSE_NODES = 150  # up to here, dense LAPACK beats the overhead of any sparse method
WIDEST_RETRY = 1500  # past this cut, a shorter Newton step is a cheaper cure than elimination


class Solver:
    """Solves equations with matrices that have the pattern of one network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.size = len(network)

    @cached_property
    def _shape(self) -> tuple[int, int]:
        """The depth of a breadth-first search, and the number of nodes it takes to cut the network."""
        A = self.network.adjacency
        order, parents = csgraph.breadth_first_order(A, int(self.network.degrees.argmin()))
        parents[order[0]] = order[0]
        levels = (parents != np.arange(self.size)).astype(np.int32)
        while (further := levels[parents]).any():  # each pass doubles the distance looked back
            levels, parents = levels + further, parents[parents]
        cycles = A.nnz // 2 - self.size + 1
        return int(levels.max()), int(min(np.bincount(levels).max(), cycles))

    @cached_property
    def _iterations(self) -> int:
        """Roughly how many steps an iterative method needs: information crosses one link in each."""
        return 50 + 4 * self._shape[0]

    @cached_property
    def prefers_elimination(self) -> bool:
        """Whether eliminating the cut, a dense block, is cheaper than iterating."""
        return self._shape[1] ** 3 < 3 * self.network.adjacency.nnz * self._iterations

    def solve(self, M: sparse.csr_array, b: Array, *, symmetric: bool, rtol: float = 1e-12) -> Array:
        """The x of mean zero with M x = b − c, where c is the one constant that makes this possible.

        For a symmetric M that is the pseudoinverse applied to b. Any other M must have a little extra weight
        on its diagonal (see `Model.laplacian`). Raises `LinAlgError` if M is too near to singular.
        """
        b = b - b[0]  # exact for a nearly constant b, whose mean is only known to rounding
        b = b - b.mean()
        scale = np.abs(b).max()
        if scale == 0:
            return b
        b = b / scale
        x: Array | None
        if self.size <= DENSE_NODES:
            # A constant added to every entry lifts the zero eigenvalue, and the mean of x stands in for c.
            dense = M.toarray()
            x = np.linalg.solve(dense + np.abs(dense.diagonal()).mean() / self.size, b)
            return scale * (x - x.mean())
        x = None if self.prefers_elimination else self._iterate(M, b, symmetric, rtol)
        if x is None or not _satisfies(M, x, b, rtol):
            if not symmetric and not self.prefers_elimination and self._shape[1] > WIDEST_RETRY:
                raise np.linalg.LinAlgError("The iteration did not converge.")
            x = self._eliminate(M, b, symmetric)
            if not _satisfies(M, x, b, rtol):
                raise np.linalg.LinAlgError(
                    "The equations are too near to singular. Remove the weakest links."
                )
        return scale * (x - x.mean())

    def _iterate(self, M: sparse.csr_array, b: Array, symmetric: bool, rtol: float) -> Array | None:
        diagonal = np.abs(M.diagonal())
        if not diagonal.all():
            return None
        lift, inverse = diagonal.mean() / self.size, 1 / diagonal
        lifted = linalg.LinearOperator(M.shape, lambda x: M @ x + lift * x.sum(), dtype=float)
        jacobi = linalg.LinearOperator(M.shape, lambda r: inverse * r, dtype=float)
        method = linalg.cg if symmetric else linalg.bicgstab
        # Be as patient as the alternative is slow.
        patience = max(
            2 * self._iterations, min(self._shape[1] ** 3 // (30 * M.nnz), 100_000 if symmetric else 1000)
        )
        with np.errstate(all="ignore"):
            x, failed = method(lifted, b, rtol=rtol, maxiter=patience, M=jacobi)
        return None if failed else x

    def _eliminate(self, M: sparse.csr_array, b: Array, symmetric: bool) -> Array:
        if symmetric:  # pinning the best-connected node at zero leaves an invertible system
            free = np.arange(self.size) != self.network.degrees.argmax()
            lu = self._factor(M[free][:, free], "MMD_AT_PLUS_A", pivoting=0.0)
        else:
            lu = self._factor(M, "COLAMD")
            constant = lu.solve(np.ones(self.size))
        x = np.zeros(self.size)
        for _ in range(2):  # the second pass corrects the rounding of the first
            residual = b - M @ x
            residual -= residual.mean()
            if symmetric:
                x[free] += lu.solve(residual[free])
            else:  # mix in the response to a constant, so that x has mean zero
                x += lu.solve(residual)
                x -= constant * x.sum() / constant.sum()
        return x

    def _factor(self, M: sparse.sparray, ordering: str, pivoting: float = 0.1) -> linalg.SuperLU:
        require_memory(self._shape[1] ** 2, "Solving on this network", "Use a smaller part of the network.")
        try:
            return linalg.splu(M.tocsc(), ordering, pivoting, panel_size=4)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from None

    def leading_eigenvalue(self, M: sparse.csr_array) -> complex:
        """The eigenvalue of M with the largest real part, apart from the zero of the constant vector."""
        if self.size > DENSE_NODES:
            try:
                return _rightmost(self._rightmost_few(M))
            except linalg.ArpackError:
                require_memory(3 * self.size**2, "This eigenvalue", "Use a smaller part of the network.")
        dense = M.toarray()
        # In terms of the differences from the first node, the zero eigenvalue is gone.
        return _rightmost(np.linalg.eigvals(dense[1:, 1:] - dense[0, 1:]))

    def _rightmost_few(self, M: sparse.csr_array) -> Array:
        diagonal, reach = M.diagonal(), abs(M).sum(axis=1)
        start = np.random.default_rng(0).standard_normal(self.size)
        options = {"k": 6, "ncv": 40, "v0": start, "tol": 1e-10, "return_eigenvectors": False}
        if self.size > 3000 and not self.prefers_elimination:
            far_left = reach.max()  # where the zero eigenvalue is sent
            moved = linalg.LinearOperator(M.shape, lambda x: M @ x - far_left * x.mean(), dtype=float)
            return linalg.eigs(moved, which="LR", maxiter=2000, **options)
        # Stand to the right of every Gershgorin disc, and find the eigenvalues nearest to that point.
        shift = max((diagonal + reach - np.abs(diagonal)).max(), 0) + reach.max() / self.size**2
        lu = self._factor(M - shift * sparse.eye_array(self.size), "MMD_AT_PLUS_A", pivoting=0.0)

        def invert(x: Array) -> Array:
            y = lu.solve(x - x.mean())
            return y - y.mean()

        inverse = linalg.LinearOperator(M.shape, invert, dtype=float)
        return shift + 1 / linalg.eigs(inverse, maxiter=100, **options)


def _rightmost(eigenvalues: Array) -> complex:
    return complex(eigenvalues[np.argmax(eigenvalues.real)])


def _satisfies(M: sparse.csr_array, x: Array, b: Array, rtol: float) -> bool:
    """Whether the residual is within the tolerance, or as small as rounding allows."""
    if not np.abs(x).max() < 1e100:
        return False
    residual = b - M @ x
    rounding = 1e-13 * np.abs(M.data).max() * np.linalg.norm(x)
    return bool(np.linalg.norm(residual - residual.mean()) <= 100 * rtol * np.linalg.norm(b) + rounding)
