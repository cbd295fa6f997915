"""The theory of erosion on one page, in dense NumPy.

N oscillators sit on a connected network. A[i, j] is 1 if i and j are
linked, and 0 if not. Each has a phase θ_i and a natural frequency ω_i,
and is pulled by its neighbours with a strength K and a lag α:

    dθ_i/dt = ω_i + K Σ_j A_ij sin(θ_j − θ_i − α).

Locked phases depend on K only through ω/K, which tends to 0 as K
grows. So the default, ω = 0, gives the phases of that limit at any K.

Nothing here checks its input. K must be positive and finite, and A
and ω must be NumPy arrays.

>>> A = np.array([[0, 1, 1, 1],         # the paw
...               [1, 0, 1, 0],
...               [1, 1, 0, 0],
...               [1, 0, 0, 0]])
>>> print(f"{predicted_erosion(A, 0.1):.6f}")
0.000944
>>> print(f"{1 - order_parameter(locked_phases(A, 0.1)):.6f}")
0.000955
"""

import numpy as np

Vector = np.ndarray  # one entry for each node
Matrix = np.ndarray  # one row and one column for each node


# The oscillators (Chapters 1 and 2)


def gaps(theta: Vector) -> Matrix:
    """The matrix of θ_j − θ_i: how far each j is ahead of each i."""
    return theta[None, :] - theta[:, None]


def velocity(theta: Vector, A: Matrix, alpha: float,
             K: float = 1, omega: Vector | float = 0) -> Vector:
    """dθ/dt: each node's own pace, plus the pulls of its neighbours."""
    pulls = A * np.sin(gaps(theta) - alpha)
    return omega + K * pulls.sum(axis=1)


def heun(theta: Vector, A: Matrix, alpha: float, dt: float, steps: int,
         K: float = 1, omega: Vector | float = 0) -> Vector:
    """The phases after some steps of Heun's method.

    A step uses the mean of two velocities: the one here, and the one
    where that would take us. Keep dt well below 1/(K × largest degree).
    """
    for _ in range(steps):
        now = velocity(theta, A, alpha, K, omega)
        then = velocity(theta + dt * now, A, alpha, K, omega)
        theta = theta + dt * (now + then) / 2
    return theta


def order_parameter(theta: Vector) -> float:
    """r: the length of the mean of the unit arrows exp(iθ_j).

    It is 1 when all phases agree, and 1 − r measures their scatter.
    """
    return abs(np.exp(1j * theta).mean())


# The network (Chapters 3 and 4)


def degrees(A: Matrix) -> Vector:
    """d: the number of links at each node."""
    return A.sum(axis=1, dtype=float)


def laplacian(A: Matrix) -> Matrix:
    """L = diag(d) − A, for which (L θ)_i = Σ_j A_ij (θ_i − θ_j)."""
    return np.diag(degrees(A)) - A


def pseudoinverse(L: Matrix) -> Matrix:
    """L† = Σ v vᵀ / λ, over the modes v of L except the first.

    The first mode turns all phases together. That changes no gap, so
    its λ is zero and L has no inverse. L† undoes L on all the others.
    """
    eigenvalues, modes = np.linalg.eigh(L)  # in increasing order
    eigenvalues, modes = eigenvalues[1:], modes[:, 1:]
    return (modes / eigenvalues) @ modes.T  # each column over its λ


# The linear theory (Chapters 3 to 5)


def linear_phases(A: Matrix, alpha: float,
                  K: float = 1, omega: Vector | float = 0) -> Vector:
    """The locked phases if the sine is replaced by its tangent line.

    For a small gap x, sin(x − α) ≈ x cos α − sin α. Add that up over
    the neighbours, and ask that all nodes turn at one frequency Ω:

        Ω/K = y − (cos α) L θ,    with the drive y = ω/K − d sin α.

    L† removes the constant Ω/K, and leaves the θ whose mean is zero.
    """
    drive = omega / K - degrees(A) * np.sin(alpha)
    return pseudoinverse(laplacian(A)) @ drive / np.cos(alpha)


def synchrony_alignment(A: Matrix) -> float:
    """J = ‖L† d‖² / N: all that the network contributes to erosion.

    It is zero exactly when all nodes have the same degree.
    """
    response = pseudoinverse(laplacian(A)) @ degrees(A)
    return np.mean(response**2)


def predicted_erosion(A: Matrix, alpha: float) -> float:
    """1 − r ≈ ½ (tan α)² J: the scatter that no coupling can remove.

    Small phases of mean zero have 1 − r ≈ ‖θ‖² / (2N), and at infinite
    K the linear phases are θ = −(tan α) L† d.
    """
    return np.tan(alpha) ** 2 / 2 * synchrony_alignment(A)


# The full equations (Chapter 11)


def jacobian(theta: Vector, A: Matrix, alpha: float) -> Matrix:
    """M: moving the phases by a small δ changes the velocities by K M δ.

    M is minus a Laplacian in which each link counts by the slope of its
    sine. The slopes at a link's two ends differ, so M is not symmetric.
    """
    slopes = A * np.cos(gaps(theta) - alpha)
    return -laplacian(slopes)


def locked_phases(A: Matrix, alpha: float,
                  K: float = 1, omega: Vector | float = 0) -> Vector:
    """Stable phases at which all velocities agree, by Newton's method.

    Call the velocities K f. We want a move δ with f + M δ = Ω/K at
    every node: N equations for N + 1 unknowns, δ and Ω. A common turn
    of all phases does not change M δ, so we are free to add one more
    equation, and Σ δ_j = Ω/K is the handiest. It leaves

        Σ_j (M_ij − 1) δ_j = −f_i.

    The state is stable if M's eigenvalues have negative real parts,
    apart from the zero that belongs to a common turn. Taking 1 from
    every entry of M moves that zero to −N, and changes no other.
    """
    omega = omega - np.mean(omega)  # a common pace changes no gap
    theta = np.zeros(len(A))
    for _ in range(50):
        f = velocity(theta, A, alpha, K, omega) / K
        M = jacobian(theta, A, alpha)
        if f.max() - f.min() < 1e-12 * degrees(A).max():
            if np.linalg.eigvals(M - 1).real.max() < 0:
                return theta
            break
        theta = theta + np.linalg.solve(M - 1, -f)
        theta = theta - theta.mean()
    raise ValueError("Newton's method found no stable lock. Try heun, "
                     "a smaller lag, or closer frequencies.")
