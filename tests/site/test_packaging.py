"""Installed outside the checkout, the library is whole: the README's examples and the explorer run."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tools import ROOT

EXPLORER = """
import os, sys
import ipywidgets
import erosionlib
from erosionlib.explorers import explore

assert erosionlib.__file__.startswith(sys.argv[1]), erosionlib.__file__
assert isinstance(explore("erosion"), ipywidgets.Widget)
os.environ["EROSIONLIB_SETTING"] = "static"
assert "<script>" in explore("tangent")._repr_mimebundle_()["text/html"]
"""


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr


def files(folder):
    return {f.relative_to(folder) for f in folder.rglob("*") if f.is_file() and "__pycache__" not in f.parts}


def as_wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", source / "dist", source)
    return next(source.glob("dist/*.whl"))


def as_git_url(source):
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "A copy")
    return f"git+{source.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_installed_outside_the_checkout(package, tmp_path):
    source, target, empty = tmp_path / "source", tmp_path / "installed", tmp_path / "empty"
    shutil.copytree(ROOT / "erosionlib", source / "erosionlib", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    run(*pip, "--target", target, package(source))
    assert files(target / "erosionlib") == files(source / "erosionlib")
    shutil.rmtree(source)

    examples = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    empty.mkdir()
    environment = os.environ | {"PYTHONPATH": str(target), "MPLBACKEND": "agg"}
    run(sys.executable, "-c", "\n".join([*examples, EXPLORER]), target, cwd=empty, env=environment)
