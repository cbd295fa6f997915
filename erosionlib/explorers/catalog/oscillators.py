"""Oscillators that move. Python sets up the equations, and web/motion.js integrates them in the browser."""

from functools import cache

import networkx as nx
import numpy as np

import erosionlib as el

from ...plots import PAW_LAYOUT
from .. import panels as p
from ..definition import Explorer, choice, slider
from ._networks import FAMILIES, frequencies

STRENGTHS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3, 5, 10, 20, 50, 100]
SIZES = {"star": 10, "chain": 10, "ring": 10, "karate club": 34, "scale-free": 40}
NETWORKS = ["two oscillators", "paw", *SIZES]
WINDOW = 30  # the time that the trace spans
FLOOR = 1e-6  # the bottom of the trace
PACE = 1  # the mean natural frequency, and the rate at which the mean phase is shown to turn


@cache
def setup(network: str) -> tuple[nx.Graph, np.ndarray, np.ndarray]:
    """The graph, its natural frequencies and its starting phases."""
    if network == "two oscillators":
        return nx.Graph([(1, 2)]), PACE + np.array([-0.5, 0.5]), np.array([1.2, -1.2])
    G = el.paw_graph() if network == "paw" else FAMILIES[network](SIZES[network], 0)
    # Within half a circle, so that a ring does not start out twisted.
    start = np.random.default_rng(0).permutation(np.linspace(-1.5, 1.5, len(G)))
    return G, (PACE + frequencies(len(G), 0)).round(3), start.round(3)


def _view(K: float, alpha: float, network: str, phases: np.ndarray, trace: p.Data) -> p.Data:
    G, omega, _ = setup(network)
    try:
        locked = el.locked_state(G, el.sakaguchi(alpha), K, omega).erosion
    except el.NoLockedState:
        locked = np.nan
    small, places = len(G) <= 4, PAW_LAYOUT if network == "paw" else None
    return p.view(
        p.phase_circle(phases, names=G if small else (), title="Phases on the circle"),
        p.network(
            G,
            phases,
            scale="phase",
            label="phase",
            labels=small,
            positions=places,
            title="Phases on the network",
        ),
        p.plot(
            p.hline(locked, "reference", "locked state"),
            trace,
            x=p.axis("time (0 is now)", -WINDOW, 0),
            y=p.axis("1 − r", FLOOR, 1, log=True, ticks={1e-6: "10⁻⁶", 1e-4: "10⁻⁴", 1e-2: "10⁻²", 1: "1"}),
            title="Distance from perfect synchrony",
        ),
        reading=(
            "There is no locked state at this setting: some phases keep slipping."
            if np.isnan(locked)
            else f"The locked state has 1 − r = {p.number(locked)}."
        ),
    )


def compute(K: float, alpha: float, network: str) -> p.Data:
    """The first frame, and under "motion" all that the browser needs to go on from it."""
    _, omega, start = setup(network)
    motion = {"network": network, "K": K, "alpha": alpha, "omega": omega.tolist(), "pace": PACE}
    return _view(K, alpha, network, start, p.line([], [], "simulation", "1 − r")) | {"motion": motion}


def still(K: float, alpha: float, network: str) -> p.Data:
    """The frame at which the trace first fills its window."""
    G, omega, start = setup(network)
    run = el.simulate(G, el.sakaguchi(alpha), K, omega, WINDOW, start)
    trace = p.line(run.times - WINDOW, el.erosion(run.phases), "simulation", "1 − r")
    return _view(K, alpha, network, run.phases[-1] - run.phases[-1].mean() + 0.8, trace)


def explorer() -> Explorer:
    """Phases running on a circle and on the network, with a trace of 1 − r."""
    return Explorer(
        title="Oscillators in motion",
        description=(
            "The phases as dots on a circle and as colours on the network, above a trace of 1 − r in time."
        ),
        controls=[
            slider("K", "Strength K", STRENGTHS, 3),
            slider("alpha", "Lag α", np.linspace(0, 0.5, 11), 0.15, text="{:.2f}"),
            choice("network", "Network", NETWORKS, "karate club"),
        ],
        compute=compute,
        still=still,
    )
