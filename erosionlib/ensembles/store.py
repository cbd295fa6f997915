"""Results on disk. Each call writes files of its own, one for each setting, and changes no other.

A file therefore holds the results of one state of the code. It is named ``KEY-TIME.jsonl``, where the key is
`REVISION` and the fingerprint of the measurement and the setting. The key only finds the file: it is used if
measuring again agrees. Most keys of version 1.1 cannot be computed again, so its files are recognized by
their values, and an empty file ``KEY-THEIRS.same`` records each match.
"""

import json
import os
import secrets
import sys
import tempfile
import time
import warnings
from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from .fingerprint import fingerprint
from .members import EnsembleWarning, Job, Member, identical
from .workers import Workers

REVISION = 1
"""Stands for the library's code. Raise it when a result is corrected, and every store is measured again."""
TAKEN_UP = (
    "Results stored by erosionlib 1.1 were matched to {} of the settings by a sample. If you have changed "
    "the settings or the measurement since, confirm them with recheck=math.inf."
)

Results = dict[int, Any]  # by seed


class Store:
    """The part of a folder that concerns one job."""

    def __init__(self, folder: str | os.PathLike[str], job: Job) -> None:
        self.folder = Path(folder)
        code = fingerprint(job.measure)
        self._keys = [f"{REVISION}.{fingerprint((code, setting))}" for setting in job.settings]
        self._run = f"{time.time_ns():020d}-{secrets.token_hex(4)}"
        self._files: dict[str, list[Path]] = defaultdict(list)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
            # A file named by its fingerprint alone may mix the results of several calls, and is left alone.
            for file in sorted(self.folder.glob("*-*.jsonl"), reverse=True):
                self._files[file.name.partition("-")[0]].append(file)
            for match in self.folder.glob("*-*.same"):
                key, _, theirs = match.stem.partition("-")
                self._files[key] += self._files.pop(theirs, [])
        except OSError as error:
            raise ValueError(
                f"Cannot store results in {self.folder} ({error.strerror}). Name another folder."
            ) from None

    def reusable(self, workers: Workers, seeds: list[int], recheck: float) -> dict[Member, Any]:
        """The stored results if a sample of them is reproduced, and otherwise only the fresh sample."""
        fresh = self._take_up(workers, set(seeds)) if REVISION == 1 else {}
        stored: dict[Member, Any] = {}
        sample: list[Member] = []
        for i, key in enumerate(self._keys):
            for results in _layers(self._files[key], set(seeds)):
                stored |= {(i, seed): value for seed, value in results.items()}
                sample += [(i, seed) for seed in _witnesses(results, recheck)]
        fresh.update(workers.measure([member for member in sample if member not in fresh]))
        changed = next((member for member in sample if not identical(fresh[member], stored[member])), None)
        for member, value in fresh.items():
            if changed or member not in stored:
                self.write(member, value)
        if changed is None:
            return stored | fresh
        warnings.warn(
            f"{workers.job.describe(changed)} gives {fresh[changed]!r:.40}, but {stored[changed]!r:.40} is "
            "stored. Code, data or rounding has changed, or some randomness does not come from the seed. "
            "Everything is measured again, and the stored results are kept.",
            EnsembleWarning,
            stacklevel=3,
        )
        return fresh

    def _take_up(self, workers: Workers, seeds: set[int]) -> dict[Member, Any]:
        """Look among the files of version 1.1 for each setting that has none. Returns what that measured."""
        for key in self._keys:  # where the measurement names nothing of the library, the keys agree
            self._files[key] += self._files.pop(key.partition(".")[2], [])
        measured: dict[int, Results] = {i: {} for i, key in enumerate(self._keys) if not self._files[key]}
        unclaimed = [key for key in self._files if "." not in key and measured]
        found = {key: dict(ChainMap(*_layers(self._files[key], seeds))) for key in unclaimed}
        samples = {key: _telling_sample(results) for key, results in found.items()}
        while True:
            trials = {i: _next_trial(found, samples, known) for i, known in measured.items()}
            members = [(i, seed) for i, (_, seed) in trials.items() if seed is not None]
            if not members:
                break
            for (i, seed), value in workers.measure(members):
                measured[i][seed] = value
        claims = Counter(theirs for theirs, _ in trials.values())
        taken = {self._keys[i]: theirs for i, (theirs, _) in trials.items() if theirs and claims[theirs] == 1}
        for key, theirs in taken.items():
            self._files[key] = self._files.pop(theirs)
            (self.folder / f"{key}-{theirs}.same").touch()
        if taken:
            print(TAKEN_UP.format(len(taken)), file=sys.stderr)
        return {(i, seed): value for i, known in measured.items() for seed, value in known.items()}

    def write(self, member: Member, value: Any) -> None:
        """Add one result."""
        with (self.folder / f"{self._keys[member[0]]}-{self._run}.jsonl").open("a") as file:
            file.write(json.dumps([member[1], value]) + "\n")


