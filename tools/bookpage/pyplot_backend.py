"""Matplotlib's backend in the page: ``plt.show()`` sends each figure as a picture."""

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg

from .output import show_figures

FigureCanvas = FigureCanvasAgg


def show(*args: Any, **kwargs: Any) -> None:
    show_figures()
