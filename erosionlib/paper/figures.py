"""The rows of each table. The defaults give the whole table, and shorter lists give some of its rows.

`run` is `ensemble`, with the caller's choice of workers, progress bar and store.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from .._inputs.checks import Array
from ..ensembles import Ensemble
from . import measures
from .draws import MODELS, PER

Run = Callable[..., Ensemble]
Row = dict[str, Any]
Numbers = Sequence[float]
Models = Sequence[tuple[str, float]]

STRENGTHS = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0)
MEAN_LAGS = tuple(k / 20 for k in range(16))
REWIRING = (0.0, 0.01, 0.02, 0.05, *(k / 10 for k in range(1, 11)))
SHAPES = (*(("star", N) for N in range(2, 31)), *(("chain", N) for N in (2, *range(5, 101, 5))))


def figure1(
    run: Run, pers: Sequence[str] = PER, alphas: Numbers = (0.0, 0.05, 0.1, 0.15, 0.2), K: Numbers = STRENGTHS
) -> Iterator[Row]:
    """1 − r against K on one scale-free network, for several lags."""
    for per in pers:
        settings = [("scale-free", 3.0, 1000, 0, per, alpha, K) for alpha in alphas]
        yield from _curves(run(measures.curve, settings, range(1 if per == "shared" else 10)))


def figure2(
    run: Run, models: Models = MODELS, pers: Sequence[str] = PER, K: Numbers = STRENGTHS
) -> Iterator[Row]:
    """1 − r against K for eight kinds of network."""
    settings = [(*model, 1000, None, per, 0.2, K) for model, per in product(models, pers)]
    yield from _curves(run(measures.curve, settings, range(10)))


def figure3(run: Run, models: Models = MODELS) -> Iterator[Row]:
    """The predicted erosion against the spread of the degrees."""
    result = run(measures.predictions, [(*model, 500, 0.2) for model in models], range(1000))
    for setting, values in zip(result.settings, result.values, strict=True):
        for k, per in enumerate(PER):
            yield {
                **_named("model parameter N alpha", setting),
                "per": per,
                **_seeds(result, 1 if per == "shared" else measures.LAG_DRAWS),
                **_means("mean_degree degree_spread predicted published", values[:, k].T),
            }


def figure4(run: Run, pers: Sequence[str] = PER, alphas: Numbers = MEAN_LAGS) -> Iterator[Row]:
    """The stability of the linear estimate against the mean lag."""
    for per in pers:
        result = run(measures.stability, [(500, per, alphas)], range(100))
        for alpha, (growth, margin) in zip(alphas, result.values[0].transpose(3, 1, 0, 2), strict=True):
            # Draws on one network are not independent, so the errors come from the networks' means.
            by_network = np.mean([growth > 0, growth, margin < 0, margin], axis=2)
            yield {
                **_named("model parameter N per alpha", ("BAER", 0.0, 500, per, alpha)),
                **_seeds(result, growth.shape[1]),
                **_means("unstable growth condition margin", by_network),
                "growth_spread": growth.std(ddof=1),
            }


def thresholds(run: Run, pers: Sequence[str] = PER, seeds: Sequence[int] = range(100)) -> Iterator[Row]:
    """The three thresholds of each network of Figure 4, with its first draw of lags."""
    result = run(measures.thresholds, [(500, per) for per in pers], seeds)
    for (N, per), values in zip(result.settings, result.values, strict=True):
        for seed, found in zip(seeds, values, strict=True):
            yield _named(
                "model parameter N per seed condition estimate fold", ("BAER", 0.0, N, per, seed, *found)
            )


def figure6(run: Run, shapes: Sequence[tuple[str, int]] = SHAPES) -> Iterator[Row]:
    """The star and the chain against their size. Nothing here is random."""
    result = run(measures.relaxed, [(shape, N, 0.1 if shape == "star" else 0.04) for shape, N in shapes], [0])
    for setting, values in zip(result.settings, result.mean, strict=True):
        yield _named("network N alpha predicted exact simulated early duration", (*setting, *values))


def figure7(
    run: Run, rewirings: Sequence[tuple[float, str]] = (*product(REWIRING, ["first"]), (1.0, "random"))
) -> Iterator[Row]:
    """Small worlds against the rewiring probability."""
    result = run(measures.small_world, [(500, 40, q, keep, 0.4) for q, keep in rewirings], range(20))
    for setting, values in zip(result.settings, result.values, strict=True):
        yield {
            **_named("N degree q keep alpha", setting),
            **_seeds(result),
            **_means("predicted erosion uncorrelated degree_variance", values.T[:4]),
            "locked": values[:, 4].mean(),
        }


def _curves(result: Ensemble) -> Iterator[Row]:
    for (model, parameter, N, network_seed, per, alpha, K), values in zip(
        result.settings, result.values, strict=True
    ):
        for strength, (erosion, error, locked, *theory) in zip(K, values.T, strict=True):
            row = {
                **_named("model parameter N", (model, parameter, N)),
                **({} if network_seed is None else {"network_seed": network_seed}),
                **_named("per alpha K", (per, alpha, strength)),
                **_seeds(result),
                **_means("erosion predicted published", [erosion, *theory]),
                "averaging_error": np.linalg.norm(error) / len(error),
                "locked": locked.mean(),
            }
            # The scatter between runs includes the error of their averages. A single run has only the latter.
            yield row if len(error) > 1 else row | {"erosion_error": error[0]}


def _named(names: str, values: Sequence[Any]) -> Row:
    return dict(zip(names.split(), values, strict=True))


def _seeds(result: Ensemble, draws: int = 1) -> Row:
    return {"seeds": f"{result.seeds[0]}-{result.seeds[-1]}", "count": len(result.seeds) * draws}


def _means(names: str, samples: Sequence[Array] | Array) -> Row:
    row = {}
    for name, sample in zip(names.split(), samples, strict=True):
        row[name] = sample.mean()
        row[f"{name}_error"] = sample.std(ddof=1) / math.sqrt(len(sample)) if len(sample) > 1 else 0.0
    return row
