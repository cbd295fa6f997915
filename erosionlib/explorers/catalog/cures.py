"""1 − r against K with cancelling frequencies or lags, beside what each node is given."""

from functools import cache

import networkx as nx
import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, choice, slider
from ._networks import frequencies

K = np.logspace(0, 3, 19)
SCATTER = 0.1  # the standard deviation of the errors in the natural frequencies
NETWORKS = {"paw": el.paw_graph(), "chain of 10": nx.path_graph(10), "karate club": nx.karate_club_graph()}
CURES = {"ω for K₀ = 10": 10, "ω for K₀ = 100": 100, "node lags": 0}  # K₀, or 0 for none


@cache
def _untreated(network: str, alpha: float) -> np.ndarray:
    return _erosion(NETWORKS[network], el.sakaguchi(alpha), 0)


def _erosion(G: nx.Graph, coupling: el.Coupling, tuning: np.ndarray | float) -> np.ndarray:
    """1 − r of the locked state at each K, and NaN where there is none."""
    return el.erosion_curve(G, coupling, K, tuning + SCATTER * frequencies(len(G), 0), average=False).erosion


def _prescription(G: nx.Graph, values: np.ndarray, y: p.Data, color: str, *marks: p.Data) -> p.Data:
    d = el.degrees(G)
    ticks = range(0, int(d.max()) + 2, 1 if d.max() < 6 else 4)
    x = p.axis("degree", 0, d.max() + 1, ticks=ticks)
    return p.plot(*marks, p.points(d, values, color), x=x, y=y, title="What each node is given")


def _tune_frequencies(G: nx.Graph, alpha: float, K0: float) -> tuple[np.ndarray, p.Data, str]:
    omega = el.cancelling_frequencies(G, el.sakaguchi(alpha), K0)
    erosion = _erosion(G, el.sakaguchi(alpha), omega)
    panel = _prescription(G, omega, p.axis("frequency ω", 0, K0 * el.degrees(G).max() / 2), "simulation")
    reading = (
        f"The frequencies run from {p.number(omega.min())} to {p.number(omega.max())}. "
        f"At K = {K0:g}, 1 − r = {p.number(erosion[np.isclose(K, K0)][0])}."
    )
    return erosion, panel, reading


def _tune_lags(G: nx.Graph, alpha: float) -> tuple[np.ndarray, p.Data, str]:
    limit = el.cancelling_lag_limit(G)
    erosion, lags = np.full(len(K), np.nan), np.full(len(G), np.nan)
    reading = f"Cancelling lags exist up to a mean of {p.number(limit)}."
    if alpha < limit:
        coupling = el.cancelling_lags(G, alpha)
        erosion, lags = _erosion(G, coupling, 0), coupling.lag_array(G)
        reading += f" These run from {p.number(lags.min())} to {p.number(lags.max())}."
        reading += f" At K = {K[-1]:g}, 1 − r = {p.number(erosion[-1])}."
    rules = p.hline(alpha, "reference", "mean lag"), p.hline(np.pi / 2, "ink", "π/2", dashed=False)
    return erosion, _prescription(G, lags, p.axis("lag (rad)", 0, 1.7), "node", *rules), reading


def compute(alpha: float, cure: float, network: str) -> p.Data:
    G, untreated = NETWORKS[network], _untreated(network, alpha)
    cured, prescription, reading = _tune_frequencies(G, alpha, cure) if cure else _tune_lags(G, alpha)
    if np.isnan(untreated[-1]):
        reading += " With no cure, the lock is lost even at the largest K."
    else:
        reading += f" With no cure, the plateau is at {p.number(untreated[-1])}."
    color = "simulation" if cure else "node"
    curves = p.plot(
        p.line(K, untreated, "reference", "no cure"),
        p.line(K, cured, color, width=1),
        p.points(K, cured, color, "cured"),
        x=p.axis("coupling strength K", K[0], K[-1], log=True),
        y=p.axis("1 − r", 1e-10, 1, log=True),
        title="Locked states",
    )
    impossible = (
        "No node lags with this mean remove the erosion: the lowest degree would need a lag past π/2."
    )
    return p.view(curves, prescription, reading=reading, message=impossible if np.isnan(cured).all() else "")


def explorer() -> Explorer:
    return Explorer(
        title="Two ways to cancel the lag",
        description=(
            "On log axes, 1 − r against K, with no cure and with tuned frequencies or lags. "
            "Beside it are those frequencies or lags, against the degree of the node."
        ),
        controls=[
            slider("alpha", "Mean lag α", np.linspace(0.05, 0.4, 8), 0.2, text="{:.2f}"),
            choice("cure", "Cure", CURES),
            choice("network", "Network", list(NETWORKS), "karate club"),
        ],
        compute=compute,
    )
