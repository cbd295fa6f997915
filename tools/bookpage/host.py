"""The way in from the worker: it installs packages as they are imported, and passes calls on."""

from __future__ import annotations

import builtins
import hashlib
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import io
import json
import logging
import os
import re
import sys
import sysconfig
import zipfile
from collections.abc import Callable
from itertools import filterfalse
from types import ModuleType
from typing import Any

from . import session

STAND_INS = {
    "erosionlib.explorers.widget": "bookpage.explorer",
    "erosionlib.upload": "bookpage.file_drop",
    "ipywidgets": "bookpage.widgets",
    "IPython": "bookpage.ipython",
    "IPython.display": "bookpage.ipython",
}
"""Modules that need Jupyter's front end, and what takes their place."""
MATRIX_MARKET = "scipy.io._fast_matrix_market"
LAZY = {f"numpy.{part}" for part in ("ctypeslib", "f2py", "fft", "polynomial", "testing")}
"""SciPy's ``from numpy import *`` imports these. Each is run only when something in it is used."""
UNUSED = re.compile(r"/(fonts/afm|fonts/pdfcorefonts|mpl-data/images|include)/|\.(pyi|pxd|a)$")
"""Files for compilers, type checkers, toolbars and PostScript."""


def _unpack(archive: zipfile.ZipFile, members: list[str]) -> None:
    """Like ``extractall``, which takes twice as long. Every archive here has been verified."""
    root = sysconfig.get_path("purelib")
    for folder in {member.rpartition("/")[0] for member in members}:
        os.makedirs(f"{root}/{folder}", exist_ok=True)
    for member in members:
        if not member.endswith("/"):
            with open(f"{root}/{member}", "wb") as file:
                file.write(archive.read(member))
    for finder in sys.path_importer_cache.values():  # Those of the zipped standard library are slow to renew.
        if isinstance(finder, importlib.machinery.FileFinder):
            finder.invalidate_caches()


class Packages(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Fetches a package of the manifest at its first import, whoever imports it."""

    def __init__(self, manifest: dict[str, Any], fetch: Callable[[str], Any]) -> None:
        self.manifest, self.fetch = manifest, fetch
        self.installed: set[str] = set()
        self._packed: dict[str, tuple[zipfile.ZipFile, list[str]]] = {}

    def install(self, name: str, data: Any) -> None:
        """Unpack a file that has been verified. Most of SciPy is never used, so each part of it waits."""
        archive, now = zipfile.ZipFile(io.BytesIO(data.to_bytes())), list[str]()
        for member in filterfalse(UNUSED.search, archive.namelist()):
            parts = member.split("/")
            if parts[0] == "scipy" and len(parts) > 2:
                self._packed.setdefault(f"scipy.{parts[1]}", (archive, []))[1].append(member)
            else:
                now.append(member)
        _unpack(archive, now)
        self.installed.add(name)

    def require(self, name: str) -> None:
        package = self.manifest[name]
        for needed in [*package["depends"], name]:
            if needed in self.installed:
                continue
            if not (data := self.fetch(needed)):
                raise ImportError(f"{needed} could not be downloaded. Check your connection, and run again.")
            if hashlib.sha256(data.to_bytes()).hexdigest() != self.manifest[needed]["sha256"]:
                raise ImportError(f"{needed} was refused: it is not the file that the book was built with.")
            self.install(needed, data)

    def find_spec(
        self, fullname: str, path: Any, target: Any = None
    ) -> importlib.machinery.ModuleSpec | None:
        if fullname in STAND_INS:
            return importlib.machinery.ModuleSpec(fullname, self)
        if fullname in LAZY and (spec := importlib.machinery.PathFinder.find_spec(fullname, path)):
            spec.loader = spec.loader and importlib.util.LazyLoader(spec.loader)
            return spec
        if fullname in self._packed:
            _unpack(*self._packed.pop(fullname))
        for name, package in self.manifest.items():
            if fullname in package["imports"]:
                self.require(name)
        if fullname == f"{MATRIX_MARKET}._fmm_core":  # imported at the first read, which would start threads
            vars(sys.modules[MATRIX_MARKET])["PARALLELISM"] = 1
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(STAND_INS[module.__name__])


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("input() does not work in the page. Put the value in the code.")


def prepare(manifest: str, fetch: Callable[[str], Any]) -> Packages:
    """Fit Python to a browser, which has no processes, threads or keyboard to offer it."""
    os.environ.update(MPLBACKEND="module://bookpage.pyplot_backend", JOBLIB_MULTIPROCESSING="0")
    # Matplotlib lists its fonts at every start here, and would say so under the reader's result.
    logging.getLogger("matplotlib.font_manager").addFilter(lambda record: "font cache" not in record.msg)
    builtins.input = _no_input
    sys.modules["__main__"] = session.main
    sys.meta_path.insert(0, packages := Packages(json.loads(manifest), fetch))
    return packages


def call(function: str, arguments: Any, post: Callable[[str], None]) -> str:
    """Call ``"module.function"`` with a way to send output, and keywords. The result goes back as JSON."""
    module, _, name = function.rpartition(".")
    work = getattr(importlib.import_module(module), name)
    return json.dumps(work(lambda item: post(json.dumps(item)), **arguments.to_py()))
