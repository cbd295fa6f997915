"""The build fails when it should, and never shows stale output."""

import os
import shutil
import subprocess
import sys

import pytest
from built_site import soup
from nbformat.v4 import new_code_cell, new_notebook

from tools import ROOT
from tools.extension.execution import execute

pytestmark = pytest.mark.kernel
HEADER = "---\nkernelspec: {name: python3, display_name: Python 3}\n---\n\n# A draft\n\n"


@pytest.fixture
def library(tmp_path):
    """A copy of the library, which a test may change."""
    return shutil.copytree(ROOT / "erosionlib", tmp_path / "path" / "erosionlib")


@pytest.fixture
def preview(tmp_path, library):
    def run(code, prose=""):
        draft = tmp_path / "07-star.md"
        draft.write_text(f"{HEADER}{prose}\n\n```{{code-cell}} ipython3\n{code}\n```\n")
        command = [sys.executable, "-m", "tools.preview", draft, "--out", tmp_path / "out"]
        environment = os.environ | {"PYTHONPATH": str(library.parent)}
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    return run


def test_a_change_to_the_library_changes_the_page(preview, library, tmp_path):
    for answer in ("first", "the second"):
        (library / "added.py").write_text(f"ANSWER = {answer!r}\n")
        result = preview("from erosionlib.added import ANSWER\nprint(ANSWER)")
        assert result.returncode == 0, result.stdout
        page = soup.__wrapped__(tmp_path / "out" / "_build" / "html" / "book" / "07-star.html")
        assert page.select_one(".cell_output").text.strip() == answer


def test_a_failing_cell_fails_the_build(preview):
    result = preview("1 / 0")
    assert result.returncode and "07-star.md" in result.stdout and "ZeroDivisionError" in result.stdout


def test_an_error_inside_a_widget_is_not_swallowed():
    code = "from ipywidgets import interact\ninteract(lambda x=0: 1 / x);"
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        execute(new_notebook(cells=[new_code_cell(code)]), {})


def test_warnings_fail_the_build(preview, make):
    result = preview("import warnings\nwarnings.warn('careful')", prose="[Nowhere](99-nowhere.md)")
    assert result.returncode and "stderr" in result.stdout and "99-nowhere" in result.stdout
    assert "--warningiserror" in make("--dry-run", "book").stdout
