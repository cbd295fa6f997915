"""Grade an export into its class: the marks, grades.csv, the feedback pages and the marking page."""

import math
import os
from collections import Counter
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path, PurePosixPath
from shutil import rmtree

from course.archive import Archive
from course.earlier import adopt
from course.folder import report, say
from course.marking import Result, mark
from course.pages import publish
from course.sheet import Sheet, lock, remembered
from course.stopping import STOP
from course.storage import uninterrupted
from course.submissions import Student, collect
from tools.notebooks.masters import ProblemSet, load


def _likeliest_chapter(students: list[Student]) -> int:
    votes = Counter(chapter for one in students for chapter in {f.chapter for f in one.files} if chapter)
    ranked = votes.most_common(2)
    if not ranked or (len(ranked) == 2 and ranked[0][1] == ranked[1][1]):
        raise ValueError(
            "Cannot tell which problem set this is. Say so with --chapter, or CHAPTER= for make."
        )
    return ranked[0][0]


def _results(
    students: list[Student], problem_set: ProblemSet, timeout: float, jobs: int, cache: Path
) -> Generator[Result, None, None]:
    """Mark several students at a time. If this is cut short, their kernels end with it."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(lambda student: mark(student, problem_set, timeout, cache), students)
    finally:
        with uninterrupted():
            STOP.set()
            pool.shutdown(cancel_futures=True)
            STOP.clear()


def _announce(result: Result, problem_set: ProblemSet) -> None:
    code = [problem for problem in problem_set.problems if problem.guide is None]
    earned, worth = sum(result.marks[p.number] or 0 for p in code), sum(p.marks for p in code)
    say(f"{result.student.name}: {earned:g} of {worth} for code ({result.status})")
    for note in result.notes:
        say(f"    {note}")


def grade(
    export: Path,
    chapter: int | None = None,
    out: Path | None = None,
    masters: Path | None = None,
    timeout: float = 30,
    jobs: int | None = None,
    again: bool = False,
) -> Path:
    """Grade a folder or zip archive of submissions, and return the path of grades.csv.

    Students graded earlier into `out` stay in the class. Unchanged code is only run `again` on request.
    """
    if not 0 < timeout < math.inf or (jobs is not None and jobs < 1):
        raise ValueError("--timeout and --jobs must be positive.")
    handed_in, stray_files = collect(export)
    if not handed_in:
        raise ValueError(
            f"{export} holds no notebooks. Name the folder or archive that the platform exported."
        )
    if chapter is None and not any(file.chapter for student in handed_in for file in student.files) and out:
        chapter = remembered(out).get("chapter")
    problem_set = load(_likeliest_chapter(handed_in) if chapter is None else chapter, masters)
    out = out or Path("grades") / problem_set.name
    if out.resolve().is_relative_to(export.resolve()):
        raise ValueError(f"The results would go into {out}, among the submissions. Choose another --out.")
    before = Sheet(out, problem_set).records  # a mistyped mark should be reported now, not after the wait

    archive = Archive(out)
    if again:
        rmtree(archive.runs, ignore_errors=True)
    strays = archive.with_strays(stray_files, handed_in)
    students = archive.join(handed_in, before, unclaimed=bool(strays))
    fresh = {student.key for student in handed_in}
    others = f", and {len(students) - len(fresh)} from before" if len(students) > len(fresh) else ""
    say(f"Grading problem set {problem_set.chapter}. Students: {len(fresh)}{others}")
    graded = []
    jobs = jobs or min(os.cpu_count() or 1, 8)
    with closing(_results(students, problem_set, timeout, jobs, archive.runs)) as results:
        for result in results:
            if result.student.key in fresh:
                _announce(result, problem_set)
            graded.append((result, archive.prepare(result)))
    for file in stray_files:
        say(f"Not a notebook, so not graded: {file.path}")
    namesakes = {PurePosixPath(r.name).name: r.name for key, r in before.items() if key not in fresh}
    for student in handed_in:
        if student.key not in before and (other := namesakes.get(PurePosixPath(student.name).name)):
            say(f"Warning: {student.name} has a new row, but may be the {other} who has one already.")

    with lock(out), uninterrupted():
        sheet = Sheet(out, problem_set, strict=False)  # the instructor may have been marking meanwhile
        for student in handed_in:
            adopt(student, sheet.records)
        for result, view in graded:
            archive.keep(result.student.key, view)
            sheet.enter(result)
        archive.keep_strays(strays)
        publish(sheet)
    say(f"Wrote {sheet.path} and the pages in {out / 'feedback'}")
    report(sheet)
    return sheet.path
