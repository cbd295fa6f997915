"""The library beside other ways to the same answer, on the paper's scale-free network.

The library's times include converting and checking the NetworkX graph. Its peers get their matrices free.
"""

from collections.abc import Iterator

import networkx as nx
import numpy as np

import erosionlib as el

from .timing import Row, speedup, timed

G = el.scale_free_network(1000, seed=0)
OMEGA = np.random.default_rng(0).standard_normal(len(G))
ALPHA = 0.1


def locked() -> Iterator[Row]:
    """Newton's method beside the paper's 10⁵ Heun steps of 4e-4, in time rescaled by 1/K."""
    K, step = 100, 4e-4
    W, drive = el.adjacency(G) * np.exp(-1j * ALPHA), OMEGA / K

    def velocity(theta: np.ndarray) -> np.ndarray:
        z = np.exp(1j * theta)
        return drive + (z.conj() * (W @ z)).imag

    def heun() -> float:
        theta = np.zeros(len(G))
        for _ in range(100_000):
            slope = velocity(theta)
            theta = theta + step / 2 * (slope + velocity(theta + step * slope))
        return el.erosion(theta)

    ours, state = timed(lambda: el.locked_state(G, el.sakaguchi(ALPHA), K, OMEGA), repeats=5)
    theirs, erosion = timed(heun)
    np.testing.assert_allclose(state.erosion, erosion, rtol=1e-5)
    yield speedup("Locked state, N = 1000, beside 10⁵ Heun steps", ours, theirs, 1000)
    rated, _ = timed(lambda: el.locked_state(G, el.sakaguchi(ALPHA), K, OMEGA).growth_rate, repeats=5)
    yield speedup("The same, also reading `.growth_rate`", rated, theirs, None)


def integration() -> Iterator[Row]:
    """Ten units of time from scattered phases, at K = 1 with no lag."""
    from kuramoto import Kuramoto

    start = np.random.default_rng(1).uniform(-np.pi, np.pi, len(G))
    A = nx.to_numpy_array(G)
    peer = Kuramoto(coupling=1, dt=0.1, T=10, natfreqs=OMEGA)
    # The package divides each node's coupling by its degree, so multiply its links by that degree.
    theirs, phases = timed(lambda: peer.run(A * A.sum(axis=0), start))
    ours, run = timed(
        lambda: el.simulate(G, el.sakaguchi(0), 1, OMEGA, 10, start, samples=100, tolerance=1e-8), repeats=3
    )
    np.testing.assert_allclose(run.phases, phases.T, atol=1e-4)
    yield speedup("Time integration, N = 1000, beside `kuramoto`", ours, theirs, 100)


def curve() -> Iterator[Row]:
    """Twenty values of K: all locked, and then across the locking transition."""
    import symengine
    from jitcode import jitcode, y

    inverse_K = symengine.Symbol("inverse_K")
    equations = [
        OMEGA[i] * inverse_K + sum(symengine.sin(y(j) - y(i) - ALPHA) for j in G[i]) for i in range(len(G))
    ]
    peer = jitcode(equations, control_pars=[inverse_K], verbose=False)

    def compile_once() -> None:
        peer.generate_f_C(simplify=False)
        peer.compile_C()

    compiling, _ = timed(compile_once)
    relaxation = 1 / el.spectral_gap(G)

    def peer_curve(strengths: np.ndarray, is_locked: np.ndarray) -> list[float]:
        """Told which points lock, it runs those to 1e-5 and averages the others with a looser step."""
        values = []
        for K, settles in zip(strengths, is_locked, strict=True):
            peer.set_integrator("dopri5", atol=1e-6 if settles else 1e-3, rtol=1e-12, nsteps=10**7)
            peer.set_initial_value(np.zeros(len(G)), 0)
            peer.set_parameters(1 / K)
            erosion = [0.0]
            for t in relaxation / 2 * np.arange(1, 81):  # dopri5 gives up on a long stiff leg
                erosion.append(el.erosion(peer.integrate(t)))
                if settles and t > 4 * relaxation and abs(erosion[-2] / erosion[-1] - 1) < 2e-6:
                    break
            values.append(erosion[-1] if settles else float(np.mean(erosion[17:])))
        return values

    for name, strengths in [
        ("all locked", np.logspace(1, 3, 20)),
        ("from K = 0.5", np.geomspace(0.5, 1e3, 20)),
    ]:
        ours, mine = timed(lambda K=strengths: el.erosion_curve(G, el.sakaguchi(ALPHA), K, OMEGA), repeats=2)  # type: ignore[misc]
        theirs, values = timed(lambda mine=mine: peer_curve(mine.K, mine.locked))  # type: ignore[misc]
        np.testing.assert_array_less(np.abs(values / mine.erosion - 1), np.where(mine.locked, 1e-5, 0.1))
        job = f"Curve of 20 K, {name} ({(~mine.locked).sum()} time averages), beside JiTCODE"
        yield speedup(f"{job} with its compile time", ours, compiling + theirs, 10)
        yield speedup("The same, without its compile time", ours, theirs, 1)


def alignment() -> Iterator[Row]:
    """J by a sparse solve beside J from all the eigenvectors."""
    large = el.scale_free_network(2000, seed=0)
    L = el.laplacian_matrix(large).toarray()

    def dense() -> float:
        eigenvalues, V = np.linalg.eigh(L)
        return np.sum((V[:, 1:].T @ L.diagonal() / eigenvalues[1:]) ** 2) / len(L)

    ours, J = timed(lambda: el.synchrony_alignment(large), repeats=5)
    theirs, expected = timed(dense, repeats=2)
    np.testing.assert_allclose(J, expected, rtol=1e-9)
    yield speedup("J, N = 2000, beside a dense eigendecomposition", ours, theirs, 100)
