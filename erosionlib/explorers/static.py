"""An explorer with no kernel: every view computed beforehand, inside one self-contained piece of HTML."""

import base64
import gzip
import hashlib
import json
import os
import sys
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

from .._system.saving import library_digest, save
from . import assets
from .definition import Explorer
from .panels import Data

#: The most that one explorer may add to a page, gzipped.
MAX_BYTES = 500_000


def pack(views: Iterable[Data]) -> Data:
    """Store each distinct list, dict and long string once, in a pool; ``[i]`` then stands for ``pool[i]``.

    >>> pack([{"x": [1, 2], "y": 3}, {"x": [1, 2], "y": 4}])
    {'views': [1, 2], 'pool': [[1, 2], {'x': [0], 'y': 3}, {'x': [0], 'y': 4}]}
    """
    pool: list[Any] = []
    places: dict[str, int] = {}

    def store(item: Any) -> Any:
        if isinstance(item, dict):
            item = {key: store(value) for key, value in item.items()}
        elif isinstance(item, list):
            item = [store(value) for value in item]
        elif not (isinstance(item, str) and len(item) > 12):
            return item
        place = places.setdefault(repr(item), len(pool))
        if place == len(pool):
            pool.append(item)
        return [place]

    return {"views": [store(view)[0] for view in views], "pool": pool}


def grid_json(explorer: Explorer) -> str:
    """The views of all settings, packed, as JSON that is safe inside a script element."""
    packed = pack(explorer.view(**setting) for setting in explorer.grid())
    text = json.dumps(packed, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return text.replace("<", "\\u003c")


def cached_grid_json(name: str, explorer: Explorer) -> str:
    """`grid_json`, kept in the folder EROSIONLIB_CACHE (if set) so that two pages compute it once."""
    if not (folder := os.environ.get("EROSIONLIB_CACHE")):
        return grid_json(explorer)
    fixed = [control.values[control.start] for control in explorer.controls if control.kernel_only]
    key = hashlib.sha256(repr((library_digest(), fixed)).encode()).hexdigest()[:16]
    path = Path(folder) / f"{name}-{key}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    with (path.parent / f"{name}.lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)  # a page built in parallel waits here for the first one's grid
        if not path.exists():
            save(path, grid_json(explorer).encode())
    return path.read_text(encoding="utf-8")


def html(name: str, explorer: Explorer, grid: str, png: bytes) -> str:
    """The explorer as HTML. It shows the picture `png` until its script puts the live view in its place."""
    controls = [control.describe() for control in explorer.static_controls]
    page = (
        f"<style>{assets.style()}</style>"
        f'<div class="ex tex2jax_ignore mathjax_ignore" role="group" data-explorer="{escape(name)}" '
        f'aria-label="Explorer: {escape(explorer.title)}" data-title="{escape(explorer.title)}" '
        f'data-controls="{escape(json.dumps(controls))}">'
        f'<img alt="{escape(explorer.description)}" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f'<script type="application/json">{grid}</script>'
        f'<script>(() => {{\n"use strict";\n{assets.script("controls.js", "page.js")}}})();</script></div>'
    )
    if (size := len(gzip.compress(page.encode(), 6))) > MAX_BYTES:
        raise ValueError(
            f"The explorer {name!r} would add {size // 1000} kB gzipped to its page, and the limit is "
            f"{MAX_BYTES // 1000} kB. Give its controls fewer values, or its curves fewer points."
        )
    return page


def document(title: str, body: str) -> str:
    """A whole page around the HTML of an explorer."""
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(title)}</title>'
        '<body style="max-width:780px;margin:8px auto;padding:0 12px;font-family:sans-serif">'
        f"{body}</body></html>"
    )
