"""A row of the table, and a stopwatch."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Row(NamedTuple):
    """One measurement. `met` is None where there is no target."""

    job: str
    measured: str
    target: str = ""
    met: bool | None = None


def timed(function: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest of `repeats` times in seconds, and the function's result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def seconds(value: float) -> str:
    """A time in a unit that suits it."""
    return f"{1000 * value:.3g} ms" if value < 1 else f"{value:.3g} s"


def speedup(job: str, ours: float, theirs: float, target: float | None) -> Row:
    """The row for a job that should be `target` times faster than a peer."""
    ratio = theirs / ours
    measured = f"{ratio:{',.0f' if ratio >= 10 else '.1f'}}× ({seconds(ours)} against {seconds(theirs)})"
    return Row(job, measured, f"{target:g}×", ratio >= target) if target else Row(job, measured)
