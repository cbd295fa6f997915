"""Continuation against the dense reference on many networks. It is too slow to be part of ``make test``.

Run ``.venv/bin/python -m pytest tests/all_branches.py -n 2``. A case in which the library warns that it
cannot vouch for its limit is counted as xfailed.
"""

import warnings

import networkx as nx
import numpy as np
import pytest
from cases import dense, lag_matrix
from reference_branch import reference_limit

import erosionlib as el

SMALL = {G.name: G for G in nx.graph_atlas_g() if 2 <= len(G) <= 6 and nx.is_connected(G)}
LARGER = {f"chain{N}": nx.path_graph(N) for N in range(7, 25)}
LARGER |= {f"grid{N}": nx.grid_2d_graph(N, N + 1) for N in range(3, 9)}
LARGER |= {f"tree{N}": nx.barabasi_albert_graph(N, 1, seed=N) for N in range(8, 41, 4)}
LARGER |= {f"hubs{N}": nx.barabasi_albert_graph(N, 2, seed=N) for N in (10, 20, 40, 80, 160)}
NETWORKS = SMALL | LARGER
CASES = [(name, per, 0) for name in NETWORKS for per in ("shared", "node", "edge")]
CASES += [(name, per, 1) for name in SMALL for per in ("node", "edge")]


@pytest.mark.parametrize(("name", "per", "seed"), CASES)
def test_the_limit_and_the_phases_agree_or_the_library_warns(name, per, seed):
    G = NETWORKS[name]
    pattern = el.random_lags(G, 0.1, per, seed)
    with warnings.catch_warnings(record=True, action="always", category=el.PrecisionWarning) as doubts:
        limit = el.locking_limit(G, pattern)
    if doubts:
        pytest.xfail(str(doubts[0].message))
    factor, states = reference_limit(dense(G), lag_matrix(G, pattern))
    lags = pattern.lag_array(G)
    assert limit == pytest.approx(factor * lags.mean(), rel=1e-5)
    s, phases = [state for state in states if state[0] < 0.99 * factor][-1]
    assert np.ptp(el.locked_state(G, pattern.scaled(s)).phases - phases) < 1e-6
    if 1.001 * factor * lags.max() < np.pi / 2:
        with pytest.raises(el.NoLockedState):
            el.locked_state(G, pattern.scaled(1.001 * factor))
