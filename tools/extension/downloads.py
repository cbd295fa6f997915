"""Which packages each cell makes the reader download, judged from its imports and the library's."""

import ast
import importlib.util
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from tools import ROOT
from tools.bookpage.names import Names, names_in
from tools.bookpage.plan import Cell, plan

from .runtime import ALWAYS, Manifest


@cache
def _imported_by(module: str) -> tuple[str, ...]:
    """What a module of the library imports at its top. Imports inside functions are fetched when reached."""
    path = ROOT / Path(*module.split("."))
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    if not module.startswith("erosionlib") or not file.is_file():
        return ()
    package = module if path.is_dir() else module.rpartition(".")[0]
    return _imports(ast.parse(file.read_text(encoding="utf-8")).body, package)


@cache
def _loaded_for(name: str) -> tuple[str, ...]:
    """Where a name comes from if its package loads it on first use, and says so under ``TYPE_CHECKING``."""
    package, _, short = name.rpartition(".")
    file = ROOT / Path(*package.split(".")) / "__init__.py"
    if not package.startswith("erosionlib") or not file.is_file():
        return ()
    guards = [node for node in ast.parse(file.read_text(encoding="utf-8")).body if isinstance(node, ast.If)]
    return tuple(m for guard in guards for m in _imports(guard.body, package) if m.endswith(f".{short}"))


def _imports(statements: list[ast.stmt], package: str) -> tuple[str, ...]:
    found = []
    for node in statements:
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            found += [f"{base}.{alias.name}" for alias in node.names]
    return tuple(found)


def _packages(names: Names, manifest: Manifest) -> set[str]:
    """The packages, beyond those that every cell gets, that some code imports."""
    modules = list(names.imports.values())
    for module in modules:
        modules += {module.rpartition(".")[0], *_imported_by(module), *_loaded_for(module)}.difference(
            modules
        )
    packages = manifest["packages"]
    direct = [name for name in packages if set(packages[name]["imports"]) & set(modules)]
    return {needed for name in direct for needed in (name, *packages[name]["depends"])}.difference(ALWAYS)


def deferred_lines(setup: str, manifest: Manifest) -> list[list[int]]:
    """The lines of the cell of imports that need further packages, grouped by those packages."""
    groups: dict[frozenset[str], list[int]] = {}
    behind: dict[str, frozenset[str]] = {}
    for statement in ast.parse(setup).body:
        names = names_in(ast.unparse(statement)) or Names()
        packages = frozenset(_packages(names, manifest).union(*(behind.get(n, ()) for n in names.reads)))
        behind |= dict.fromkeys(names.binds, packages)
        if packages:
            groups.setdefault(packages, []).extend(range(statement.lineno, (statement.end_lineno or 0) + 1))
    return list(groups.values())


def extra_packages(cells: Sequence[Cell], manifest: Manifest) -> Iterator[list[str]]:
    """For each cell, the packages that it and the cells before it need, beyond those that all do."""
    for cell in cells:
        yield sorted(set().union(*(_packages(step.cell.names, manifest) for step in plan(cells, cell.id))))


def megabytes(extra: Sequence[str], manifest: Manifest) -> int:
    """The size of the first download, if the server compresses nothing."""
    files = [*manifest["core"].values(), *(manifest["packages"][name] for name in (*ALWAYS, *extra))]
    return round(sum(file["bytes"] for file in files) / 1e6)
