"""The page's NetworkX, which imports its modules on demand, held to the installed one."""

import json
import subprocess
import sys

import pytest

from tools import ROOT
from tools.bookpage.patches.lazy_networkx import PACKAGES

IMPORTS = "import json, sys; from tools.bookpage.patches import lazy_networkx"

DESCRIBE = """
import json, sys, networkx as nx
def describe(value):
    return "module" if isinstance(value, type(sys)) else value.__module__, getattr(value, "__name__", "")
found = {}
for hub in sys.argv[1:]:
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


def python(homes, code, *arguments):
    """What some code prints, with NetworkX made lazy if `homes` is given."""
    if homes:
        finder = f"lazy_networkx.Finder(json.load(open({str(homes)!r})))"
        code = f"{IMPORTS}\nsys.meta_path.insert(0, {finder})\n{code}"
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def homes(tmp_path_factory):
    file = tmp_path_factory.mktemp("networkx") / "homes.json"
    file.write_text(python(None, f"{IMPORTS}\nprint(json.dumps(lazy_networkx.find_homes()))"))
    return file


def test_every_name_means_what_it_does_in_the_installed_package(homes):
    ours, theirs = (json.loads(python(lazy, DESCRIBE, *PACKAGES)) for lazy in (homes, None))
    assert len(theirs) > 1000
    assert [(name, ours.get(name)) for name in theirs if ours.get(name) != theirs[name]] == []


def test_any_module_can_be_the_first(homes):
    addresses = [address for names in json.loads(homes.read_text()).values() for address in names.values()]
    modules = sorted({address.partition(":")[0] for address in addresses})
    assert len(modules) > 100
    python(homes, EACH_FIRST, *modules)


def test_a_small_task_imports_few_modules(homes):
    code = "import sys, networkx as nx; assert nx.is_connected(nx.star_graph(4)); "
    code += "print(sum(name.startswith('networkx') for name in sys.modules))"
    assert int(python(homes, code)) < int(python(None, code)) / 4


def test_a_module_does_not_hide_its_function_and_errors_are_the_packages_own(homes):
    code = """
import networkx.algorithms.bridges, networkx as nx
print(list(nx.algorithms.bridges(nx.path_graph(2))))
try:
    nx.random_tree
except AttributeError as error:
    print(error)
"""
    assert python(homes, code).startswith("[(0, 1)]\nnx.random_tree was removed")
