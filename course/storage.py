"""The JSON files of a grades folder, and the steps that Ctrl-C must not cut short."""

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from erosionlib._system.saving import save


def save_json(path: Path, value: Any, durable: bool = False) -> None:
    save(path, json.dumps(value, default=vars).encode(), durable)


def load_json(path: Path) -> Any:
    """What a file holds, or None if it is missing or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for a short step that should be finished."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
