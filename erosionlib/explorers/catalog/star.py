"""The erosion of a star against its size, exact beside linear."""

import numpy as np

import erosionlib as el

from .. import panels as p
from ..definition import Explorer, slider

SIZES = np.arange(3, 31)


def compute(alpha: float, N: int) -> p.Data:
    """Both curves at one lag, and the exact phases of the star with N nodes."""
    h2 = np.tan(alpha) ** 2 / 2
    linear = h2 * np.array([el.star_alignment(n) for n in SIZES.tolist()])
    exact = np.array([el.star_erosion(n, alpha) for n in SIZES.tolist()])
    stable = alpha < np.array([el.star_locking_limit(n) for n in SIZES.tolist()])
    gap, chosen = el.star_gap(N, alpha), N - SIZES[0]
    return p.view(
        p.plot(
            p.vline(N, "highlight", "chosen N"),
            p.line(SIZES, linear / h2, "theory", "linear"),
            p.points(SIZES[stable], exact[stable] / h2, "exact", "exact"),
            p.points(SIZES[~stable], exact[~stable] / h2, "exact", "exact, but unstable", open=True),
            x=p.axis("number of nodes N", 2, 31),
            y=p.axis("1 − r, in units of h²", 0, 0.07),
            title="Erosion against size",
        ),
        p.phase_circle([gap / N - gap, *[gap / N] * (N - 1)], title="The hub trails all the leaves"),
        reading=(
            f"With N = {N} the hub trails by {gap:.3f}. The exact erosion is {p.number(exact[chosen])}, "
            f"and the linear theory gives {p.number(linear[chosen])}. "
            f"The exact curve peaks at N = {SIZES[exact.argmax()]}."
        ),
        message="" if stable[chosen] else "No locked state: at this lag and size the leaves drift apart.",
    )


def explorer() -> Explorer:
    """The star's closed forms."""
    return Explorer(
        title="The star, exact and linear",
        description="The erosion of a star against its number of nodes, beside the phases of one star.",
        controls=[
            slider("alpha", "Lag α", np.linspace(0.1, 1.2, 23), 0.3, text="{:.2f}"),
            slider("N", "Size N", SIZES.tolist(), 7, text="{}"),
        ],
        compute=compute,
    )
