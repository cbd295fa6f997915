"""The two explorers of Chapter 12 draw what the library computes, and say when a cure runs out."""

import networkx as nx
import numpy as np
import pytest

import erosionlib as el
from erosionlib.explorers.catalog import cures, rewiring


def markers(panel):
    return next(mark for mark in panel["marks"] if mark["kind"] == "points")


def test_tuned_frequencies_dip_at_their_design_strength():
    curve, given = map(markers, cures.explorer().view(cure=100, network="paw", alpha=0.3)["panels"])
    assert curve["x"][np.nanargmin(np.array(curve["y"], dtype=float))] == 100
    assert given["y"] == pytest.approx(100 * np.sin(0.3) * np.array([3, 2, 2, 1]), rel=1e-4)


def test_tuned_lags_leave_no_plateau_until_they_run_out():
    view = cures.explorer().view(cure=0, alpha=0.35)
    curve = markers(view["panels"][0])
    erosion = dict(zip(curve["x"], curve["y"], strict=True))
    assert erosion[100] / erosion[1000] == pytest.approx(100, rel=0.02) and not view["message"]
    assert "No node lags" in cures.explorer().view(cure=0, alpha=0.4)["message"]


def test_rewiring_closes_the_chain_and_never_cuts_it():
    view = rewiring.explorer().view(network="chain of 10", steps=1)
    chain = el.locked_state(nx.path_graph(10), el.sakaguchi(rewiring.ALPHA)).erosion
    assert markers(view["panels"][1])["y"][:2] == pytest.approx([chain, 0], rel=1e-4)
    assert view["panels"][0]["highlight_links"] == [0, 9]
    view = rewiring.explorer().view(network="chain of 10", change="remove", steps=1)
    assert "bridge" in view["message"] and not view["panels"][0]["dashed_links"]
