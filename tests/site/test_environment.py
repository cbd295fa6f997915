"""How make comes by its .venv, with pretended Pythons and a pretended pip; and the lock that it installs."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib.metadata import distributions

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from tools import ROOT, environment

LOCK = "requirements-lock.txt"
RANGE = f"Python {environment.PYTHONS[0]} to {environment.PYTHONS[-1]}"


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "my book"
    shutil.copytree(ROOT / "tools", folder / "tools")
    for file in [ROOT / "Makefile", ROOT / "pyproject.toml", *ROOT.glob("requirements*.txt")]:
        shutil.copy(file, folder)
    return folder


@pytest.mark.parametrize(
    ("pretence", "advice"),
    [
        ("sys.version_info = (2, 7, 18)", RANGE),
        ("sys.version_info = (3, 10, 12)", RANGE),
        ("sys.version_info = (3, 15, 0)", RANGE),
        ("sys.implementation.name = 'pypy'", RANGE),
        ("sys.modules['ensurepip'] = None", f"apt-get install python3.{sys.version_info[1]}-venv"),
        ("import os; os._exit(127)", RANGE),
    ],
)
def test_a_python_that_cannot_work_is_refused_with_the_fix(clone, tmp_path, pretence, advice):
    (tmp_path / "sitecustomize.py").write_text(f"import sys; {pretence}")
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nPYTHONPATH="{tmp_path}" exec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    bare = {"PATH": os.environ["PATH"], "PIP_NO_INDEX": "1"}
    command = ["make", "book", f"PYTHON={python}"]
    result = subprocess.run(command, cwd=clone, env=bare, capture_output=True, text=True)
    assert result.returncode and advice in result.stderr and "PYTHON=" in result.stderr
    assert "Traceback" not in result.stderr and not (clone / ".venv").exists()


class Machine:
    """Real virtual environments, in which pip installs one pretended package, or fails."""

    def __init__(self, clone):
        self.venv = clone / ".venv"
        self.installs, self.trouble = 0, None

    def create(self, folder, python=None):
        venv.create(folder, symlinks=True)
        (folder / "bin" / "pip").write_text(f"#!{folder}/bin/python\n")
        return True

    def pip(self, folder, *arguments):
        self.installs += 1
        if self.trouble == "interrupted":
            raise KeyboardInterrupt
        if self.trouble or (folder / "rotten").exists():
            return False
        (next(folder.glob("lib/*/site-packages")) / "numpy-2.dist-info").mkdir(exist_ok=True)
        return True

    def make(self, group="book", any_python=False):
        self.installs = 0
        return environment.ensure(self.venv, group, any_python)

    def is_ready(self):
        return self.make() and self.installs == 0 and any(self.venv.glob("lib/*/*/numpy-2.dist-info"))

    def set_aside(self):
        return sorted(self.venv.parent.glob(".venv.*"))

    def swap_python(self, identity):
        (self.venv / "bin" / "python").unlink()
        (self.venv / "bin" / "python").write_text(f"#!/bin/sh\necho '{identity}'\n")
        (self.venv / "bin" / "python").chmod(0o755)


@pytest.fixture
def machine(clone, monkeypatch):
    machine = Machine(clone)
    monkeypatch.setattr(environment, "ROOT", clone)
    monkeypatch.setattr(environment, "_create", machine.create)
    monkeypatch.setattr(environment, "_pip", machine.pip)
    return machine


def move(machine):
    folder = machine.venv.parent
    environment.ROOT = folder.rename(folder.with_name("moved"))
    machine.venv = environment.ROOT / ".venv"


DAMAGE = {
    "moved": move,
    "Python removed": lambda m: (m.venv / "bin" / "python").unlink(),
    "no pip": lambda m: (m.venv / "bin" / "pip").unlink(),
    "another Python": lambda m: m.swap_python("/elsewhere 3.12.1 (main)"),
    "new pins": lambda m: (m.venv.parent / "requirements-lock.txt").write_text("numpy==9"),
    "a package removed": lambda m: next(m.venv.glob("lib/*/*/numpy-2.dist-info")).rmdir(),
    "half-written record": lambda m: (m.venv / environment.STAMP).write_text('{"ours'),
    "pip fails in it": lambda m: (DAMAGE["new pins"](m), (m.venv / "rotten").touch()),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_environment_never_blocks(machine, damage):
    assert machine.make() and machine.is_ready()
    DAMAGE[damage](machine)
    assert machine.make() and machine.installs
    assert machine.is_ready() and machine.set_aside() == []


def test_the_choice_of_python_is_remembered_while_it_can_work(machine):
    machine.make()
    machine.swap_python("/elsewhere 3.12.1 (main)")
    assert machine.make(any_python=True) and not machine.installs
    machine.swap_python("/elsewhere 3.15.0 (main)")
    assert machine.make(any_python=True) and machine.installs


def test_groups_add_up(machine):
    assert machine.make("test") and machine.make("bench") and machine.installs
    assert all(machine.make(group) and not machine.installs for group in environment.GROUPS)


def test_a_failure_leaves_what_worked(machine):
    machine.trouble = "no network"
    assert not machine.make() and not machine.venv.exists()
    machine.trouble = None
    assert machine.make()
    machine.trouble = "no network"
    assert not machine.make("test") and machine.is_ready()
    machine.swap_python("/elsewhere 3.12.1 (main)")
    machine.trouble = "interrupted"
    with pytest.raises(KeyboardInterrupt):
        machine.make()
    assert machine.make(any_python=True) and machine.set_aside() == []


@pytest.mark.parametrize("kind", ["folder", "link", "file", "environment"])
def test_what_make_did_not_make_is_never_deleted(machine, tmp_path, kind):
    if kind == "file":
        machine.venv.write_text("mine")
    elif kind == "link":
        (tmp_path / "mine").mkdir()
        machine.venv.symlink_to(tmp_path / "mine")
    elif kind == "folder":
        machine.venv.mkdir()
    else:  # make installs into it, which does not make it make's own.
        machine.create(machine.venv)
        assert machine.make()
        machine.swap_python("/elsewhere 3.12.1 (main)")
    if kind != "file":
        (machine.venv / "work").write_text("mine")
    assert machine.make() and machine.is_ready()
    (kept,) = machine.set_aside()
    assert (kept if kind == "file" else kept / "work").read_text() == "mine"


def test_without_a_browser_make_test_names_the_command_and_builds_nothing(make, tmp_path):
    steps = make("--dry-run", "test").stdout
    assert steps.index("find_browser") < steps.index("jupyter-book")
    nothing = {"PATH": "", "PLAYWRIGHT_BROWSERS_PATH": str(tmp_path)}
    command = [sys.executable, "-m", "tests.find_browser"]
    result = subprocess.run(command, cwd=ROOT, env=nothing, capture_output=True, text=True)
    assert result.returncode and re.search(r"\n    .*install .*chromium\n", result.stderr)
    assert "Traceback" not in result.stderr


def requirements(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if line and line[0] not in "#-"]


def test_the_lock_is_current_and_names_no_host():
    text = (ROOT / "requirements-lock.txt").read_text(encoding="utf-8")
    assert RANGE in text and "://" not in text and "\n-" not in text
    locked = {canonicalize_name(r.name): next(iter(r.specifier)).version for r in requirements(LOCK)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    ranges = [line for group in project["optional-dependencies"].values() for line in group]
    wanted = [Requirement(line) for line in [*project["dependencies"], *ranges] if "erosionlib" not in line]
    for one in [*wanted, *requirements("requirements.txt"), *requirements("requirements-dev.txt")]:
        version = locked.get(canonicalize_name(one.name))
        assert version and version in one.specifier, f"{one}: run make lock"


def test_no_pinned_package_needs_a_later_patch_of_python():
    """Debian 12 stays at 3.11.2, whatever the Python that wrote the lock."""
    first = f"{sys.version_info[0]}.{sys.version_info[1]}.0"
    checked = 0
    for pin in requirements(LOCK):
        for found in distributions(name=pin.name):
            if found.version in pin.specifier and (not pin.marker or pin.marker.evaluate()):
                assert first in SpecifierSet(found.metadata.get("Requires-Python", "")), pin
                checked += 1
    assert checked > 100
