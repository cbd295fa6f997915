"""Each student's marks: what the tests gave, what a person typed, and every row that was ever written.

The rows are what make an old copy of grades.csv harmless. Each carries a stamp, which tells us what it held
when it was written, and so which of its cells somebody has typed in.
"""

import hashlib
from dataclasses import dataclass, field

from course.csv_files import as_text, from_text, number, show
from tools.notebooks.masters import Problem

Values = dict[str, str]  # by field: "3" for the mark of problem 3, "comment 3", "adjustment" and "comment"


def fields(problems: list[Problem]) -> list[str]:
    numbers = [str(problem.number) for problem in problems]
    return [*numbers, "adjustment", "comment", *(f"comment {n}" for n in numbers)]


def describe(name: str) -> str:
    if name.isdigit():
        return f"the mark of problem {name}"
    return f"the {name.replace('comment ', 'comment on problem ')}"


def checked(name: str, text: str, problems: list[Problem]) -> str:
    """An entry in the form in which it is kept. If it cannot be one, the error says what is wanted."""
    if name.startswith("comment"):
        return text.replace("\r\n", "\n").strip()
    highest = problems[int(name) - 1].marks if name.isdigit() else None
    wanted = "a number" if highest is None else f"a number from 0 to {highest}"
    try:
        value = number(text)
    except ValueError:
        raise ValueError(f"Enter {wanted}, or leave it empty.") from None
    if value is not None and highest is not None and not 0 <= value <= highest:
        raise ValueError(f"Enter {wanted}, or leave it empty.")
    return show(value)


@dataclass
class Record:
    """One student. `shown` has a fingerprint of the work on each problem, and `marked` of what was marked.

    `inherited` is True while all that we have came from a sheet or a page, and not from the student's files.
    """

    name: str
    id: str = ""
    platform: str = ""
    status: str = "ok"
    notes: list[str] = field(default_factory=list)
    file: str = ""
    automatic: Values = field(default_factory=dict)
    typed: Values = field(default_factory=dict)
    shown: Values = field(default_factory=dict)
    marked: Values = field(default_factory=dict)
    disputes: Values = field(default_factory=dict)
    history: dict[str, tuple[Values, Values]] = field(default_factory=dict)
    inherited: bool = False

    def cell(self, name: str) -> str:
        """A field as the sheet has it."""
        return self.typed.get(name, self.automatic.get(name, ""))

    def value(self, name: str) -> str:
        """A field as a page shows it."""
        return from_text(self.cell(name)) if name.startswith("comment") else self.cell(name)

    def set(self, name: str, cell: str, shown: str | None = None) -> None:
        """Take a person's entry, made on the work `shown`. An empty mark is the automatic one."""
        self.disputes.pop(name, None)
        self.typed.pop(name, None)
        self.marked.pop(name, None)
        if cell and cell != self.automatic.get(name):
            self.typed[name] = cell
        if cell and name.isdigit():
            self.marked[name] = self.shown.get(name, "") if shown is None else shown

    def type_in(self, name: str, text: str, shown: str | None = None) -> None:
        """Take an entry from the marking page, where a comment may quote what a student wrote."""
        self.set(name, as_text(text) if name.startswith("comment") else text, shown)

    def stamp(self) -> str:
        """Remember the row as it stands, and return the name under which it is kept."""
        row = (self.automatic | self.typed, dict(self.shown))
        digest = hashlib.sha256(repr([*(sorted(part.items()) for part in row), self.queries()]).encode())
        self.history.setdefault(name := f"r{digest.hexdigest()[:8]}", row)
        return name

    def merge(self, cells: Values, stamp: str, encoding: str) -> bool:
        """Take what was typed into a row of the sheet, and say whether the row was out of date.

        A cell that has changed both there and here keeps its value here, and is disputed.
        """

        def same(one: str, other: str) -> bool:  # saving may have cost an apostrophe, or letters
            return len({from_text(text).encode(encoding, "replace") for text in (one, other)}) == 1

        # A row with no stamp may be of any age, so it may only fill what is empty.
        base, shown = self.history.get(stamp) or next(iter(self.history.values()), ({}, {}))
        stale = False
        for name, cell in cells.items():
            if same(cell, self.cell(name)):
                continue
            if same(cell, base.get(name, "")):
                stale = True
            elif base.get(name, "") == self.cell(name) and (stamp in self.history or not self.cell(name)):
                self.set(name, cell, shown.get(name, ""))
            else:
                stale = True
                self.disputes[name] = (
                    f"an older copy of the sheet has {cell!r} as {describe(name)}; "
                    f"the newer {self.value(name)!r} was kept"
                )
        return stale

    def changed(self, name: str) -> bool:
        """Whether a typed mark was given to other work than the student's latest."""
        return name in self.typed and name.isdigit() and self.marked.get(name, "") != self.shown.get(name, "")

    def query(self, name: str) -> str:
        """Why somebody must look at this field again, if they must."""
        changed = f"problem {name} has changed since it was marked" if self.changed(name) else ""
        return "; ".join(filter(None, [changed, self.disputes.get(name)]))

    def queries(self) -> list[str]:
        return [query for name in sorted({*self.typed, *self.disputes}) if (query := self.query(name))]

    def settle(self) -> None:
        """Let every entry stand as it is."""
        self.disputes.clear()
        self.marked.update({name: self.shown.get(name, "") for name in self.typed if name.isdigit()})

    def unseen(self, name: str) -> bool:
        """Whether this is an automatic 0 that nobody has confirmed."""
        seen = name in self.typed or (name in self.marked and self.marked[name] == self.shown.get(name, ""))
        return self.automatic.get(name) == "0" and not seen

    def needs_marker(self, name: str) -> bool:
        return not self.cell(name) or self.unseen(name) or bool(self.query(name))

    def waiting(self, problems: list[Problem]) -> int:
        return sum(not self.cell(str(problem.number)) for problem in problems)

    def total(self, problems: list[Problem]) -> float:
        names = [*(str(problem.number) for problem in problems), "adjustment"]
        return sum(number(self.cell(name)) or 0 for name in names)
