"""Files are mathematics and folders are tools. The mathematics imports no tool, and there is no cycle."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx

import erosionlib

LIBRARY = Path(erosionlib.__file__).parent
FILES = {
    ".".join(file.relative_to(LIBRARY.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for file in LIBRARY.rglob("*.py")
}
TOOLS = {file.parent.name for file in LIBRARY.glob("*/__init__.py")} | {"upload", "__main__"}


def imports():
    """Every import within the library, also those inside functions and for type checking."""
    graph = nx.DiGraph()
    for name, file in FILES.items():
        package = name if file.name == "__init__.py" else name.rpartition(".")[0]
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                targets = (f"{source}.{alias.name}" for alias in node.names)
                graph.add_edges_from((name, target if target in FILES else source) for target in targets)
    return graph.subgraph(FILES)


def is_mathematics(name):
    return name != "erosionlib" and name.split(".")[1] not in TOOLS


def test_the_mathematics_imports_no_tool():
    edges = [(a, b) for a, b in imports().edges if is_mathematics(a)]
    assert len(edges) > 50
    assert [(a, b) for a, b in edges if not is_mathematics(b)] == []


def test_there_is_no_import_cycle():
    assert list(nx.simple_cycles(imports(), length_bound=12))[:3] == []


def test_the_tests_mirror_the_tools():
    folders = {file.parent.name for file in Path(__file__).parent.glob("*/test_*.py")}
    assert TOOLS - {"upload", "__main__"} <= folders


def test_a_tool_is_imported_only_when_it_is_used():
    code = """import sys, erosionlib as el
print(*{name.split(".")[1] for name in sys.modules if name.startswith("erosionlib.")})
assert el.reading.read_network is el.read_network and {"ensemble", "report"} <= set(dir(el))"""
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "laplacian" in loaded.split() and TOOLS.isdisjoint(loaded.split())