def _telling_sample(results: Results) -> list[int]:
    """Seeds on which another measurement would not agree by chance, or none if the values are too plain.

    They are a quarter of the seeds, up to 16, spread from the least result to the greatest. Among them must
    be a value of many digits, or three different values, since two lists of yes and no can look alike.
    """
    ranked = sorted(results, key=lambda seed: np.nansum(results[seed]))
    spread = np.linspace(0, len(ranked) - 1, min(len(ranked) // 4, 16)).round().astype(int)
    sample = _witnesses(results, 1) + [ranked[k] for k in spread if len(spread) > 1]
    for seed in [*sample, *results]:
        if any(np.isfinite(x) and float(f"{x:.6g}") != x for x in np.ravel(results[seed])):
            return [seed, *sample]
    different = list({repr(results[seed]): seed for seed in [*sample, *results]}.values())
    return [*sample, *different[:3]] if len(different) >= 3 else []


def _next_trial(
    found: dict[str, Results], samples: dict[str, list[int]], measured: Results
) -> tuple[str, int | None]:
    """The first key that `measured` allows, and a seed of its sample or one on which a rival differs.

    The seed is None when all such have been measured.
    """
    allowed = {key: results for key, results in found.items() if not _conflicts(measured, results)}
    for key, results in allowed.items():
        if samples[key]:
            disputed = (seed for rival in allowed.values() for seed in _conflicts(results, rival))
            return key, next((seed for seed in chain(samples[key], disputed) if seed not in measured), None)
    return "", None


def _conflicts(a: Results, b: Results) -> list[int]:
    return [seed for seed in a if seed in b and not identical(a[seed], b[seed])]


def _layers(files: list[Path], seeds: set[int]) -> Iterator[Results]:
    """What each file adds for these seeds, newest first, back to the first that contradicts a newer one."""
    known: Results = {}
    for file in files:
        if seeds <= known.keys():
            return
        results = _read(file)
        if _conflicts(results, known):
            return
        yield {seed: results[seed] for seed in sorted((results.keys() & seeds) - known.keys())}
        known |= results


def _read(file: Path) -> Results:
    """The results in a file by seed. A damaged line is passed over, and so computed again."""
    known = {}
    for line in file.read_bytes().splitlines():
        try:
            seed, value = json.loads(line)
            if isinstance(seed, int) and np.asarray(value).dtype.kind == "f":
                known[seed] = value
        except (ValueError, TypeError):
            continue
    return known


def _witnesses(results: Results, count: float) -> list[int]:
    """The seeds most likely to show an edit: the `count` least typical, and one with a NaN or an infinity.

    An edit that changes only some members usually mends a failure or treats an extreme differently.
    """
    if count >= len(results):
        return list(results)
    values = {seed: np.asarray(results[seed]) for seed in sorted(results)}
    failed = [seed for seed, value in values.items() if not np.isfinite(value).all()]
    sound = [seed for seed, value in values.items() if np.isfinite(value).all()]
    sizes = np.array([np.abs(values[seed]).sum() for seed in sound])
    order = np.argsort(-np.abs(sizes - np.median(sizes)), kind="stable").tolist() if sound else []
    return list(dict.fromkeys(([sound[k] for k in order] + failed)[: int(count)] + failed[:1]))
