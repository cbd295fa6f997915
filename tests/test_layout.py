"""The rules of docs/architecture.md, held for the whole repository."""

import ast
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from importlib.util import resolve_name

import networkx as nx
import pytest

from tools import ROOT

LIBRARY = ROOT / "erosionlib"
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for folder in ("erosionlib", "tools", "course", "benchmarks", "book", "tests")
    for file in (ROOT / folder).rglob("*.py")
}
TOOLS = {file.parent.name for file in LIBRARY.glob("[a-z]*/__init__.py")}
MAY_IMPORT = {
    "erosionlib": (),
    "tools": ("erosionlib",),
    "course": ("erosionlib", "tools.notebooks"),
    "book": (),
}


@cache
def statements(name):
    return list(ast.walk(ast.parse(FILES[name].read_text(encoding="utf-8"))))


@cache
def imports():
    """Every import within the repository, also those inside functions and for type checking."""
    graph = nx.DiGraph()
    for name, file in FILES.items():
        package = name if file.name == "__init__.py" else name.rpartition(".")[0]
        for node in statements(name):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                targets = (f"{source}.{alias.name}" for alias in node.names)
                graph.add_edges_from((name, target if target in FILES else source) for target in targets)
    return graph.subgraph(FILES)


def is_mathematics(name):
    top, _, rest = name.partition(".")
    return top == "erosionlib" and rest.partition(".")[0] not in {"", "upload", "__main__", *TOOLS}


def test_there_is_no_import_cycle():
    assert len(imports().edges) > 500
    assert [part for part in nx.strongly_connected_components(imports()) if len(part) > 1] == []


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_each_folder_imports_only_what_lies_beneath_it(folder):
    allowed = (folder, *MAY_IMPORT[folder])
    assert [(a, b) for a, b in imports().edges if a.startswith(folder) and not b.startswith(allowed)] == []


def test_the_mathematics_imports_no_tool():
    edges = [(a, b) for a, b in imports().edges if is_mathematics(a)]
    assert len(edges) > 50
    assert [(a, b) for a, b in edges if not is_mathematics(b)] == []


def test_nothing_changes_the_search_path():
    change = re.compile(r"^\s*sys\.path(\.(append|insert|extend)|(\[.*\])? \+?=)", re.MULTILINE)
    assert [name for name, file in FILES.items() if change.search(file.read_text(encoding="utf-8"))] == []


def test_only_public_modules_lie_flat_in_the_library():
    reference = (ROOT / "book" / "library.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"automodule:: erosionlib\.(\w+)", reference))
    flat = {file.stem for file in LIBRARY.glob("*.py")} - {"__init__", "__main__", "plain"}
    assert flat | TOOLS == documented, "list a public module in book/library.md, and put others in a folder"


def test_the_book_holds_no_code_of_the_build():
    code = [file for file in (ROOT / "book").rglob("*") if file.suffix in (".py", ".js", ".html")]
    assert code == [ROOT / "book" / "_ext" / "preview.py"]  # a published command, which only forwards


def test_no_two_source_files_share_a_name():
    """An explorer's file is named after the explorer, and so may repeat the name of its subject."""
    sources = [name for name in FILES if not name.startswith(("tests", "book")) and ".catalog." not in name]
    counts = Counter(FILES[name].stem for name in sources)
    assert [stem for stem, count in counts.items() if count > 1 and not stem.startswith("__")] == []


def test_the_tests_mirror_the_tools():
    assert {file.parent.name for file in (ROOT / "tests").glob("*/test_*.py")} >= TOOLS


def test_the_heavy_parts_of_scipy_load_only_when_used():
    """They would add over a second to the first run in the browser."""
    code = "import sys, erosionlib.exercises, erosionlib.explorers; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"scipy.integrate", "scipy.optimize", "scipy.interpolate"}.isdisjoint(loaded.split())


def test_a_tool_is_imported_only_when_it_is_used():
    code = """import sys, erosionlib as el
print(*{name.split(".")[1] for name in sys.modules if name.startswith("erosionlib.")})
assert el.reading.read_network is el.read_network and {"ensemble", "report"} <= set(dir(el))"""
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "laplacian" in loaded.split() and TOOLS.isdisjoint(loaded.split())
