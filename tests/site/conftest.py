"""Fixtures for the tests of the built book."""

import os
import subprocess

import nbformat
import pytest

from tools import ROOT


@pytest.fixture(scope="session")
def executed(site):
    """``executed(page)`` is the page as the build ran it, with its output."""
    return lambda page: nbformat.read(site.parent / "jupyter_execute" / "book" / f"{page}.ipynb", 4)


@pytest.fixture(scope="session")
def make():
    """Run make in the repository, free of the options of any make that started the tests."""

    def run(*arguments, **environment):
        inherited = {k: v for k, v in os.environ.items() if k not in ("MAKEFLAGS", "CHAPTERS", "SOLUTIONS")}
        return subprocess.run(
            ["make", *arguments], cwd=ROOT, env=inherited | environment, capture_output=True, text=True
        )

    return run
