"""Write what goes back to the platform: its own file with the marks, and one zip archive of feedback."""

import io
import zipfile
from collections import Counter
from pathlib import Path, PurePosixPath

import nbformat

from course import csv_files
from course.archive import Archive
from course.folder import graded_set, printable, report, say
from course.gradebook import Gradebook, Place
from course.pages import feedback_page, publish
from course.platforms import canvas_name, moodle_name, origin
from course.record import Record
from course.sheet import PAGE, Sheet, lock
from course.storage import uninterrupted
from erosionlib._system.saving import save
from tools.notebooks.carrying import KERNEL


def _feedback(sheet: Sheet, key: str, place: Place | None, platform: str) -> tuple[str, str, str]:
    """The name and the text of a student's file in the archive, and a warning about it."""
    record, text = sheet.records[key], feedback_page(sheet, key)
    paths = [PurePosixPath(file["path"]) for file in Archive(sheet.folder).view(key)["files"]]
    paths = paths or [PurePosixPath(record.file)]
    if platform == "Moodle":
        return moodle_name(record.name, place.id if place else record.id), text, ""
    if platform.startswith("Canvas"):
        name = canvas_name(paths)
        if name is None or not (found := origin(PurePosixPath(name))):
            return "", "", f"has no upload for Canvas to answer. Send feedback/{key}.html yourself"
        if not name.lower().endswith(".ipynb"):
            warning = (
                f"handed in no notebook file, and Canvas may call the page {name.removeprefix(found.prefix)}"
            )
            return f"{found.prefix}feedback.html", text, warning
        # Canvas gives a returned file the name of the student's own, so it has to be a notebook.
        cell = nbformat.v4.new_markdown_cell(feedback_page(sheet, key, "feedback.md"), id="feedback")
        return (
            name,
            nbformat.writes(nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": KERNEL})),
            "",
        )
    if platform == "Brightspace" and (found := origin(paths[-1])):
        return f"{found.prefix} - feedback.html", text, ""
    return f"{key}.html", text, ""


def _fill(book: Gradebook, place: Place, record: Record, sheet: Sheet) -> list[str]:
    """Put in one total, on the platform's scale, and return what the instructor should know of it."""
    total, worth = record.total(sheet.problems), sum(problem.marks for problem in sheet.problems)
    allowed = max(0.0, min(total, worth) if book.platform == "Moodle" else total)  # Moodle skips the rest
    value = round(allowed * (place.maximum or worth) / (worth or 1), 2)
    before, place.row[book.column] = place.row[book.column], csv_files.show(value, book.dialect.decimal)
    remarks = [f"has a total of {total:g}, which is entered as {allowed:g}"] if allowed != total else []
    try:
        same = csv_files.number(before) in (None, value)
    except ValueError:
        same = before.strip() == "-"
    remarks += [] if same else [f"had {before} in {book.platform}, which becomes {place.row[book.column]}"]
    return remarks + ([] if record.platform else [f"was matched by name to {place.name}"])


def _match(book: Gradebook, records: dict[str, Record]) -> dict[str, Place | None]:
    places = {key: book.find(r.platform, r.id, r.name) for key, r in records.items()}
    if not any(places.values()):
        raise ValueError(
            f"Nobody in these grades is in that file of {book.platform}. Is it this assignment's?"
        )
    return places


def hand_back(
    folder: Path, gradebook: Path | None = None, column: str | None = None, masters: Path | None = None
) -> Path:
    """Write the files for upload, and return their folder. A student who is not fully marked is left out."""
    out = folder / "upload"
    if gradebook and gradebook.resolve().is_relative_to(out.resolve()):
        raise ValueError(f"{out} is written afresh each time. Name the file as the platform gave it to you.")
    with lock(folder), uninterrupted():
        publish(sheet := Sheet(folder, graded_set(folder, masters)))
    records = sheet.current
    book = Gradebook(gradebook, sheet.problem_set.chapter, column) if gradebook else None
    places = _match(book, records) if book else dict.fromkeys(records)
    claims = Counter(place.id for place in places.values() if place)
    files: dict[str, str] = {}
    left_out, remarks, filled = [], [], 0
    for key, record in records.items():
        place, who = places[key], f"{record.name} ({record.id})" if record.id else record.name
        if record.waiting(sheet.problems) or record.queries():
            left_out.append(f"{who}: {'; '.join(record.queries()) or 'not fully marked'}")
            continue
        if book and (place is None or claims[place.id] > 1 or place.closed):
            reason = (
                (place.closed or "shares a row with another submission") if place else "could not be matched"
            )
            left_out.append(f"{who}: {reason}; the total is {record.total(sheet.problems):g}")
            continue
        if book and place:
            remarks += [f"{who} {remark}" for remark in _fill(book, place, record, sheet)]
            filled += 1
        name, text, warning = _feedback(sheet, key, place, book.platform if book else record.platform)
        remarks += [f"{who} {warning}"] if warning else []
        files |= {name: text} if name else {}
    left_out += [
        f"{row['student']}: a row of your own" for name, row in sheet.rows.items() if not PAGE.match(name)
    ]
    absent = [place.name for place in book.places if place.id not in claims] if book else []

    lines = []
    for title, names in [
        ("Left out", left_out),
        ("Handed in nothing, and unchanged", absent),
        ("Note", remarks),
    ]:
        lines += [f"{title}:", *(f"    {printable(name)}" for name in names)] if names else []
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    with uninterrupted():
        save(out / "feedback.zip", stream.getvalue())
        save(out / "unmatched.txt", "".join(f"{line}\n" for line in lines).encode())
        (out / "gradebook.csv").unlink(missing_ok=True)
        if book:
            save(out / "gradebook.csv", book.dialect.write(book.rows))
    for line in lines:
        say(line)
    report(sheet)
    if book:
        worth = sum(problem.marks for problem in sheet.problems)
        scales = {place.maximum for place in book.places} - {None, worth}
        scaled = "".join(f", scaled from {worth} to {maximum:g}" for maximum in scales)
        say(f"Wrote {out / 'gradebook.csv'}. Marks under '{book.rows[0][book.column]}'{scaled}: {filled}")
    say(f"Wrote {out / 'feedback.zip'}. Students with feedback in it: {len(files)}")
    return out
