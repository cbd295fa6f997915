"""Everything in the page that leans on another package's internals. Check each when its package is upgraded.

`sitecustomize` and `lazy_networkx` only save time: without them the first figure misses its target in
``make bench ARGS=page``. The two functions here are needed for the page to work as it should.
"""

import logging
import sys

MATRIX_MARKET = "scipy.io._fast_matrix_market"


def before_import(module: str) -> None:
    """SciPy would start threads at its first read of a Matrix Market file, and a browser has none."""
    if module == f"{MATRIX_MARKET}._fmm_core":
        vars(sys.modules[MATRIX_MARKET])["PARALLELISM"] = 1


def hush_matplotlib() -> None:
    """Matplotlib lists its fonts at every start here, and would say so under the reader's result."""
    logging.getLogger("matplotlib.font_manager").addFilter(lambda record: "font cache" not in record.msg)
