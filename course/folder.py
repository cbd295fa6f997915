"""Open a grades folder that already exists, and say in the terminal how it stands."""

from pathlib import Path

from nbformat import from_dict

from course.sheet import Sheet, remembered
from tools.notebooks.masters import Problem, ProblemSet, load


def say(line: str) -> None:
    """Print, with no control character from a student's file reaching the terminal."""
    print(printable(line), flush=True)


def printable(line: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in line)


def find_folder(chapter: int | None, out: Path | None) -> Path:
    """The folder that was named, or else the only one in grades/."""
    named = out or (None if chapter is None else Path("grades") / f"problem-set-{chapter:02d}")
    found = [named] if named else sorted(Path("grades").glob("problem-set-*"))
    found = [folder for folder in found if remembered(folder)]
    if not found:
        raise ValueError(f"{named or 'grades'} holds no grades. Grade the submissions first.")
    if len(found) > 1:
        raise ValueError(
            f"There are {len(found)} sets in grades. Choose with --chapter, or CHAPTER= for make."
        )
    if chapter not in (None, held := remembered(found[0])["chapter"]):
        raise ValueError(f"{found[0]} holds chapter {held}.")
    return found[0]


def graded_set(folder: Path, masters: Path | None = None) -> ProblemSet:
    """The problems, guides and solutions that the folder was graded with."""
    memory = remembered(folder)
    if "problems" not in memory:
        return load(memory["chapter"], masters)
    problems = [Problem(**saved) for saved in memory["problems"]]
    return ProblemSet(memory["chapter"], problems, from_dict({"cells": memory["answers"]}))


def report(sheet: Sheet) -> None:
    """Say what an old copy of the sheet did, and what is left for a person to do."""
    records = sheet.current.values()
    if sheet.stale:
        say(f"Warning: grades.csv was an older copy. Newer entries stay for: {', '.join(sheet.stale)}")
    for record in records:
        for query in record.queries():
            say(f"Mark again: {record.name}: {query}.")
    if any(record.queries() for record in records):
        say("    Enter the right mark. To let a mark stand, enter it on the marking page or empty 'notes'.")
    if inherited := sum(record.inherited for record in records):
        say(f"Rows kept for students whose files are not here: {inherited}. Grade their export to see them.")
    if zeros := sum(record.unseen(name) for record in records for name in record.automatic):
        say(f"Automatic zeros that nobody has confirmed: {zeros}")
    if waiting := sum(record.waiting(sheet.problems) for record in records):
        say(f"Answers to mark: {waiting}")
