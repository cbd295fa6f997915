"""first-version.zip holds a master, a released set, submissions and their grades, all made at 05d9fb8."""

import shutil
from pathlib import Path

import pytest

from course.marking import mark
from course.notebooks import HERE
from course.pages import write_page
from course.sheet import Sheet, column
from course.submissions import collect

WRITTEN, CODE, LAST = "problem 1 written /3", "problem 3 code /3", "problem 4 written /2"
TYPED = [
    {WRITTEN: "1", "comment": "Which symmetry?"},
    {WRITTEN: "2.5", LAST: "0", "comment": "Très bien, but say why.", "tutor": "B"},
    {CODE: "1", "adjustment": "-1", "comment": "Typed after the last run."},
]


@pytest.fixture
def first(new_course, tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("first-version.zip"), tmp_path)
    (tmp_path / "grades").rename(new_course.out)
    (tmp_path / "submissions").rename(new_course.export)
    new_course.masters = HERE / "masters"
    return new_course


def check_entries(course):
    rows = course.rows()
    assert [row["student"] for row in rows[:3]] == ["Cy Doe", "Ann Lee", "Bo Øst"]
    assert [row["total"] for row in rows[:3]] == ["3", "7.5", "2"]
    for row, typed in zip(rows, TYPED, strict=False):
        assert typed.items() <= row.items()
        assert typed["comment"] in course.text(row["feedback"]) and typed["comment"] in course.text(
            "marking.html"
        )
    assert "By symmetry the leaves agree." in course.text(rows[0]["feedback"])
    assert "return 0.5" in course.text("marking.html")
    return rows


@pytest.mark.kernel
@pytest.mark.parametrize("master", ["today's", "the first"])
def test_the_class_is_graded_again_with_every_entry(first, tmp_path, master):
    if master == "the first":
        first.masters = tmp_path / "masters"
    first.grade("--timeout", "120")
    cy, ann, bo = check_entries(first)
    assert (ann["status"], ann["notes"]) == ("ok", "") and "changed" not in cy["notes"] + bo["notes"]
    assert (bo[WRITTEN], bo[LAST]) == ("", ""), "the scan beside Bo's notebook was never seen"


def test_it_opens_without_its_submissions(first):
    for _ in range(2):
        first.run("return")
        check_entries(first)


def test_a_late_student_joins_it(first, tmp_path, no_kernels):
    late = (tmp_path / "release/student/problem-set-03.ipynb").rename(tmp_path / "di_7_100_ps.ipynb")
    first.grade(export=late)
    assert check_entries(first)[3]["student"] == "di"


def test_two_rows_for_one_student_of_brightspace_become_one(first, no_kernels):
    rows, (attempt,) = first.rows(), first.export.glob("111-*")
    shutil.copytree(attempt, first.export / attempt.name.replace("Mar 29", "Apr 2"))
    later = {heading: cell.replace("Mar 29", "Apr 2") for heading, cell in rows[0].items()}
    later |= {"feedback": "feedback/later.html", "comment": "", WRITTEN: "2"}
    first.edit({}, {}, {}, {}, rows=[*rows, later])
    old, *_, new = first.grade()
    assert (old["status"], old[WRITTEN], old["comment"]) == ("superseded", "1", "Which symmetry?")
    assert (new[WRITTEN], new["comment"]) == ("2", "Which symmetry?") and "Apr 2" in new["file"]


def test_a_program_written_for_it_still_runs(course, small_set, tmp_path):
    result = mark(collect(course.export)[0][0], small_set, 30)
    sheet = Sheet(course.out, small_set)
    row = sheet.enter(result)
    sheet.rows[row["feedback"]].update({column(small_set.problems[2]): "1.5", "comment": "By script"})
    sheet.save()
    write_page(tmp_path / "one.html", "feedback.html", problem_set=small_set, result=result, row=row)
    write_page(tmp_path / "all.html", "marking.html", problem_set=small_set, graded=[(result, row)])
    assert row["total"] == course.rows()[0]["total"] == "6.5"
    assert all("By script" in (tmp_path / name).read_text("utf-8") for name in ("one.html", "all.html"))
