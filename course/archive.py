"""The hidden folder .work: a copy of all that the class has handed in, and its form for the pages.

With it, a late export need only hold what is new. Files, pictures and runs are named by their contents.
"""

import base64
import hashlib
import re
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from course.earlier import adopt, work_on_page
from course.marking import Result
from course.record import Record
from course.storage import load_json, save_json
from course.submissions import Cell, File, Student, late_files, read_file
from erosionlib._system.saving import save

Json = dict[str, Any]
_DATA = r"data:(?P<kind>[\w/+.-]+);base64,(?P<data>[A-Za-z0-9+/=\s]+)"
_INLINE = re.compile(rf"(?:!\[[^\]\n]*\]\(|<img\b[^>]*?src=[\"']|\[[^\]\n]+\]: *<?)(?={_DATA})[^)>\n]*[)>]?")
_ATTACHED = re.compile(
    r"!\[[^\]\n]*\]\(<?attachment:[^\n]*?\.\w+>?( \"[^\"\n]*\")?\)|<img\b[^>]*attachment:[^>]*>"
)


def _identity(who: Student | Record) -> tuple[str, str, str]:
    """Canvas and Moodle keep a student's number through a change of name."""
    return who.platform, who.id, "" if who.platform in ("Canvas", "Moodle") else who.name


