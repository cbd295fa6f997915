"""The page's NetworkX, which imports its modules on demand, held to the installed one."""

import json
import subprocess
import sys

import pytest

from tools import ROOT
from tools.extension import hubs, runtime

DESCRIBE = """
import json, sys, networkx as nx
def describe(value):
    return "module" if isinstance(value, type(sys)) else value.__module__, getattr(value, "__name__", "")
found = {}
for hub in ("networkx", "networkx.algorithms", "networkx.generators"):
    exec(f"from {hub} import *", names := {})
    for name in names.keys() - {"__builtins__"}:
        found[f"{hub}.{name}"] = describe(names[name]), describe(getattr(sys.modules[hub], name))
print(json.dumps(found))
"""

# The modules import each other, so each must work as the first to be used.
EACH_FIRST = """
import importlib, os, sys, networkx
for module in sys.argv[1:]:
    if not os.fork():
        importlib.import_module(module)
        os._exit(0)
    assert os.wait()[1] == 0, module
"""


def python(folder, code, *arguments):
    code = f"import sys; sys.path[:0] = {[str(folder), str(ROOT / 'tools')]}\n{code}"
    done = subprocess.run([sys.executable, "-I", "-c", code, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("networkx")
    for name, content in (runtime.installed("networkx") | hubs.files()).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def test_every_name_means_what_it_does_in_the_installed_package(copy, tmp_path):
    ours, theirs = (json.loads(python(folder, DESCRIBE)) for folder in (copy, tmp_path))
    assert len(theirs) > 1000
    assert [(name, ours.get(name)) for name in theirs if ours.get(name) != theirs[name]] == []


def test_any_module_can_be_the_first(copy):
    modules = sorted({module for hub in hubs.HUBS for module, _ in hubs._homes(hub).values()})
    assert len(modules) > 100
    python(copy, EACH_FIRST, *modules)


def test_a_small_task_imports_few_modules(copy, tmp_path):
    code = "import networkx as nx; assert nx.is_connected(nx.star_graph(4)); "
    code += "print(sum(name.startswith('networkx') for name in sys.modules))"
    assert int(python(copy, code)) < int(python(tmp_path, code)) / 4


def test_a_module_does_not_hide_its_function_and_errors_are_the_packages_own(copy):
    code = """
import networkx.algorithms.bridges, networkx as nx
print(list(nx.algorithms.bridges(nx.path_graph(2))))
try:
    nx.random_tree
except AttributeError as error:
    print(error)
"""
    assert python(copy, code).startswith("[(0, 1)]\nnx.random_tree was removed")
