"""One line of progress for calls that take long, and a way to interrupt compiled code."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

QUIET_SECONDS = 3.0  # a call that ends sooner shows nothing
REDRAW_SECONDS = 0.5


@dataclass
class _Line:
    task: str
    started: float
    due: float
    detail: str = ""
    width: int = 0
    depth: int = 0  # of the calls nested inside the one that owns the line
    process: int = field(default_factory=os.getpid)  # a forked worker inherits the line, and must not draw it


_line: ContextVar[_Line | None] = ContextVar("line", default=None)


def is_watched() -> bool:
    """Whether a person is looking at a terminal or a notebook, and has not asked for quiet."""
    if os.environ.get("EROSIONLIB_PROGRESS") == "0" or os.environ.get("EROSIONLIB_SETTING"):
        return False
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def working(task: str, progress: bool = True) -> Iterator[None]:
    """While this is open, `tick` shows the task. Where calls are nested, the outermost one decides."""
    if outer := _line.get():
        outer.depth += 1
        try:
            yield
        finally:
            outer.depth -= 1
        return
    now = time.monotonic()
    line = _Line(task, now, now + QUIET_SECONDS if progress and is_watched() else float("inf"))
    token = _line.set(line)
    try:
        yield
    finally:
        _line.reset(token)
        if line.width:
            print("\r" + " " * line.width, end="\r", file=sys.stderr, flush=True)


def tick(detail: str = "") -> None:
    """Redraw the line if that is due, with `detail` or else the last one given."""
    if (line := _line.get()) is None:
        return
    if detail and not line.depth:
        line.detail = detail
    if (now := time.monotonic()) >= line.due and line.process == os.getpid():
        text = f"{line.task} ({now - line.started:.0f} s)" + (f": {line.detail}" if line.detail else "")
        line.due, line.width = now + REDRAW_SECONDS, max(line.width, len(text))
        print("\r" + text.ljust(line.width), end="", file=sys.stderr, flush=True)


def interruptible(
    task: str,
    operations: float,
    function: Callable[..., Any],
    *arguments: Any,
    afterwards: Callable[[], None] | None = None,
) -> Any:
    """Call compiled code, which is deaf to Ctrl-C, in a thread if it needs many `operations`.

    After an interrupt the caller has control back at once, while the thread runs to its end unheeded.
    If there is a thread, it ends by calling `afterwards`.
    """
    if operations < 1e9 or sys.platform == "emscripten":  # a browser has no threads
        return function(*arguments)
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)
        if afterwards:
            afterwards()

    threading.Thread(target=run, daemon=True).start()
    with working(task):
        while wait([future], timeout=0.1).not_done:
            tick()
    return future.result()