class Archive:
    """The folder .work of a grades folder."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.root = folder, folder / ".work"
        self.runs = self.root / "runs"

    def view(self, key: str) -> Json:
        """A student's files and work, in the form that the templates show."""
        path = self.root / "students" / f"{key}.json"
        if (view := load_json(path)) is None:
            view = {"files": [], "work": {}, "errors": {}, "earlier": {}, "beside": []}
            view["html"] = work_on_page(self.folder / "feedback" / f"{key}.html")
            save_json(path, view)
        return view

    def strays(self) -> list[Json]:
        return load_json(self.root / "strays.json") or []

    def _kept(self, file: File) -> File:
        """Copy a file here, so that the export is not needed again."""
        path = self.root / "files" / file.digest
        if file.digest and not path.exists():
            save(path, file.read())
        return replace(file, read=path.read_bytes) if file.digest else file

    def _stored(self, key: str, known: dict[str, File]) -> list[File]:
        files = []
        for saved in (load_json(self.root / "students" / f"{key}.json") or {}).get("files", []):
            path, modified, digest = PurePosixPath(saved["path"]), saved["modified"], saved["digest"]
            if digest in known:
                files.append(replace(known[digest], path=path, modified=modified))
            elif digest:
                files.append(read_file(path, modified, (self.root / "files" / digest).read_bytes))
            else:
                files.append(File(path, modified, fault=saved["fault"]))
        return files

    def _with_earlier(self, student: Student) -> list[File]:
        """All of a student's files, oldest first. One that comes again moves only if its date is later."""
        new = [self._kept(file) for file in student.files]
        old = self._stored(student.key, {file.digest: file for file in new if file.digest})
        latest = {file.digest or file.path: file for file in old}
        newest = max((file.modified for file in old), default=0.0)
        for file in new:
            if (name := file.digest or file.path) not in latest:
                latest[name] = replace(file, modified=file.modified or newest)
            elif file.age > latest[name].age:
                del latest[name]
                latest[name] = file
        return sorted(latest.values(), key=lambda file: file.age)

    def join(self, students: list[Student], records: dict[str, Record], unclaimed: bool) -> list[Student]:
        """The whole class: these students with their earlier files, and those who are not among them."""
        fresh: dict[str, Student] = {}
        for student in students:
            adopt(student, records)
            student.key = {_identity(r): key for key, r in records.items() if r.id}.get(
                _identity(student), student.key
            )
            if student.key in fresh:  # one student under two names
                student.files = fresh[student.key].files + student.files
            if student.key in records and student.platform == "Blackboard":
                student.name = min(student.name, records[student.key].name, key=len)  # without the title
            fresh[student.key] = student
        unclaimed = unclaimed or any(r.status == "no notebook" and not r.platform for r in records.values())
        whole = []
        for key in dict.fromkeys([*records, *fresh]):
            record = records.get(key) or Record("")
            student = fresh.get(key) or Student(record.name, record.id, key, [], set(), record.platform)
            if files := self._with_earlier(student):
                doubt = student.unclaimed or (unclaimed and not student.platform)
                whole.append(replace(student, files=files, late=late_files(files), unclaimed=doubt))
        return whole

    def _preview(self, data: bytes, suffix: str) -> Json:
        name = hashlib.sha256(suffix.encode() + data).hexdigest()
        if (shown := load_json(path := self.root / "previews" / f"{name}.json")) is None:
            from course.attachments import preview  # slow to import, and only new files need it

            text, pictures, remark = preview(data, suffix)
            names = [f"{name}-{index}.{kind}" for index, (kind, _) in enumerate(pictures)]
            for picture, (_, content) in zip(names, pictures, strict=True):
                save(self.root / "pictures" / picture, content)
            save_json(path, shown := {"text": text, "pictures": names, "remark": remark})
        return shown

    def _cell(self, cell: Cell) -> Json:
        """A cell with its pictures, wherever in it they were, as files."""
        source, addresses = cell.source, list(cell.images)
        if cell.kind == "markdown":
            addresses += [match[0] for match in re.finditer(_DATA, source)]
            source = re.sub(_DATA, "", _INLINE.sub("", _ATTACHED.sub("", source) if cell.images else source))
        pictures, remarks = [], []
        for address in addresses:
            kind, _, text = address.partition(";base64,")
            svg = "svg" in kind
            try:
                data = text.encode() if svg and "<" in text else base64.b64decode(text + "==")
            except ValueError:
                data = b"\0"
            shown = self._preview(data, ".svg" if svg else ".png")
            pictures += shown["pictures"]
            remarks += [
                shown["remark"] if shown["pictures"] else "A picture here is damaged, and cannot be shown."
            ]
        remark = " ".join(dict.fromkeys(filter(None, remarks)))
        return {
            "kind": cell.kind,
            "source": source,
            "output": cell.output,
            "pictures": pictures,
            "remark": remark,
        }

    def _file(self, file: File) -> Json:
        """A file that is not the graded notebook, as cells."""
        suffix, cells = file.path.suffix.lower(), file.cells
        if cells is not None:
            shown = [
                self._cell(cell) for cell in cells if not cell.given and (cell.source.strip() or cell.images)
            ]
        elif not file.digest:
            shown = [
                self._cell(Cell("raw", "")) | {"remark": f"It is {file.fault}. Look for it in the export."}
            ]
        else:
            found = self._preview(file.read(), suffix)
            prose = suffix in (".md", ".tex", ".txt", ".html", ".htm", ".docx", ".odt")
            cell = self._cell(Cell("markdown" if prose else "raw", found["text"]))
            remark = found["remark"] or cell["remark"]
            shown = [cell | {"pictures": cell["pictures"] + found["pictures"], "remark": remark}]
        return {"path": str(file.path), "name": file.path.name, "digest": file.digest, "cells": shown}

    def prepare(self, result: Result) -> Json:
        """The view of a result. Making its pictures is the slow part of saving it."""
        files = [
            {"path": str(f.path), "modified": f.modified, "digest": f.digest, "fault": f.fault}
            for f in result.student.files
        ]
        work, earlier = (
            {str(number): [self._cell(cell) for cell in cells] for number, cells in part.items()}
            for part in (result.work, result.earlier)
        )
        beside = [self._file(file) for file in result.beside]
        return {
            "files": files,
            "work": work,
            "errors": result.errors,
            "earlier": earlier,
            "beside": beside,
            "html": {},
        }

    def keep(self, key: str, view: Json) -> None:
        save_json(self.root / "students" / f"{key}.json", view)

    def with_strays(self, files: list[File], students: list[Student]) -> list[Json]:
        """The files of this export and of earlier ones that have no owner."""
        owned = {file.digest for student in students for file in student.files} - {""}
        strays = self.strays() + [self._file(self._kept(file)) for file in files]
        return list({stray["path"]: stray for stray in strays if stray["digest"] not in owned}.values())

    def keep_strays(self, strays: list[Json]) -> None:
        save_json(self.root / "strays.json", strays)
