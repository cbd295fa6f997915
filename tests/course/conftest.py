"""A small master, and submissions made from its student notebook."""

import copy
import csv
import itertools
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from course import marking
from course.__main__ import main
from course.stopping import fail
from tools.notebooks.masters import load, student_notebook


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
            (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return folder

    return make


class Course:
    """An export and its grades folder, worked on as an instructor would."""

    def __init__(self, root, masters):
        self.export, self.out, self.masters = root / "export", root / "out", masters
        self.csv = self.out / "grades.csv"

    def run(self, command, *more):
        main([command, "--masters", str(self.masters), "--out", str(self.out), *map(str, more)])

    def grade(self, *more, export=None):
        self.run("grade", export or self.export, *more)
        return self.rows()

    def rows(self, delimiter=",", encoding="utf-8-sig"):
        with self.csv.open(encoding=encoding, newline="") as stream:
            return list(csv.DictReader(stream, delimiter=delimiter))

    def edit(self, *changes, delimiter=",", encoding="utf-8", rows=None):
        """Save the sheet with changes to each row. `rows` is a copy that was opened earlier."""
        rows = [row | change for row, change in zip(rows or self.rows(), changes, strict=True)]
        with self.csv.open("w", encoding=encoding, errors="replace", newline="") as stream:
            writer = csv.DictWriter(stream, rows[0], delimiter=delimiter)
            writer.writeheader()
            writer.writerows(reversed(rows) if delimiter != "," else rows)

    def page(self, name):
        return BeautifulSoup((self.out / name).read_text("utf-8"), "html.parser")

    def text(self, name):
        return " ".join(self.page(name).main.get_text(" ").split())


@pytest.fixture
def new_course(tmp_path, masters):
    return Course(tmp_path, masters)


@pytest.fixture
def no_kernels(monkeypatch):
    """Stand in for the kernel: a test fails if the cell before it says WRONG. Gives a list of the runs."""
    runs = []

    def execute(cells, timeout):
        runs.append(cells)
        for before, cell in itertools.pairwise(cells):
            if cell.source.startswith("_harness.test") and "WRONG" in before.source:
                fail(cell, "AssertionError", "your result has the wrong value")

    monkeypatch.setattr(marking, "execute", execute)
    return runs


@pytest.fixture
def course(new_course, no_kernels, submission, make_export):
    """Two students of Moodle with right code, graded once."""
    names = ["Ann_1", "李雷_2"]
    make_export(
        new_course.export, {f"{n}_assignsubmission_file/problem-set-05.ipynb": submission() for n in names}
    )
    new_course.grade()
    return new_course
