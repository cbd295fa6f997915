"""Two oscillators: the rate at which their gap changes, and the gap against time."""

import networkx as nx
import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, slider

DURATION = 40


def compute(K: float, delta: float) -> p.Data:
    """The right side of the gap's equation with its zeros, and the gap from a start at zero."""
    x = np.linspace(-np.pi, np.pi, 61)
    run = el.simulate(nx.path_graph(2), el.sakaguchi(0), K, [0, delta], DURATION, samples=121)
    stable = np.arcsin(delta / (2 * K)) if delta <= 2 * K else np.nan
    if np.isclose(delta, 2 * K):
        reading = "This is the threshold: the two balance points have merged at a gap of π/2."
    elif delta < 2 * K:
        reading = f"The pair locks at a gap of {p.number(stable)}, with r = {np.cos(stable / 2):.3f}."
    else:
        reading = f"The pair cannot lock below K = {delta / 2:g}: the gap grows for ever."
    return p.view(
        p.plot(
            p.hline(0, dashed=False),
            p.line(x, delta - 2 * K * np.sin(x), "ink"),
            p.points(stable, 0, "exact", "stable", size=5),
            p.points(np.pi - stable, 0, "exact", "unstable", size=5, open=True),
            x=p.axis("gap x", -np.pi, np.pi, ticks={-np.pi: "−π", 0: "0", np.pi: "π"}),
            y=p.axis("Δ − 2K sin x", -4, 6),
            title="How fast the gap changes",
        ),
        p.plot(
            p.line(run.times, np.diff(run.phases)[:, 0], "simulation", "gap"),
            x=p.axis("time t", 0, DURATION),
            y=p.axis(
                "gap x", 0, 6 * np.pi, ticks={2 * k * np.pi: f"{2 * k}π" if k else "0" for k in range(4)}
            ),
            title="The gap, starting from zero",
        ),
        reading=reading,
    )


def explorer() -> Explorer:
    """The locking threshold of a pair."""
    return Explorer(
        title="When do two oscillators lock?",
        description="The rate of change of the gap between two oscillators, beside the gap against time.",
        controls=[
            slider("K", "Strength K", np.linspace(0.05, 2, 40).round(2), 1, text="{:.2f}"),
            slider("delta", "Difference Δ", [0.5, 1, 1.5, 2], 1, text="{:.1f}"),
        ],
        compute=compute,
    )
