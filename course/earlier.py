"""Take over a class from a grades folder of the first version, or from a sheet that has lost its records."""

import re
from pathlib import Path, PurePosixPath
from typing import Any

from course.csv_files import from_text, show
from course.platforms import origin
from course.record import Record, Values
from course.submissions import Student

_REMARK = re.compile(r"problem \d+ (has changed since it was marked|was marked by the instructor)")


def inherit(row: dict[str, str], cells: Values, memory: dict[str, Any]) -> Record:
    """The record for a row. `memory` has the automatic marks, and a mark that differs is the instructor's."""
    file = from_text(row.get("file", ""))
    found = origin(PurePosixPath(file))
    notes = [note for note in from_text(row.get("notes", "")).split("; ") if note and not _REMARK.match(note)]
    record = Record(from_text(row["student"]), from_text(row.get("id", "")), found.platform if found else "")
    record.status, record.notes, record.file, record.inherited = row.get("status", "ok"), notes, file, True
    if found and found.id and not record.id:  # the first version could not read this platform's names
        record.name, record.id = found.name, found.id
    for name, before in memory.items():
        record.automatic[name], record.shown[name] = show(before["automatic"]), before["shown"]
    for name, cell in cells.items():
        before = memory.get(name, {})
        if cell and cell == show(before.get("entered")):
            record.typed[name], record.marked[name] = cell, before["marked"]
        else:
            record.set(name, cell)
    record.stamp()
    return record


def adopt(student: Student, records: dict[str, Record]) -> None:
    """Give a student the inherited row that names one of their files, and the entries of any others.

    The first version did not know Brightspace, and made a row for each attempt.
    """
    paths = [str(file.path) for file in student.files]
    keys = [key for path in paths for key, old in records.items() if old.inherited and old.file == path]
    keys = [key for key in dict.fromkeys(keys) if records[key].status != "superseded"]
    if not keys or (student.key in records and student.key not in keys):
        return
    student.key = keys.pop()
    kept = records[student.key]
    for old in (records[key] for key in reversed(keys)):
        for name in old.typed.keys() - kept.typed.keys():
            kept.set(name, old.typed[name], old.marked.get(name))
        old.status, old.notes, old.platform = "superseded", [f"an earlier attempt of {student.name}"], ""


def work_on_page(path: Path) -> dict[str, str]:
    """The HTML of each problem's work and errors, from a feedback page of the first version."""
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    if 'name="format"' in text:
        return {}
    body = text.partition("</main>")[0]
    parts = re.split(r"(?s)<h2>Problem (\d+):[^\n]*\n<details>.*?</details>", body)
    return dict(zip(parts[1::2], parts[2::2], strict=True))
