"""Pyodide's standard library is a zip of sources, and zipimport compiles each module of it twice.

worker.js has Python run this before it imports anything of its own, even functools.
"""

import _functools
import gc
import zipimport

zipimport._compile_source = _functools._lru_cache_wrapper(zipimport._compile_source, 1, False, tuple)  # type: ignore[attr-defined]
gc.set_threshold(50_000)  # imports make many objects and little garbage
