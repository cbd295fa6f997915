"""grades.csv: written from the records, edited by the instructor, and merged back into them."""

import re
import shutil
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from course import csv_files
from course.csv_files import as_text as as_text
from course.earlier import inherit
from course.marking import Result
from course.record import Record, checked, fields
from course.storage import load_json, save_json
from erosionlib._system.saving import save
from tools.notebooks.masters import Problem, ProblemSet

VERSION = 2  # of the whole folder; the first has no number
MEMORY = ".automatic.json"
Row = dict[str, str]
NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})([.,]\d+)?")
PAGE = re.compile(r"feedback/([a-z0-9-]+)\.html")


def column(problem: Problem) -> str:
    return f"problem {problem.number} {'code' if problem.guide is None else 'written'} /{problem.marks}"


def page(key: str) -> str:
    return f"feedback/{key}.html"


def lock(folder: Path) -> FileLock:
    """Held from reading a folder's marks to saving them, since grading and marking may run together."""
    return FileLock(folder / ".lock")


def remembered(folder: Path) -> dict:
    """The records of a folder as they were saved, which are none if it is new."""
    memory = load_json(folder / MEMORY)
    if memory is None and (folder / MEMORY).exists():
        raise ValueError(f"{folder / MEMORY} is damaged. Move it away, and the marks in grades.csv are used.")
    if memory and memory.get("version", 1) > VERSION:
        raise ValueError(f"{folder} was written by a later version of these tools. Update your copy of them.")
    return memory or {}


