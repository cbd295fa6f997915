"""The Jacobian of the full equations, and what it says about stability. All rates are per unit K."""

from typing import Any

from scipy import sparse

from .coupling import Coupling
from .model import Model
from .networks import Graph, Weight, as_network
from .solvers import Solver
from .theory import solve_linear


def jacobian(G: Graph, coupling: Coupling, phases: Any, *, weight: Weight = None) -> sparse.csr_array:
    r"""The sparse Jacobian per unit K: :math:`A_{ij} H_{ij}'(\theta_j - \theta_i)` off the diagonal.

    Each row sums to zero. With a lag and unequal phases the matrix is not symmetric.
    """
    model = Model(G, coupling, weight)
    return -model.laplacian(model.slopes(model.network.vector(phases, "phases")))


def leading_eigenvalue(G: Graph, coupling: Coupling, phases: Any, *, weight: Weight = None) -> complex:
    """The Jacobian's eigenvalue of largest real part, apart from the zero of the constant vector."""
    network = as_network(G, weight)
    return Solver(network).leading_eigenvalue(jacobian(network, coupling, phases))


def growth_rate(G: Graph, coupling: Coupling, phases: Any, *, weight: Weight = None) -> float:
    r"""The real part of `leading_eigenvalue`. A locked state is stable if this is negative.

    Examples
    --------
    Without a lag, equal phases attract at the rate :math:`\lambda_2`:

    >>> from erosionlib import paw_graph, sakaguchi
    >>> round(growth_rate(paw_graph(), sakaguchi(0), [0, 0, 0, 0]), 12)
    -1.0
    """
    return leading_eigenvalue(G, coupling, phases, weight=weight).real


def stability_margin(
    G: Graph, coupling: Coupling, phases: Any = None, *, formula: str = "corrected", weight: Weight = None
) -> float:
    r"""The smallest slope :math:`H_{ij}'(\theta_j - \theta_i)` over all links, in both directions.

    A locked state with a positive margin is stable, by Gershgorin's theorem.

    Without `phases` the margin is taken at the linear estimate for infinite K, and the paper's conditions
    (21)–(23) say that it is negative; ``formula="published"`` gives (22) as printed. That estimate is
    not a locked state, so its margin guarantees nothing: use `locking_limit`.
    """
    model = Model(G, coupling, weight)
    at = (
        solve_linear(model, formula=formula).phases
        if phases is None
        else model.network.vector(phases, "phases")
    )
    return float((model.slopes(at) / model.weights).min())
