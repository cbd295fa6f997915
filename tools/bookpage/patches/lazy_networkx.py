"""NetworkX imports nearly 300 modules, which a browser has to compile, and a cell needs a few of them.

Its five large subpackages only gather the names of their modules. In the page they are not run, and each
name is imported when it is first used, from the place that the build found for it.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

PARTS = ("algorithms", "drawing", "generators", "linalg", "readwrite")
PACKAGES = ("networkx", *(f"networkx.{part}" for part in PARTS))


def find_homes() -> dict[str, dict[str, str]]:
    """For each package, the address of each name: ``module`` or ``module:name``. The build calls this."""
    return {
        package: {
            name: value.__name__ if isinstance(value, ModuleType) else f"{value.__module__}:{name}"
            for name, value in vars(import_module(package)).items()
            if not name.startswith("_")
        }
        for package in PACKAGES
    }


class Finder:
    """Put one at the head of ``sys.meta_path``, with the result of `find_homes`."""

    def __init__(self, homes: dict[str, dict[str, str]]) -> None:
        Lazy.homes = homes

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(fullname, path) if fullname in PACKAGES else None
        if spec:
            spec.loader = Loader(fullname, str(spec.origin))
        return spec


class Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ == "networkx":
            super().exec_module(module)
        module.__class__ = Lazy


class Lazy(ModuleType):
    homes: dict[str, dict[str, str]]

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":  # empty for the `import *` with which NetworkX itself starts
            return list(self.homes[self.__name__]) if isinstance(sys.modules["networkx"], Lazy) else []
        if name not in self.homes[self.__name__]:
            return super().__getattribute__(name)  # for the package's own error
        module, _, inner = self.homes[self.__name__][name].partition(":")
        value = getattr(import_module(module), inner) if inner else import_module(module)
        return vars(self).setdefault(name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module `bridges` must not hide the function `bridges`.
        if not (name in self.homes[self.__name__] and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *self.homes[self.__name__]})
