"""The erosion of a chain against its length, exact beside linear."""

from functools import cache

import networkx as nx
import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, slider

SIZES = [4, 6, 10, 15, 20, 30, 40, 50, 70, 100]


@cache
def _locked(N: int, alpha: float) -> el.LockedState:
    return el.locked_state(nx.path_graph(N), el.sakaguchi(alpha))


def compute(alpha: float, N: int) -> p.Data:
    """Both curves at one lag, and the phases along the chain with N nodes."""
    linear = [np.tan(alpha) ** 2 / 2 * el.chain_alignment(n) for n in SIZES]
    state, place, scale = _locked(N, alpha), np.linspace(0, 1, N), N * np.tan(alpha)
    return p.view(
        p.plot(
            p.vline(N, "highlight", "chosen N"),
            p.hline(1, "reference", "r = 0"),
            p.line(SIZES, linear, "theory", "linear"),
            p.points(SIZES, [_locked(n, alpha).erosion for n in SIZES], "exact", "exact"),
            x=p.axis("number of nodes N", 3, 120, log=True),
            y=p.axis("1 − r", 1e-5, 10, log=True),
            title="Erosion against length",
        ),
        p.plot(
            p.points(place, state.phases / scale, "exact", "exact", size=2.5),
            p.line(place, el.chain_phases(N, alpha) / scale, "theory", "parabola"),
            x=p.axis("position along the chain", 0, 1, ticks={0: "first", 0.5: "middle", 1: "last"}),
            y=p.axis("phase / (N tan α)", -0.25, 0.25),
            title="The phases",
        ),
        reading=(
            f"With N = {N} the ends lead the middle by {p.number(np.ptp(state.phases))}, "
            f"and the largest gap is {p.number(np.diff(state.phases).max())}. "
            f"The exact erosion is {p.number(state.erosion)}, "
            f"and the linear theory gives {p.number(linear[SIZES.index(N)])}."
        ),
    )


def explorer() -> Explorer:
    """The chain's parabola and its limits."""
    return Explorer(
        title="The chain, exact and linear",
        description="The erosion of a chain against its number of nodes, beside the phases along one chain.",
        controls=[
            slider("alpha", "Lag α", np.linspace(0.02, 0.26, 13), 0.1, text="{:.2f}"),
            slider("N", "Length N", SIZES, 50, text="{}"),
        ],
        compute=compute,
    )
