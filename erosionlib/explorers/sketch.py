"""A pad on which to draw a network and watch its phases and J. The browser does the arithmetic."""

import base64
import io
import json
import os
import re
from html import escape
from typing import Any

import networkx as nx
import numpy as np

from ..alignment import synchrony_alignment
from ..laplacian import apply_pseudoinverse
from ..networks import degrees, paw_graph
from . import _Output, assets
from . import panels as p

WORST = nx.lollipop_graph(5, 3)
"""The connected network of eight nodes with the largest J. The tests try all the others."""
DESCRIPTION = "The paw, coloured by its predicted phases. On the site, this is a pad on which you can draw."


def _drawing(G: nx.Graph, places: Any) -> p.Data:
    names = {node: name for name, node in enumerate(G, start=1)}
    nodes = [{"name": k, "x": round(x, 3), "y": round(y, 3)} for k, (x, y) in enumerate(places, start=1)]
    return {"nodes": nodes, "links": [[names[a], names[b]] for a, b in G.edges]}


def _ring(count: int) -> list[list[float]]:
    angles = 2 * np.pi * (np.arange(count) + 0.5) / count
    return (0.5 + 0.4 * np.column_stack([np.sin(angles), -np.cos(angles)])).tolist()


def settings() -> p.Data:
    """What the pad's script is told: the shapes to start from, the colours and the challenge."""
    squares = [(x + dx, y) for x in (0.1, 0.6) for dx, y in [(0, 0.5), (0.15, 0.2), (0.15, 0.8), (0.3, 0.5)]]
    shapes = {
        "Paw": _drawing(paw_graph(), [(0.5, 0.5), (0.2, 0.25), (0.2, 0.75), (0.82, 0.5)]),
        "Star of 8": _drawing(nx.star_graph(7), [(0.5, 0.5), *_ring(7)]),
        "Chain of 8": _drawing(nx.path_graph(8), _ring(8)),
        "Ring of 8": _drawing(nx.cycle_graph(8), _ring(8)),
        "Two groups of 4": _drawing(nx.barbell_graph(4, 0), squares),
        "Nothing": _drawing(nx.Graph(), []),
    }
    challenge = {"nodes": len(WORST), "J": synchrony_alignment(WORST)}
    return {"shapes": shapes, "stops": p.SCALES["signed"], "challenge": challenge}


def _script(ending: str) -> str:
    code = assets.read("dom.js", "nodes.js", "sketch.js", "pad.js")
    return f"{code}\nconst settings = {json.dumps(settings())};\n{ending}"


def _style() -> str:
    """The explorers' look under the pad's own class, since the pad has none of an explorer's workings."""
    return re.sub(r"\.ex\b(?!-)", ".pad", assets.style()) + assets.read("pad.css")


def _picture() -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from ..plots import STYLE, draw_network

    G, file = paw_graph(), io.BytesIO()
    with rc_context(STYLE):
        figure = Figure(figsize=(5, 2.2))
        ax = figure.subplots()
        places = {1: (0, 0), 2: (-1, 0.6), 3: (-1, -0.6), 4: (1.2, 0)}
        nodes = draw_network(ax, G, -apply_pseudoinverse(G, degrees(G)), pos=places, labels=True, size=400)
        figure.colorbar(nodes, label=r"$\theta_i^* / \tan\alpha$")
        ax.set_title(f"The pad opens with the paw: $J = {synchrony_alignment(G):.4g}$")
        figure.savefig(file, format="png", dpi=130)
    return file.getvalue()


def html(png: bytes) -> str:
    """The pad as HTML. It shows the picture `png` until its script puts the pad in its place."""
    script = _script("padInPage(document.currentScript.parentElement, settings);")
    return (
        f"<style>{_style()}</style>"
        '<div class="pad tex2jax_ignore mathjax_ignore" role="group" aria-label="Sketch pad">'
        f'<img alt="{escape(DESCRIPTION)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f'<script>(() => {{\n"use strict";\n{script}}})();</script></div>'
    )


def sketch_pad() -> Any:
    """The pad, shown when it is the last line of a notebook cell.

    Returns
    -------
    object
        A widget, whose attribute ``graph`` is the network as drawn. While the book is built, it is HTML
        and a picture instead, as for `explore`.
    """
    if setting := os.environ.get("EROSIONLIB_SETTING"):
        picture = _picture()
        page = {"text/html": html(picture)} if setting == "static" else {}
        return _Output({"image/png": picture, "text/plain": DESCRIPTION, **page})
    try:
        import anywidget
        import traitlets
    except ModuleNotFoundError as error:
        message = f"{error}. The sketch pad needs a notebook, and: pip install ipywidgets anywidget"
        raise ModuleNotFoundError(message, name=error.name) from error

    class SketchPad(anywidget.AnyWidget):
        _esm = _script("export default { render: (view) => padInNotebook(view, settings) };")
        _css = _style()
        drawing = traitlets.Dict(settings()["shapes"]["Paw"]).tag(sync=True)

        @property
        def graph(self) -> nx.Graph:
            G = nx.empty_graph([node["name"] for node in self.drawing["nodes"]])
            G.add_edges_from(self.drawing["links"])
            return G

    return SketchPad()
