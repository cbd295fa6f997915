"""A mock class, graded by the real command in real kernels."""

import contextlib
import csv
import io
import json

import psutil
import pytest
from bs4 import BeautifulSoup

from course.__main__ import main
from tools.notebooks.masters import load, student_notebook

P1, P2, P3 = "problem 1 code /3", "problem 2 code /2", "problem 3 written /4"
HANG = """
import pathlib, signal, subprocess, sys, os
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], start_new_session=True)
pathlib.Path({path!r}).write_text(f"{{os.getpid()}} {{child.pid}}")
signal.signal(signal.SIGINT, signal.SIG_IGN)
import time
while True:
    print("still here")
    time.sleep(0.01)
"""
# Right answers, among every accident that a notebook invites.
UNTIDY = """
from google.colab import drive
drive.mount("/content")
paw, abs_, abs = el.paw_graph(), abs, None
def order(phases):
    import not_installed
    return np.array([abs_(mean(np.exp(1j * phases)))])
"""
DEFINED_LATER = """
def mean(z):
    return z.mean()
links = lambda A: A.sum() / 2
__import__("os")._exit(1)
"""
MARKUP = r"<script>alert(1)</script> ![](x.png) $\text{<img src=x>} \href{javascript:x}{y}$ and $\frac{$"


def without_metadata(text):
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        cell["metadata"] = {}
        del cell["id"]
    return json.dumps(notebook)


@pytest.fixture(scope="module")
def graded(tmp_path_factory, submission, make_export, masters):
    root = tmp_path_factory.mktemp("class")
    warns = "def links(A):\n    print('careful', file=__import__('sys').stderr)\n    return A.sum() / 2"
    aliased = "from erosionlib import order_parameter as f\ndef order(p):\n    return f(p)"
    files = {
        "right_11_501_problem-set-05.ipynb": submission(p1_answer="order = None"),
        "right_LATE_11_1002_problem-set-05-1.ipynb": submission(p2_answer=warns),
        "partly_12_502_problem-set-05.ipynb": submission(
            p2_answer="def links(A):\n    return 4", p3_answer="YOUR ANSWER HERE"
        ),
        "tampered_13_503_problem-set-05.ipynb": submission(
            p1_answer="order = lambda phases: 7", p1_test="pass", p2_test=None
        ).replace('"points": 2', '"points": 200'),
        "hanging_14_504_problem-set-05.ipynb": submission(p1_answer=HANG.format(path=str(root / "pids"))),
        "corrupt_15_505_problem-set-05.ipynb": submission()[:900],
        "raises_16_506_problem-set-05.ipynb": submission(p1_answer="def order(:", p3_answer=MARKUP),
        "exits_17_507_problem-set-05.ipynb": submission(p1_answer="exit()"),
        "Zoë Ñandú_18_assignsubmission_file/my homework (2).txt": without_metadata(submission()),
        "=1+1_19_assignsubmission_file/problem-set-05.ipynb": submission(p1_answer=aliased),
        "PS 5_wrong_attempt_2025-03-01-10-00-00_ps.ipynb": json.dumps(student_notebook(load(1))),
        "untidy_21_509_problem-set-05.ipynb": submission(p1_answer=UNTIDY, p2_answer=DEFINED_LATER),
        "needs_22_510_problem-set-05.ipynb": submission(
            p1_answer="import absent\norder = lambda p: absent.r(p)"
        ),
        "pdf_20_508_scan.pdf": "%PDF",
        "index.html": "<p>",
    }
    export = make_export(root / "export", files)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        main(["grade", str(export), "--masters", str(masters), "--out", str(root / "out"), "--timeout", "5"])
    with (root / "out" / "grades.csv").open(encoding="utf-8-sig") as stream:
        rows = {row["student"]: row for row in csv.DictReader(stream)}
    return root, files, rows, printed.getvalue()


pytestmark = pytest.mark.kernel
EXPECTED = {
    "right": ("3", "2", "", "5", "several versions, late"),
    "partly": ("3", "0", "0", "3", "ok"),
    "tampered": ("0", "2", "", "2", "edited tests"),
    "hanging": ("0", "2", "", "2", "hangs, raises"),
    "corrupt": ("", "", "", "0", "corrupt"),
    "raises": ("0", "2", "", "2", "raises"),
    "exits": ("0", "2", "", "2", "crashes, raises"),
    "Zoë Ñandú": ("3", "2", "", "5", "renamed"),
    "'=1+1": ("0", "2", "", "2", "used the library"),
    "wrong": ("", "", "", "0", "wrong notebook"),
    "untidy": ("3", "2", "", "5", "raises, crashes"),
    "needs": ("", "2", "", "2", "raises, look"),
    "pdf": ("", "", "", "0", "no notebook"),
}


def test_everyone_gets_the_right_grade(graded):
    _, _, rows, _ = graded
    found = {name: tuple(row[c] for c in (P1, P2, P3, "total", "status")) for name, row in rows.items()}
    assert found == EXPECTED


def test_trouble_is_reported_by_name(graded):
    lines = graded[3].splitlines()
    for name, (*_, total, status) in EXPECTED.items():
        assert f"{name.lstrip(chr(39))}: {total} of 5 for code ({status})" in lines
    assert "Not a notebook, so not graded: index.html" in lines


def test_submissions_are_unchanged(graded):
    export, files = graded[0] / "export", graded[1]
    after = {p.relative_to(export).as_posix(): p.read_text("utf-8") for p in export.rglob("*") if p.is_file()}
    assert after == files


def test_a_hanging_notebook_leaves_no_process(graded):
    pids = [int(pid) for pid in (graded[0] / "pids").read_text().split()]
    assert len(pids) == 2
    assert not [
        p for p in pids if psutil.pid_exists(p) and psutil.Process(p).status() != psutil.STATUS_ZOMBIE
    ]


def test_feedback_explains_but_gives_nothing_away(graded):
    root, _, rows, _ = graded
    pages = {name: (root / "out" / row["feedback"]).read_text("utf-8") for name, row in rows.items()}
    assert "on a hidden input, your result has the wrong value" in pages["partly"]
    assert "calls the library function order_parameter" in pages["'=1+1"]
    assert "SyntaxError" in pages["raises"]
    assert "<math" in pages["right"]
    for page in pages.values():
        assert "secret_gap" not in page and "triangle" not in page and "np.mean" not in page


def test_what_students_write_stays_text(graded):
    root, _, rows, _ = graded
    for page in (rows["raises"]["feedback"], "marking.html"):
        soup = BeautifulSoup((root / "out" / page).read_text("utf-8"), "html.parser")
        assert "<script>alert(1)</script>" in soup.get_text()
        assert not soup.select("script, img, [href]")


def test_the_marking_page_has_the_guide_and_each_answer(graded):
    soup = BeautifulSoup((graded[0] / "out" / "marking.html").read_text("utf-8"), "html.parser")
    assert "triangle inequality" in soup.get_text()
    assert len(soup.select("section")[2].select("h3")) == len(EXPECTED)
    failed = next(card for card in soup.select("section")[1].select("article") if "partly" in card.h3.text)
    assert "return 4" in failed.pre.text and "wrong value" in failed.select_one(".error").text
