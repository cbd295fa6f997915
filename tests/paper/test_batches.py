import numpy as np
import pytest

import erosionlib as el
from erosionlib.paper import batches, draws, measures

ALPHAS = [0, 0.2, 0.5, 0.75]


def dense_growth_rate(G, coupling, phases):
    eigenvalues = np.linalg.eigvals(el.jacobian(G, coupling, phases).toarray())
    return np.delete(eigenvalues, np.abs(eigenvalues).argmin()).real.max()


@pytest.mark.parametrize("basis", [batches.BASIS_SIZE, 3], ids=["converged", "falling back"])
@pytest.mark.parametrize("per", draws.PER)
def test_a_batch_agrees_with_the_library_and_with_dense_eigenvalues(per, basis, monkeypatch):
    monkeypatch.setattr(batches, "BASIS_SIZE", basis)
    G = draws.network("BAER", 0.33, 160, seed=3)
    batch, lags = batches.Batch(el.as_network(G)), np.outer(ALPHAS, draws.pattern(G, per, 3))
    slopes = batch.slopes(per, lags)
    rates = batch.growth_rates(slopes)
    assert rates[0] < 0 < rates[-1]
    for k, alpha in enumerate(ALPHAS):
        coupling = draws.lags(G, alpha, per, 3)
        for formula in ("corrected", "published"):
            phases = el.linear_state(G, coupling, formula=formula).phases
            assert batch.phases(per, lags, formula)[k] == pytest.approx(phases, abs=1e-6)
        assert slopes[k].min() == pytest.approx(
            el.stability_margin(G, coupling, formula="published"), abs=1e-6
        )
        assert rates[k] == pytest.approx(dense_growth_rate(G, coupling, phases), abs=1e-4)


@pytest.mark.parametrize("per", draws.PER)
def test_each_threshold_separates_what_it_should(per):
    G = draws.network("BAER", 0, 100, seed=0)
    condition, estimate, fold = measures.thresholds((100, per), 0)
    for side in (-1, 1):
        near = [draws.lags(G, alpha + side * 1e-3, per, 0) for alpha in (condition, estimate, fold)]
        assert side * el.stability_margin(G, near[0], formula="published") < 0
        assert (
            side * dense_growth_rate(G, near[1], el.linear_state(G, near[1], formula="published").phases) > 0
        )
        assert el.erosion_curve(G, near[2], [np.inf], average=False).locked[0] == (side < 0)
