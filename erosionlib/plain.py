"""The theory of erosion on one page, in dense NumPy.

N oscillators sit on a connected network. A[i, j] is 1 if i and j are
linked, and 0 if not. Each has a phase θ_i and a natural frequency ω_i,
and is pulled by its neighbours with a strength K and a lag α:

    dθ_i/dt = ω_i + K Σ_j A_ij sin(θ_j − θ_i − α).

Locked phases depend on K only through ω/K. So the defaults, K = 1 and
ω = 0, also give the limit of infinite K, where only erosion is left.

Nothing here checks its input.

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
    return A.sum(axis=1)


def laplacian(A: Matrix) -> Matrix:
    """L = diag(d) − A, for which (L θ)_i = Σ_j A_ij (θ_i − θ_j)."""
    return np.diag(degrees(A)) - A


def pseudoinverse(L: Matrix) -> Matrix:
    """L† = Σ v vᵀ / λ, over every mode of L but the first.

    The first mode turns all phases together. That changes no gap, so
    its λ is zero and L has no inverse. L† undoes L on all the others.
    """
    eigenvalues, modes = np.linalg.eigh(L)  # in increasing order
    eigenvalues, modes = eigenvalues[1:], modes[:, 1:]
    return (modes / eigenvalues) @ modes.T


# The linear theory (Chapters 3 to 5)


def linear_phases(A: Matrix, alpha: float,
                  K: float = 1, omega: Vector | float = 0) -> Vector:
    """The locked phases if the sine is replaced by its tangent.

    For a small gap x, sin(x − α) ≈ x cos α − sin α. All nodes then turn
    at one frequency Ω if

        cos α L θ = y − Ω/K,    with the drive y = ω/K − d sin α.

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
    """1 − r ≈ ½ tan²α J: the scatter that no coupling can remove.

    Phases close to their mean have 1 − r ≈ ‖θ‖² / 2N, and at infinite K
    the linear phases are θ = −tan α L† d.
    """
    return np.tan(alpha) ** 2 / 2 * synchrony_alignment(A)


# The full equations (Chapter 11)


def jacobian(theta: Vector, A: Matrix, alpha: float) -> Matrix:
    """M: how velocity i changes with phase j, per unit K.

    It is minus a Laplacian in which each link counts by the slope of
    its sine.
    """
    slopes = A * np.cos(gaps(theta) - alpha)
    return -laplacian(slopes)


def locked_phases(A: Matrix, alpha: float,
                  K: float = 1, omega: Vector | float = 0) -> Vector:
    """Stable phases at which all velocities agree, by Newton's method.

    Moving the phases by a small δ changes v, the velocities over K, to
    v + M δ. We want every entry of that to be one number. Adding a
    constant to δ does not change M δ, so we may ask that the number be
    Σ δ_j. Then (M − 1) δ = −v, with 1 taken from every entry of M.

    That also moves M's zero eigenvalue to −N and leaves the others. The
    state is stable if all of them have negative real parts.
    """
    omega = omega - np.mean(omega)  # a common pace changes no gap
    theta = np.zeros(len(A))
    for _ in range(50):
        v = velocity(theta, A, alpha, K, omega) / K
        M = jacobian(theta, A, alpha)
        if np.ptp(v) < 1e-12 * degrees(A).max():
            break
        theta = theta + np.linalg.solve(M - 1, -v)
        theta = theta - theta.mean()
    else:
        raise ValueError("No lock was found. Lower α or raise K.")
    if np.linalg.eigvals(M - 1).real.max() >= 0:
        raise ValueError("This lock is unstable. Lower α or raise K.")
    return theta
