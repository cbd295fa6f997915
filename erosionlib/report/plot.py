"""The picture that goes with a report."""

import math
import warnings
from contextlib import suppress

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from .._inputs.warnings import PrecisionWarning
from ..coupling import sakaguchi
from ..locking import NoLockedState, locked_state
from ..plots import COLORS, STYLE
from .findings import Findings
from .text import shown


def draw_report(report: Findings) -> Figure:
    """Erosion against the size of the lag, and the nodes with the largest shares of J."""
    with plt.rc_context(STYLE):
        figure, (left, right) = plt.subplots(1, 2, figsize=(6.5, 3.7), width_ratios=[3, 2])
        title = f"{shown(report.name, 40) or 'Network'}: J = {report.J:,.5g}"
        if report.J_weighted is not None and not report.weighted:
            title += f"\nunweighted; J = {report.J_weighted:,.5g} with the weights"
        figure.suptitle(title, parse_math=False)
        if report.J == 0:
            ending = ", if every link counts 1" if report.cautions else ": no erosion"
            left.text(0.5, 0.5, f"Equal degrees{ending}", ha="center")
            left.set_axis_off()
            right.remove()
            return figure
        _draw_curve(left, report)
        figure.legend(loc="outside lower center", ncols=4, columnspacing=1.2, handlelength=1.5)
        places = range(len(report.top_nodes))
        right.barh(places, [100 * node.share for node in report.top_nodes], color=COLORS["theory"])
        right.set_yticks(places, [shown(node.label, 16) for node in report.top_nodes], parse_math=False)
        right.invert_yaxis()
        right.set(xlabel="share of $J$ (%)", ylabel="node")
    return figure


def _draw_curve(ax: Axes, report: Findings) -> None:
    alpha, limit = abs(report.alpha), report.locking_limit
    low = min(report.safe_lag / 4, alpha / 2 or math.inf)
    high = max(min(1.6 * max(alpha, limit or 3 * report.safe_lag), 1.5), alpha)
    lags = np.geomspace(low, high, 100)
    ax.loglog(lags, np.tan(lags) ** 2 * report.J / 2, color=COLORS["theory"], label="predicted")
    exact = {} if not report.exact_erosion else {alpha: report.exact_erosion}
    if limit is not None:  # otherwise the network is too large to solve again and again
        for lag in np.geomspace(low, 0.98 * limit, 9):
            with suppress(NoLockedState, PrecisionWarning), warnings.catch_warnings():
                warnings.simplefilter("error", PrecisionWarning)  # a doubtful point is left out
                exact[lag] = locked_state(report.network, sakaguchi(lag)).erosion
    if exact:
        ax.plot(list(exact), list(exact.values()), "o", color=COLORS["simulation"], label="exact")
    if limit is not None and limit < high:
        ax.axvspan(limit, high, color=COLORS["reference"], alpha=0.2, lw=0, label="lock lost")
    if alpha:
        ax.axvline(alpha, color=COLORS["ink"], ls=":", label="this lag")
    ax.set(xlabel=r"lag $|\alpha|$", ylabel="erosion $1-r$", xlim=(low, high))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 30 * low else (1,)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
