"""grades.csv: written by the grading, edited by the instructor, and merged with the next grading.

Beside it, a hidden file remembers the marks that we wrote. Any mark that differs is the instructor's.
"""

import csv
import io
import json
import math
import re
import shutil
from pathlib import Path
from typing import Any

from course.marking import Result
from course.notebooks import Problem, ProblemSet

Row = dict[str, str]
NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})([.,]\d+)?")


def as_text(value: str) -> str:
    """Put an apostrophe before whatever a spreadsheet could take for a formula, a number or a date."""
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    convertible = re.fullmatch(rf"true|false|({months})[a-z]*[\s./-]*\d[\d\s,./-]*", value, re.IGNORECASE)
    return f"'{value}" if value and (convertible or not value[0].isalpha()) else value


def column(problem: Problem) -> str:
    return f"problem {problem.number} {'code' if problem.guide is None else 'written'} /{problem.marks}"


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if text.strip() else None


def _show(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


class Sheet:
    """The rows of grades.csv by feedback page, read as a spreadsheet may have saved them."""

    def __init__(self, folder: Path, problem_set: ProblemSet) -> None:
        self.path, self.memory_path = folder / "grades.csv", folder / ".automatic.json"
        self.problem_set = problem_set
        self.rows: dict[str, Row] = {}
        self.memory: dict[str, Any] = {"chapter": problem_set.chapter}
        if self.path.exists():
            if self.memory_path.exists():
                self.memory = json.loads(self.memory_path.read_text(encoding="utf-8"))
            if self.memory["chapter"] != problem_set.chapter:
                raise ValueError(f"{self.path} holds chapter {self.memory['chapter']}. Choose another --out.")
            self._read()

    def _read(self) -> None:
        data = self.path.read_bytes()
        try:
            text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        reader = csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, restval="")
        if not {"student", "feedback"} <= set(reader.fieldnames or []):
            raise ValueError(f"{self.path} has lost its column 'student' or 'feedback'. Put it back.")
        current = {str(problem.number): column(problem) for problem in self.problem_set.problems}
        for line, raw in enumerate(reader, start=2):
            if any(raw.pop(None, [])):
                raise ValueError(
                    f"{self.path}, row {line}, has more entries than headings. Quote its commas."
                )
            row = {}
            for heading, value in raw.items():  # a problem keeps its marks when its worth changes
                match = re.fullmatch(r"problem (\d+) (code|written) /\d+", heading)
                row[current.get(match[1], heading) if match else heading] = value
            if row["feedback"] in self.rows:
                raise ValueError(f"{self.path} has two rows for {row['student']}. Delete one.")
            if any(row.values()):
                self._check(row)
                self.rows[row["feedback"] or f"row {line}"] = row

    def _check(self, row: Row) -> None:
        limits = {column(problem): (0.0, float(problem.marks)) for problem in self.problem_set.problems}
        for heading, (low, high) in (limits | {"adjustment": (-math.inf, math.inf)}).items():
            try:
                value = _number(row.get(heading, ""))
            except ValueError:
                value = math.nan
            if value is not None and not (math.isfinite(value) and low <= value <= high):
                wanted = "a number" if low < 0 else f"a number from 0 to {high:g}"
                raise ValueError(
                    f"{self.path}: {row['student']} has {row[heading]!r} under '{heading}'. "
                    f"Enter {wanted}, or leave it empty. Nothing was changed."
                )

    def enter(self, result: Result) -> Row:
        """Put a result in its row, keeping whatever the instructor entered."""
        student, notes = result.student, result.notes
        page = f"feedback/{student.key}.html"
        row, memory = self.rows.setdefault(page, {}), self.memory.setdefault(page, {})
        for problem in self.problem_set.problems:
            number, heading = problem.number, column(problem)
            before = memory.get(str(number), {})
            found, automatic = _number(row.get(heading, "")), result.marks[number]
            kept = found is not None and found == before.get("entered")
            entered = kept or found not in (None, before.get("automatic", automatic))
            # A new mark belongs to the work that the last grading showed.
            work = result.fingerprint(number)
            marked = before.get("marked" if kept else "shown", work)
            if entered and marked != work:
                notes.append(f"problem {number} has changed since it was marked")
            if entered and problem.guide is None and automatic not in (None, found):
                notes.append(
                    f"problem {number} was marked by the instructor (the tests give {_show(automatic)})"
                )
            row[heading] = _show(found if entered else automatic)
            memory[str(number)] = {
                "automatic": automatic,
                "entered": found if entered else None,
                "marked": marked,
                "shown": work,
            }
        row.update(
            student=as_text(student.name),
            id=student.id if NUMBER.fullmatch(student.id) else as_text(student.id),
            status=result.status,
            notes=as_text("; ".join(notes)),
            file=as_text(str(result.file.path) if result.file else ""),
            feedback=page,
        )
        return row

    def save(self) -> None:
        """Add up every row, and replace the file in one step. The one before stays as grades.csv.bak."""
        problems = [column(problem) for problem in self.problem_set.problems]
        headings = ["student", "id", "total", "out of", "to mark", *problems, "adjustment", "comment"]
        headings += ["status", "notes", "file", "feedback"]
        for page, row in self.rows.items():
            headings += [heading for heading in row if heading not in headings]
            if page not in self.memory:  # a row of the instructor's own
                continue
            marks = [_number(row.get(heading, "")) for heading in problems]
            row["total"] = _show(sum(filter(None, [*marks, _number(row.get("adjustment", ""))])))
            row["out of"] = str(sum(problem.marks for problem in self.problem_set.problems))
            row["to mark"] = str(marks.count(None))
            for heading in ("student", "notes", "file"):  # some spreadsheets drop the apostrophe on saving
                row[heading] = row.get(heading, "")
                row[heading] = row[heading] if row[heading].startswith("'") else as_text(row[heading])
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".csv.new")
        with draft.open("w", encoding="utf-8-sig", newline="") as stream:
            writer = csv.DictWriter(stream, headings, quoting=csv.QUOTE_ALL)
            writer.writeheader()
            writer.writerows(self.rows.values())
        if self.path.exists():
            shutil.copyfile(self.path, self.path.with_suffix(".csv.bak"))
        try:
            draft.replace(self.path)
        except PermissionError:
            raise ValueError(f"{self.path} is open in another program. Close it and grade again.") from None
        self.memory_path.write_text(json.dumps(self.memory, indent=1), encoding="utf-8")
