"""Packages that only gather the names of their modules, made to import each module when it is first used.

NetworkX imports nearly 300 modules, which a browser has to compile, and a cell needs a few of them.
``bookbuild/hubs.py`` puts a call of `defer` in place of those imports.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

Homes = dict[str, tuple[str, str]]
"""For each name: a module, and the name there, or "" for that module itself."""


def defer(package: str, homes: Homes) -> None:
    """Give a package the names in `homes`."""

    class Hub(ModuleType):
        def __getattr__(self, name: str) -> Any:
            if name == "__all__":
                return [name for name in dir(self) if not name.startswith("_")]
            if name not in homes:
                return super().__getattribute__(name)  # for the package's own error
            module, inner = homes[name]
            value = getattr(import_module(module), inner) if inner else import_module(module)
            return vars(self).setdefault(name, value)

        def __setattr__(self, name: str, value: Any) -> None:
            # Importing the module `bridges` must not hide the function `bridges`.
            if not (name in homes and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

        def __dir__(self) -> list[str]:
            return sorted({*vars(self), *homes})

    sys.modules[package].__class__ = Hub
