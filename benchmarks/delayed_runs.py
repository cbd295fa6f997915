"""The integrator for a delay beside JiTCDDE, on the paper's scale-free network."""

import sys
import warnings
from collections.abc import Callable, Iterator

import numpy as np

import erosionlib as el

from .timing import Row, speedup, timed

K, DELAY, DURATION, SAMPLES = 2.0, 0.05, 20.0, 101
ACCURACY = 1e-5  # radians, in every phase at every sample


def delay() -> Iterator[Row]:
    """From scattered phases to a lock. Each side gets the loosest tolerance that meets `ACCURACY`."""
    import symengine
    from jitcdde import jitcdde, t, y

    G, rng = el.scale_free_network(1000, seed=0), np.random.default_rng(0)
    omega, start = 2 + 0.5 * rng.standard_normal(len(G)), rng.uniform(-1.5, 1.5, len(G))
    times = np.linspace(0, DURATION, SAMPLES)

    def ours(tolerance: float) -> tuple[float, np.ndarray]:
        arguments = G, el.sakaguchi(0), K, omega, DURATION, start
        return timed(
            lambda: el.simulate(*arguments, samples=SAMPLES, tolerance=tolerance, delay=DELAY).phases
        )

    # JiTCDDE is much faster if it looks up each node's past once, and not once for each link.
    past = [symengine.Symbol(f"past_{j}") for j in G]
    equations = [omega[i] + K * sum(symengine.sin(past[j] - y(i)) for j in G[i]) for i in G]
    helpers = [(past[j], y(j, t - DELAY)) for j in G]
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3 * len(G)))  # it sorts its helpers recursively
    peer = jitcdde(equations, helpers=helpers, delays=[DELAY], automatic_anchor_helpers=True, verbose=False)
    compiling, _ = timed(lambda: peer.compile_C(simplify=False))

    # The velocity jumps as the links come on.
    pull = (np.exp(-1j * start) * (el.adjacency(G) @ np.exp(1j * (start - DELAY * omega)))).imag
    history = [(time, start + time * omega, omega) for time in (-DELAY, -1e-8)] + [
        (0, start, omega + K * pull)
    ]

    def theirs(tolerance: float) -> tuple[float, np.ndarray]:
        """Setting up its history is not counted."""
        peer.purge_past()
        peer.add_past_points(history)
        peer.set_integration_parameters(atol=tolerance, rtol=0, first_step=1e-3)
        peer.initial_discontinuities_handled = True
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The target time is smaller")
            return timed(lambda: np.array([start] + [peer.integrate(time) for time in times[1:]]))

    _, exact = ours(1e-11)

    def fastest(run: Callable[[float], tuple[float, np.ndarray]], loosest: float) -> float:
        for tolerance in loosest * np.logspace(0, -3, 7):
            seconds, phases = run(tolerance)
            if np.abs(phases - exact).max() < ACCURACY:
                return min(seconds, run(tolerance)[0])
        raise AssertionError("The two integrators disagree.")

    mine, other = fastest(ours, 1e-4), fastest(theirs, 1e-5)
    job = "Delay equation, N = 1000, to 10⁻⁵ rad, beside JiTCDDE with its compile time"
    yield speedup(job, mine, compiling + other, 5)
    yield speedup("The same, without its compile time", mine, other, 1)
