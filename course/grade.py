"""Grade a whole export: marks, grades.csv, a feedback page for each student, and the marking page."""

import math
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from course.marking import mark
from course.notebooks import load
from course.pages import write_page
from course.sheet import Sheet
from course.submissions import Student, collect


def _say(line: str) -> None:
    """Print, with no control character from a student's file reaching the terminal."""
    print("".join(c if c.isprintable() else "?" for c in line), flush=True)


def _likeliest_chapter(students: list[Student]) -> int:
    votes = Counter(chapter for one in students for chapter in {f.chapter for f in one.files} if chapter)
    ranked = votes.most_common(2)
    if not ranked or (len(ranked) == 2 and ranked[0][1] == ranked[1][1]):
        raise ValueError(
            "Cannot tell which problem set this is. Say so with --chapter, or CHAPTER= for make."
        )
    return ranked[0][0]


def grade(
    export: Path,
    chapter: int | None = None,
    out: Path | None = None,
    masters: Path | None = None,
    timeout: float = 30,
    jobs: int | None = None,
) -> Path:
    """Grade a folder or zip archive of submissions, and return the path of grades.csv."""
    if not 0 < timeout < math.inf or (jobs is not None and jobs < 1):
        raise ValueError("--timeout and --jobs must be positive.")
    students, strays = collect(export)
    if not students:
        raise ValueError(
            f"{export} holds no notebooks. Name the folder or archive that the platform exported."
        )
    problem_set = load(_likeliest_chapter(students) if chapter is None else chapter, masters)
    out = out or Path("grades") / problem_set.name
    if out.resolve().is_relative_to(export.resolve()):
        raise ValueError(f"The results would go into {out}, among the submissions. Choose another --out.")
    Sheet(out, problem_set)  # a mistyped mark should be reported now, not after the wait

    _say(f"Grading problem set {problem_set.chapter}. Students: {len(students)}")
    code = [problem for problem in problem_set.problems if problem.guide is None]
    worth = sum(problem.marks for problem in code)
    results = []
    with ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, 8)) as pool:
        for result in pool.map(lambda student: mark(student, problem_set, timeout), students):
            earned = sum(result.marks[problem.number] or 0 for problem in code)
            _say(f"{result.student.name}: {earned:g} of {worth} for code ({result.status})")
            for note in result.notes:
                _say(f"    {note}")
            results.append(result)
    for file in strays:
        _say(f"Not a notebook, so not graded: {file.path}")

    sheet = Sheet(out, problem_set)  # read afresh: the instructor may have been marking meanwhile
    graded = [(result, sheet.enter(result)) for result in results]
    sheet.save()
    for result, row in graded:
        write_page(out / row["feedback"], "feedback.html", problem_set=problem_set, result=result, row=row)
        if "changed since it was marked" in row["notes"]:
            _say(f"Mark again: {result.student.name} has changed an answer that you had marked.")
    write_page(out / "marking.html", "marking.html", problem_set=problem_set, graded=graded)
    if absent := len(sheet.rows) - len(graded):
        _say(f"Rows kept for students who are not in this export: {absent}")
    _say(f"Wrote {sheet.path} and the pages in {out / 'feedback'}")
    if waiting := sum(int(row["to mark"]) for _, row in graded):
        _say(f"Answers to mark: {waiting}. Read {out / 'marking.html'}, fill in grades.csv, and grade again.")
    return sheet.path
