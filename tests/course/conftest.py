"""A small master, and submissions made from its student notebook."""

import copy
from pathlib import Path

import nbformat
import pytest

from course.notebooks import load, student_notebook


@pytest.fixture(scope="session")
def masters():
    return Path(__file__).parent / "masters"


@pytest.fixture(scope="session")
def small_set(masters):
    return load(5, masters)


@pytest.fixture(scope="session")
def submission(small_set):
    """Make the text of a right notebook, but for cells given as p1_answer="..." (None deletes one)."""
    released = student_notebook(small_set)
    right = {
        "p1_answer": "def order(phases):\n    return abs(np.exp(1j * phases).mean())",
        "p2_answer": "def links(A):\n    return np.triu(A).sum()",
        "p3_answer": r"Because $|\sum_j z_j| \le N$.",
    }

    def make(**changes):
        notebook = copy.deepcopy(released)
        for cell in notebook.cells:
            cell.source = (right | changes).get(cell.id[5:].replace("-", "_"), cell.source)
        notebook.cells = [cell for cell in notebook.cells if cell.source is not None]
        return nbformat.writes(notebook)

    return make


@pytest.fixture(scope="session")
def make_export():
    def make(folder, files):
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        return folder

    return make
