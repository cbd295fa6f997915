"""The two long commands, run from nothing into a temporary folder."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from tools import ROOT

from .timing import Row


def _make(*arguments: str, **environment: str) -> tuple[float, float, float]:
    """The seconds that a target takes, and the peak gigabytes of its largest process and of all together."""
    start, largest, total = time.perf_counter(), 0, 0
    command = ["make", "--silent", *arguments]
    variables = os.environ | {"MAKEFLAGS": ""} | environment
    with tempfile.TemporaryFile("w+") as log:
        process = psutil.Popen(command, cwd=ROOT, env=variables, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            try:
                sizes = [child.memory_info().rss for child in process.children(recursive=True)]
            except psutil.NoSuchProcess:
                continue
            largest, total = max([largest, *sizes]), max(total, sum(sizes))
            time.sleep(0.25)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{log.read()[-2000:]}")
    return time.perf_counter() - start, largest / 1e9, total / 1e9


def book() -> Iterator[Row]:
    """`make book` with an empty cache. Each page runs on one thread and records its own CPU time."""
    with tempfile.TemporaryDirectory() as out:
        wall, largest, _ = _make("book", f"OUT={out}", BOOK_CACHE=f"{out}/cache")
        pages = {f.stem: json.loads(f.read_text())["seconds"] for f in Path(out, "cache").glob("*.json")}
    slowest = max(pages, key=pages.__getitem__)
    yield Row("`make book` from clean", f"{wall:.0f} s", "under 300 s", wall < 300)
    yield Row("Its slowest page", f"{pages[slowest]:.0f} s ({slowest})", "under 60 s", pages[slowest] < 60)
    yield Row("Its largest process", f"{largest:.2f} GB", "under 1 GB", largest < 1)


def paper() -> Iterator[Row]:
    """`make paper` with no stored results."""
    with tempfile.TemporaryDirectory() as out:
        wall, _, total = _make("paper", f"ARGS=--out {out}/tables --store {out}/store")
    yield Row("`make paper`", f"{wall / 60:.1f} min", "under 15 min", wall < 900)
    yield Row("Its memory, all processes", f"{total:.2f} GB", "under 2 GB", total < 2)
