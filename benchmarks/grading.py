"""A mock class with the usual accidents, taken from the platform's zip archive to the files for upload."""

import base64
import copy
import csv
import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from PIL import Image, ImageDraw

from tools import ROOT
from tools.notebooks.masters import load, student_notebook

from .timing import Row, seconds, timed

CHAPTER = 3
MARKS = ["problem 1 written /3", "problem 2 code /2", "problem 3 code /3", "problem 4 written /2"]
ALIGN = r"""Each leaf leads its neighbour, so
\begin{align}
\theta_2 - \theta_1 &= \tfrac{3}{5} \tan\alpha, \\
\theta_4 - \theta_1 &= \tfrac{1}{5} \tan\alpha.
\end{align}"""
FREQUENCIES = """def natural_frequencies(theta, Omega, A, K, alpha):
    d = A.sum(axis=1)
    return Omega + K * np.sin(alpha) * d + K * np.cos(alpha) * (d * theta - A @ theta)"""
GAP = """from scipy.optimize import brentq, fsolve

def safe_gap(alpha, tolerance):
    def excess(g):
        return abs(np.sin(alpha)) * (1 - np.cos(g)) + np.cos(alpha) * (g - np.sin(g)) - tolerance
    return brentq(excess, 0, 2)"""
RIGHT = {"p1": ALIGN, "p2": FREQUENCIES, "p3": GAP, "p4": r"The error is of order $\epsilon^2$."}
BLANK = {"p1": "YOUR ANSWER HERE", "p4": "YOUR ANSWER HERE"}
# What each kind of student changes, and the automatic marks that they should get. "" waits for the marker.
KINDS = {
    "right": ({}, ["", "2", "3", ""]),
    "pdf": (BLANK, ["", "2", "3", ""]),
    "photograph": (BLANK, ["", "2", "3", ""]),
    "pasted": ({"p1": "![scan.png](attachment:scan.png)"}, ["", "2", "3", ""]),
    "heading": ({"p1": f"{ALIGN}\n\nFor problem 4: second order.", "p4": BLANK["p4"]}, ["", "2", "3", ""]),
    "fsolve": ({"p3": GAP.replace("brentq(excess, 0, 2)", "fsolve(excess, 1)")}, ["", "2", "3", ""]),
    "scratch": ({"p2": f"paw = el.paw_graph()\n{FREQUENCIES}"}, ["", "2", "3", ""]),
    "import": ({"p2": f"import not_installed_here as pd\n{FREQUENCIES}"}, ["", "2", "3", ""]),
    "wrong": ({"p3": GAP.replace("abs(np.sin(alpha))", "np.sin(alpha)")}, ["", "2", "0", ""]),
    "blank": (BLANK, ["0", "2", "3", "0"]),
    "late": ({}, ["", "2", "3", ""]),
    "corrupt": ({}, ["", "", "", ""]),
}


def scan(form: str, words: str) -> bytes:
    page = Image.new("RGB", (600, 300), "ivory")
    ImageDraw.Draw(page).text((30, 40), words, "navy", font_size=28)
    page.save(stream := io.BytesIO(), form)
    return stream.getvalue()


def mock_class(folder: Path, size: int, distinct: bool) -> dict[str, list[str]]:
    """Write Canvas's submissions.zip and gradebook.csv, and return the automatic marks due to each id.

    Unless the code is to be `distinct`, students of one kind share theirs, and one kernel serves them all.
    """
    released, due = student_notebook(load(CHAPTER)), {}
    book = [["Student", "ID", "SIS Login ID", "Section", "Set 2 (70)", "Set 3 (71)", "Current Score"]]
    book.append(["    Points Possible", "", "", "", "10.00", "10.00", "(read only)"])
    with zipfile.ZipFile(folder / "submissions.zip", "w") as archive:
        for index in range(size):
            kind, number = list(KINDS)[index % len(KINDS)], str(1000 + index)
            changes, due[number] = KINDS[kind]
            notebook, answers = copy.deepcopy(released), RIGHT | changes
            answers["p2"] += f"\nstudent = {number}" if distinct else ""
            for cell in notebook.cells:
                cell.source = answers[cell.id[5:7]] if cell.id.endswith("answer") else cell.source
                if "attachment:" in cell.source:
                    picture = base64.b64encode(scan("PNG", f"Pasted by {number}")).decode()
                    cell.attachments = {"scan.png": {"image/png": picture}}
            start = f"{kind}{index}_{'LATE_' if kind == 'late' else ''}{number}_{5000 + index}"
            text = nbformat.writes(notebook)
            archive.writestr(f"{start}0_problem-set-03.ipynb", text[:900] if kind == "corrupt" else text)
            if form := {"pdf": "PDF", "photograph": "JPEG"}.get(kind):
                archive.writestr(f"{start}1_written.{form.lower()}", scan(form, f"Written by {number}"))
            book.append([f"{kind}, {index}", number, f"s{index}", "A", "8.00", "", "80.00"])
    with (folder / "gradebook.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(book)
    return due


def read_sheet(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def grading() -> Iterator[Row]:
    """The whole command, twice, on 100 students who each have code of their own."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        due = mock_class(folder, 100, distinct=True)
        command = [sys.executable, "-m", "course", "grade", f"{name}/submissions.zip", "--out", f"{name}/out"]
        times = []
        for _ in range(2):
            times.append(timed(lambda: subprocess.run(command, cwd=ROOT, check=True, capture_output=True))[0])
            given = {
                row["id"]: [row[heading] for heading in MARKS]
                for row in read_sheet(folder / "out" / "grades.csv")
            }
            assert given == due, "some marks are wrong"
    first, second = times
    measured = f"{second / first:.1%} of the first ({seconds(second)} against {seconds(first)})"
    yield Row("Grading 100 students a second time", measured, "under 5%", second < 0.05 * first)