class Sheet:
    """The records of a class by key, with whatever has been typed into grades.csv.

    A sheet with faults is refused, unless `strict` is False: it is then left alone and `fault` says why.
    """

    def __init__(self, folder: Path, problem_set: ProblemSet, strict: bool = True) -> None:
        self.folder, self.path, self.memory_path = folder, folder / "grades.csv", folder / MEMORY
        self.problem_set, self.problems = problem_set, problem_set.problems
        names = fields(self.problems)
        self.columns = {name: re.sub(r"comment (\d+)", r"problem \1 comment", name) for name in names}
        self.columns |= {str(problem.number): column(problem) for problem in self.problems}
        self.memory = remembered(folder)
        if self.memory.get("chapter", problem_set.chapter) != problem_set.chapter:
            raise ValueError(f"{self.path} holds chapter {self.memory['chapter']}. Choose another --out.")
        self.records = {key: Record(**saved) for key, saved in self.memory.get("students", {}).items()}
        self.dialect = csv_files.Dialect(**self.memory.get("dialect", {}))
        self.headings: list[str] = []
        self.rows: dict[str, Row] = {}  # by feedback page, in the instructor's order
        self._written: dict[str, Row] = {}
        self.stale: list[str] = []
        self.fault = ""
        if self.path.exists():
            try:
                self._read()
            except ValueError as error:
                if strict or "version" not in self.memory:
                    raise
                self.fault = str(error)
        for key in self.records:
            self._row(key)

    def _read(self) -> None:
        try:
            (headings, *lines), dialect = csv_files.read(self.path.read_bytes())
        except ValueError as error:
            raise ValueError(f"{self.path} {error}") from None
        if not {"student", "feedback"} <= set(headings):
            raise ValueError(f"{self.path} has lost its column 'student' or 'feedback'. Put it back.")
        for index, heading in enumerate(headings):  # a problem keeps its marks when its worth changes
            if match := re.fullmatch(r"problem (\d+) (code|written) /\d+", heading):
                headings[index] = self.columns.get(match[1], heading)
            elif heading in headings[:index]:
                headings[index] = f"{heading} ({index + 1})"
        found: dict[str, Row] = {}
        entries: dict[str, Row] = {}
        faults = []
        for place, line in enumerate(lines, start=2):
            if not any(line):
                continue
            row = dict(zip(headings, line, strict=False))
            key = row["feedback"] or f"row {place}"
            if any(line[len(headings) :]):
                faults.append(f"row {place} has more entries than headings. Quote its commas.")
                continue
            if key in found:
                faults.append(f"there are two rows for {row['student']}. Delete one.")
            found[key], entries[key] = row, {}
            for name, heading in self.columns.items():
                try:
                    entries[key] |= (
                        {name: checked(name, row[heading], self.problems)} if heading in row else {}
                    )
                except ValueError as error:
                    faults.append(f"{row['student']} has {row[heading]!r} under '{heading}'. {error}")
        if faults:
            raise ValueError("\n    ".join([f"{self.path} needs mending, and was not changed:", *faults]))
        numeric = ["total", *(h for name, h in self.columns.items() if not name.startswith("comment"))]
        usual = self.dialect.decimal if dialect.delimiter == self.dialect.delimiter else dialect.decimal
        dialect.learn_decimal([row.get(heading, "") for row in found.values() for heading in numeric], usual)
        self.headings, self.rows, self.dialect = headings, found, dialect
        for name, row in found.items():
            if not (match := PAGE.fullmatch(name)):
                continue  # a row of the instructor's own
            if (record := self.records.get(match[1])) is None:
                self.records[match[1]] = inherit(row, entries[name], self.memory.get(name, {}))
                continue
            stamp = row.get("revision", "")
            if row.get("notes") == "" and record.queries() and stamp == record.stamp():
                record.settle()
            if record.merge(entries[name], stamp, dialect.encoding):
                self.stale.append(record.name)

    @property
    def current(self) -> dict[str, Record]:
        """The records that are still to be marked and returned."""
        return {key: record for key, record in self.records.items() if record.status != "superseded"}

    def enter(self, result: Result) -> Row:
        """Put a result in its record, keeping whatever the instructor entered, and return its row."""
        student = result.student
        record = self.records.setdefault(student.key, Record(student.name))
        record.name, record.id, record.platform = student.name, student.id, student.platform
        record.status, record.notes = result.status, result.notes
        record.file = str(result.file.path) if result.file else ""
        for number, mark in result.marks.items():
            name, work = str(number), result.fingerprint(number)
            record.automatic[name], record.shown[name] = csv_files.show(mark), work
            if record.inherited and name in record.typed:
                marked = record.marked.get(name)
                if not marked or (marked == work.partition("+")[0] and not result.beside):
                    record.set(name, record.typed[name])
        record.inherited = False
        return self._row(student.key)

    def _row(self, key: str) -> Row:
        """Bring a student's row up to date, after taking in what a program has put into it."""
        record, decimal = self.records[key], self.dialect.decimal
        kept = self.rows.setdefault(page(key), {})
        for name, heading in self.columns.items():
            if key in self._written and kept[heading] != self._written[key][heading]:
                record.set(name, checked(name, kept[heading], self.problems))
        row = {h: record.cell(name) for name, h in self.columns.items()}
        row |= {h: row[h].replace(".", decimal) for name, h in self.columns.items() if "comment" not in name}
        overruled = [
            f"problem {name} was marked by the instructor (the tests give {record.automatic[name]})"
            for name in (str(problem.number) for problem in self.problems if problem.guide is None)
            if record.automatic.get(name, "") not in ("", record.cell(name))
        ]
        ours = {
            "student": as_text(record.name),
            "id": record.id if NUMBER.fullmatch(record.id) else as_text(record.id),
            "total": csv_files.show(record.total(self.problems), decimal),
            "out of": str(sum(problem.marks for problem in self.problems)),
            "to mark": str(record.waiting(self.problems)),
            **row,
            "status": as_text(record.status),
            "notes": as_text("; ".join([*record.notes, *record.queries(), *overruled])),
            "file": as_text(record.file),
            "feedback": page(key),
            "revision": record.stamp(),
        }
        self._written[key] = ours
        kept.update(ours)
        return kept

    def save(self) -> None:
        """Save the records, and then the sheet. The one before stays as grades.csv.bak."""
        for key in self.records:
            self._row(key)
        rows = list(self.rows.values())
        if self.memory and "version" not in self.memory:
            for path in (self.path, self.memory_path):
                with suppress(FileNotFoundError):
                    save(path.with_name(f"{path.name}.first"), path.read_bytes())
        self.memory = {"version": VERSION, "chapter": self.problem_set.chapter, "problems": self.problems}
        self.memory["answers"] = [
            cell for cell in self.problem_set.notebook.cells if cell.id.endswith("answer")
        ]
        save_json(self.memory_path, self.memory | {"dialect": self.dialect, "students": self.records}, True)
        if self.fault:
            raise ValueError(self.fault)
        headings = list(dict.fromkeys([*self.headings, *(heading for row in rows for heading in row)]))
        data = self.dialect.write([headings, *([row.get(h, "") for h in headings] for row in rows)])
        try:
            if self.path.exists() and self.path.read_bytes() != data:
                shutil.copyfile(self.path, self.path.with_suffix(".csv.bak"))
            save(self.path, data, durable=True)
        except PermissionError:
            raise ValueError(f"{self.path} is open in another program. Close it and try again.") from None
