"""Everything in the page that leans on another package's internals. Check each when its package is upgraded.

`sitecustomize`, `lazy_networkx` and `LAZY` only save time, which the first figure needs to meet its target
in ``make bench ARGS=page``.
"""

import logging
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader
from typing import Any

LAZY = {f"numpy.{part}" for part in ("ctypeslib", "f2py", "fft", "polynomial", "testing")}
"""SciPy's ``from numpy import *`` imports these. Each is run only when something in it is used."""
MATRIX_MARKET = "scipy.io._fast_matrix_market"


def find_spec(fullname: str, path: Any) -> ModuleSpec | None:
    """Called before each import."""
    if fullname == f"{MATRIX_MARKET}._fmm_core":  # imported at the first read, which would start threads
        vars(sys.modules[MATRIX_MARKET])["PARALLELISM"] = 1
    spec = PathFinder.find_spec(fullname, path) if fullname in LAZY else None
    if spec and spec.loader:
        spec.loader = LazyLoader(spec.loader)
    return spec


def hush_matplotlib() -> None:
    """Matplotlib lists its fonts at every start here, and would say so under the reader's result."""
    logging.getLogger("matplotlib.font_manager").addFilter(lambda record: "font cache" not in record.msg)
