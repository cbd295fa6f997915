"""Repeat a measurement over settings and seeds, in parallel, and resume where a run was interrupted."""

import copy
import json
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ._checks import Array, require_memory, whole_number
from ._fingerprint import fingerprint

Measure = Callable[[Any, int], Any]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The result of `ensemble`.

    Attributes
    ----------
    settings, seeds
        As given.
    values
        ``values[i, k]`` is what was measured at setting i with seed k: a number or an array.
    """

    settings: list[Any]
    seeds: list[int]
    values: Array

    @property
    def mean(self) -> Array:
        """The mean over the seeds, for each setting."""
        return self.values.mean(axis=1)

    @property
    def error(self) -> Array:
        """The standard error of `mean`. It is NaN with only one seed."""
        if len(self.seeds) == 1:
            return np.full_like(self.mean, np.nan)
        return self.values.std(axis=1, ddof=1) / math.sqrt(len(self.seeds))


def ensemble(
    measure: Measure,
    settings: Iterable[Any],
    seeds: Iterable[int] = range(10),
    *,
    jobs: int = -1,
    progress: bool | str = True,
    store: str | os.PathLike[str] | None = None,
) -> Ensemble:
    """Call ``measure(setting, seed)`` for every setting and every seed.

    If `measure` takes all its randomness from the seed, the result does not depend on the number of workers.
    Inside ``with joblib.parallel_config(backend="dask")`` the same call runs on a Dask cluster.

    Parameters
    ----------
    measure
        Returns a number, or an array of numbers of the same shape each time.
    jobs
        The number of worker processes: -1 for one on each core, or 1 to work in this process.
    progress
        Whether to show a progress bar, or a title for it.
    store
        A folder that receives each result as soon as it is ready. A later call computes only what is missing,
        also for added seeds or settings. Results are not reused once `measure` changes, or any code or data
        that it refers to. Files that it reads are not watched.

    Examples
    --------
    >>> from erosionlib import baer_network, synchrony_alignment
    >>> def J(beta, seed):
    ...     return synchrony_alignment(baer_network(100, beta, seed=seed))
    >>> result = ensemble(J, [0, 1], seeds=range(20), jobs=1, progress=False)
    >>> result.values.shape, result.mean.round(1)
    ((2, 20), array([0.6, 0.1]))
    """
    try:
        import threadpoolctl  # noqa: F401
        from joblib import Parallel, delayed
        from tqdm import tqdm
    except ImportError as error:
        raise ImportError(f"Ensembles need {error.name}: pip install joblib tqdm threadpoolctl") from None
    if not callable(measure):
        raise ValueError(f"measure must be a function of (setting, seed), but got {measure!r:.60}.")
    if not isinstance(jobs, Integral) or (jobs < 1 and jobs != -1):
        raise ValueError(f"jobs must be -1 for all cores, or a number of workers, but got {jobs!r}.")
    settings, seeds = _as_lists(settings, seeds)

    files = [] if store is None else _files(Path(store), measure, settings)
    results = [_read(file) for file in files] or [{} for _ in settings]
    missing = [(i, seed) for i, known in enumerate(results) for seed in seeds if seed not in known]
    total, title = len(settings) * len(seeds), progress if isinstance(progress, str) else None
    # One member to a batch, taken in the order of finishing: no finished result waits to be stored.
    parallel = Parallel(jobs, batch_size=1, return_as="generator_unordered")
    with tqdm(total=total, initial=total - len(missing), desc=title, disable=not progress) as bar:
        for i, seed, value in parallel(
            delayed(_member)(measure, i, settings[i], seed) for i, seed in missing
        ):
            results[i][seed] = value
            if files:
                with files[i].open("a") as file:
                    # The line break comes first, to end any line that a killed run left unfinished.
                    file.write("\n" + json.dumps([seed, value]))
            bar.update()

    values = [[known[seed] for seed in seeds] for known in results]
    if len(shapes := {np.shape(value) for row in values for value in row}) > 1:
        raise ValueError(f"measure returned arrays of the shapes {sorted(shapes)}. Keep to one shape.")
    return Ensemble(settings, seeds, np.array(values))


def _as_lists(settings: Any, seeds: Any) -> tuple[list[Any], list[int]]:
    if isinstance(settings, str) or not np.iterable(settings) or not (settings := list(settings)):
        raise ValueError("settings must be a list with at least one entry. For no setting, use [None].")
    if hasattr(seeds, "__len__"):
        require_memory(30 * len(settings) * len(seeds), "This ensemble", "Use fewer seeds at a time.")
    if not np.iterable(seeds) or not (seeds := [whole_number(seed, "A seed", 0) for seed in seeds]):
        raise ValueError("seeds must list at least one seed. For 20 members, use seeds=range(20).")
    if len(set(seeds)) < len(seeds):
        raise ValueError("A seed is repeated, which would make the standard error too small. Use each once.")
    return settings, seeds


def _member(measure: Measure, index: int, setting: Any, seed: int) -> tuple[int, int, Any]:
    """Measure alike in any process: on a copy of the setting, and with one thread to fix the rounding."""
    try:
        with _thread_pools().limit(limits=1):
            result = measure(copy.deepcopy(setting), seed)
        if (value := np.asarray(result)).dtype.kind not in "biuf":
            raise ValueError(f"measure must return real numbers, but it returned {result!r:.60}.")
    except Exception as error:
        error.add_note(f"This happened in measure({setting!r:.60}, {seed}).")
        raise
    return index, seed, value.astype(float).tolist()


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _files(folder: Path, measure: Measure, settings: list[Any]) -> list[Path]:
    """One file for each setting, named after everything that its results depend on."""
    code = fingerprint(measure)
    files = [folder / f"{fingerprint((code, setting))}.jsonl" for setting in settings]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            file.touch()
    except OSError as error:
        raise ValueError(
            f"Cannot store results in {folder} ({error.strerror}). Name another folder."
        ) from None
    return files


def _read(file: Path) -> dict[int, Any]:
    """The stored results by seed. A damaged line is passed over, and so computed again."""
    known = {}
    for line in file.read_bytes().splitlines():
        try:
            seed, value = json.loads(line)
            known[seed] = value
        except (ValueError, TypeError):
            continue
    return known
