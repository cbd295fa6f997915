"""The command line: ``python -m course release`` and ``python -m course grade``."""

import argparse
import sys
from pathlib import Path


def chapter_range(text: str) -> range:
    """The chapters meant by "5" or "3-5"."""
    first, _, last = text.partition("-")
    if not (chapters := range(int(first), int(last or first) + 1)):
        raise ValueError(text)
    return chapters


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m course", description="Release and grade problem sets.")
    commands = parser.add_subparsers(dest="command", required=True)
    release = commands.add_parser("release", help="write student notebooks and solutions")
    release.add_argument("chapters", nargs="*", type=chapter_range, help="such as 1-5 7 (default: all)")
    release.add_argument("--out", type=Path, default=Path("release"), help="default: release")
    grade = commands.add_parser("grade", help="run and grade submissions (this runs students' code)")
    grade.add_argument("export", help="a folder or zip archive of submissions")
    grade.add_argument("--chapter", type=int, help="default: the set that most students handed in")
    grade.add_argument("--out", type=Path, help="default: grades/problem-set-NN")
    grade.add_argument("--timeout", type=float, default=30, help="seconds for one cell (default: 30)")
    grade.add_argument("--jobs", type=int, help="students at a time (default: one for each core, up to 8)")
    for command in (release, grade):
        command.add_argument("--masters", type=Path, help="default: $COURSE_MASTERS, or course/masters")
    return parser


def main(arguments: list[str] | None = None) -> None:
    """Run one command. A mistake ends it with one line of explanation."""
    options = _parser().parse_args(arguments)
    try:
        from course.grade import grade
        from course.notebooks import find_masters, load
        from course.release import release
    except ModuleNotFoundError as error:
        sys.exit(f'{error.name} is missing. Install the tools with: pip install -e ".[instructors]"')
    try:
        if options.command == "grade":
            if not options.export:
                raise ValueError('Name the submissions, as in: make grade SUBMISSIONS="submissions.zip"')
            export = Path(options.export).expanduser()
            grade(export, options.chapter, options.out, options.masters, options.timeout, options.jobs)
            return
        chapters = [n for chosen in options.chapters for n in chosen] or list(find_masters(options.masters))
        if not chapters:
            raise ValueError("There are no masters. Name their folder with --masters or COURSE_MASTERS.")
        for problem_set in [load(chapter, options.masters) for chapter in chapters]:
            student, solution, _ = release(problem_set, options.out)
            print(f"Hand out {student}; keep {solution}")
    except (ValueError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
