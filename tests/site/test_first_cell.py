"""A notebook is enough: its first cell installs the library with the real pip, and asks no registry."""

import base64
import os
import subprocess
import sysconfig
import venv
import zipfile
from email import message_from_bytes
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement

from tools import ROOT
from tools.notebooks.carrying import carry_library
from tools.notebooks.page_source import code_cells
from tools.notebooks.wheel import library_wheel

# From pip-freeze.txt in Google's repository googlecolab/backend-info, at commit 003ff57.
COLAB = {
    "anywidget": "0.9.21",
    "h5py": "3.14.0",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "joblib": "1.6.0",
    "matplotlib": "3.10.0",
    "networkx": "3.7",
    "numpy": "2.1.3",
    "openpyxl": "3.1.5",
    "scipy": "1.16.3",
    "sympy": "1.14.0",
    "threadpoolctl": "3.7.0",
}
USE = "\nimport erosionlib as el\nprint(el.__file__, round(el.synchrony_alignment(el.paw_graph()), 6))"


@pytest.fixture
def student(tmp_path):
    """``student(notebook)`` runs its first cell in a Python that has everything but the library."""
    venv.create(tmp_path / "python", symlinks=True)
    (packages,) = tmp_path.glob("python/lib/*/site-packages")
    (others := tmp_path / "others").mkdir()
    for item in Path(sysconfig.get_path("purelib")).iterdir():
        if "erosionlib" not in item.name:
            (others / item.name).symlink_to(item)
    (packages / "others.pth").write_text(str(others))
    (folder := tmp_path / "my work").mkdir()

    def run(notebook):
        command = [tmp_path / "python" / "bin" / "python", "-c", code_cells(notebook)[0].source + USE]
        bare = {"PATH": os.environ["PATH"], "PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull}
        result = subprocess.run(command, cwd=folder, env=bare, capture_output=True, text=True)
        result.works = str(packages) in result.stdout and result.stdout.endswith(" 0.1875\n")
        return result

    run.folder, run.packages = folder, packages
    return run


def notebook_for(site):
    notebook = nbformat.v4.new_notebook()
    carry_library(notebook, site)
    return notebook


@pytest.mark.site
def test_a_renamed_notebook_alone_replaces_an_older_library_once(student):
    (old := student.packages / "erosionlib-1.0.0.dist-info").mkdir()
    (old / "METADATA").write_text("Metadata-Version: 2.1\nName: erosionlib\nVersion: 1.0.0\n")
    (old / "RECORD").write_text(f"{old.name}/METADATA,,\n{old.name}/RECORD,,\n")
    nbformat.write(notebook := notebook_for(""), student.folder / "Copy of é (1).ipynb")
    first = student(notebook)
    assert first.works and "Installing" in first.stdout, first.stderr
    again = student(notebook)
    assert again.works and "Installing" not in again.stdout


def test_away_from_its_file_it_asks_the_site(student, site_url):
    result = student(notebook_for(site_url))
    assert result.works, result.stderr


def test_with_neither_it_says_what_to_do_and_takes_no_other_notebooks_copy(student):
    other = notebook_for("")
    other.metadata.erosionlib["wheel"] = base64.b64encode(library_wheel().data + b"\0").decode()
    nbformat.write(other, student.folder / "other.ipynb")
    for index, text in enumerate(["", "[]", "{}"]):
        (student.folder / f"{index}.ipynb").write_text(text)
    result = student(notebook_for(""))
    assert "Put the .ipynb" in result.stderr and "Installing" not in result.stdout
    assert f'%pip install "./{library_wheel().name}[notebooks]"' in result.stderr


def test_the_site_and_each_of_its_notebooks_carry_the_same_wheel(site):
    wheel = library_wheel()  # Built again here, in another folder and at another time.
    assert (site / wheel.address).read_bytes() == wheel.data
    files = [*site.glob("_sources/book/*.ipynb"), *site.glob("problem-sets/*.ipynb")]
    assert {file.parent.name for file in files} == {"book", "problem-sets"}
    for file in files:
        notebook = nbformat.read(file, 4)
        assert base64.b64decode(notebook.metadata.erosionlib.wheel) == wheel.data
        assert f'install_library(\n    "{wheel.name}"' in code_cells(notebook)[0].source


def test_the_wheel_is_whole_and_upgrades_nothing_that_colab_ships():
    archive = zipfile.ZipFile(BytesIO(library_wheel().data))
    files = [file for file in (ROOT / "erosionlib").rglob("*.*") if "__pycache__" not in file.parts]
    assert {file.relative_to(ROOT).as_posix() for file in files} <= set(archive.namelist())
    metadata = message_from_bytes(archive.read(f"erosionlib-{library_wheel().version}.dist-info/METADATA"))
    needs = [need for need in map(Requirement, metadata.get_all("Requires-Dist")) if need.name in COLAB]
    assert len(needs) > 10 and [need for need in needs if COLAB[need.name] not in need.specifier] == []
