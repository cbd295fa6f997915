"""The instructor's entries in grades.csv survive. Kernels are left out here: every test passes."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course import marking
from course.__main__ import main
from course.sheet import as_text

P1, P3 = "problem 1 code /3", "problem 3 written /4"
ANN, LI = (
    "Ann_1_assignsubmission_file/problem-set-05.ipynb",
    "李雷_2_assignsubmission_file/problem-set-05.ipynb",
)


class Course:
    def __init__(self, root, masters):
        self.export, self.out, self.masters = root / "export", root / "out", masters
        self.csv = self.out / "grades.csv"

    def grade(self, *more):
        main(["grade", str(self.export), "--masters", str(self.masters), "--out", str(self.out), *more])
        return self.rows()

    def rows(self):
        with self.csv.open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def edit(self, *changes, delimiter=",", encoding="utf-8"):
        rows = [row | change for row, change in zip(self.rows(), changes, strict=True)]
        with self.csv.open("w", encoding=encoding, errors="replace", newline="") as stream:
            writer = csv.DictWriter(stream, rows[0], delimiter=delimiter)
            writer.writeheader()
            writer.writerows(reversed(rows) if delimiter != "," else rows)


@pytest.fixture
def course(tmp_path, monkeypatch, masters, submission, make_export):
    monkeypatch.setattr(marking, "execute", lambda cells, timeout: None)
    course = Course(tmp_path, masters)
    make_export(course.export, {ANN: submission(), LI: submission()})
    course.grade()
    return course


@pytest.mark.parametrize(
    "delimiter, encoding, half", [(",", "utf-8", "2.5"), (";", "cp1252", "2,5"), ("\t", "utf-16", "2.5")]
)
def test_entries_survive_as_a_spreadsheet_saves_them(course, delimiter, encoding, half):
    entries = {P3: half, "comment": "Très bien", "adjustment": "-1", "tutor": "B"}
    course.edit(entries, {P3: "0", P1: "1"}, delimiter=delimiter, encoding=encoding)
    for _ in range(2):
        ann, li = sorted(course.grade(), key=lambda row: row["id"])
        assert (ann[P3], ann["total"], ann["to mark"], ann["tutor"]) == ("2.5", "6.5", "0", "B")
        assert (li["student"], li[P1], li[P3], li["total"]) == ("李雷", "1", "0", "3")
    page = (course.out / ann["feedback"]).read_text("utf-8")
    assert "Très bien" in page and "6.5 of 9" in page


def test_emptying_a_cell_brings_the_automatic_mark_back(course):
    course.edit({P1: "1"}, {})
    assert "the tests give 3" in course.grade()[0]["notes"]
    course.edit({P1: ""}, {})
    assert course.grade()[0][P1] == "3"


def test_automatic_marks_follow_a_new_submission(course, make_export):
    make_export(course.export, {ANN: "{"})
    assert course.grade()[0]["total"] == "0"


def test_a_changed_answer_keeps_its_mark_and_is_flagged_until_marked_again(course, submission, make_export):
    course.edit({P3: "1"}, {P3: "4"})
    make_export(course.export, {ANN: submission(p3_answer="A better answer.")})
    for _ in range(2):
        ann, li = course.grade()
        assert (ann[P3], ann["notes"], li["notes"]) == ("1", "problem 3 has changed since it was marked", "")
    course.edit({P3: "3"}, {})
    assert course.grade()[0]["notes"] == ""


def test_a_student_missing_from_a_later_export_keeps_the_row(course):
    course.edit({P3: "4"}, {})
    (course.export / ANN).unlink()
    assert [row["total"] for row in course.grade()] == ["9", "5"]


def test_marks_survive_the_loss_of_the_hidden_file(course):
    course.edit({P3: "4", P1: "1"}, {})
    (course.out / ".automatic.json").unlink()
    assert course.grade()[0]["total"] == "7"


@pytest.mark.parametrize("entry", ["5", "-1", "good", "nan"])
def test_a_bad_mark_is_refused_and_nothing_is_lost(course, entry):
    course.edit({P3: entry}, {P3: "2"})
    before = course.csv.read_bytes()
    with pytest.raises(SystemExit, match=f"Ann has '{entry}' under '{P3}'"):
        course.grade()
    assert course.csv.read_bytes() == before


@pytest.mark.parametrize(
    "arguments, message",
    [(["--chapter", "14"], "no master for chapter 14"), (["--timeout", "0"], "must be positive")],
)
def test_bad_options_are_explained(course, arguments, message):
    with pytest.raises(SystemExit, match=message):
        course.grade(*arguments)


def test_results_never_go_among_the_submissions(course):
    with pytest.raises(SystemExit, match="among the submissions"):
        course.grade("--out", str(course.export / "grades"))


@pytest.mark.parametrize("name", ["=A1", "+1", "-2", "@SUM(1)", "\t=1", " =1", "007", "1e5", "TRUE", "May 5"])
def test_names_stay_text(name):
    assert as_text(name) == "'" + name


@settings(derandomize=True, deadline=None)
@given(st.text(min_size=1))
def test_protection_loses_nothing(name):
    safe = as_text(name)
    assert safe.removeprefix("'") == name and (safe[0].isalpha() or safe[0] == "'")
