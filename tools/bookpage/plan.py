"""Which earlier cells a cell needs, in order to give what it would in a run from the top of the page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from .names import Names, names_in


@dataclass(frozen=True)
class Cell:
    """A code cell of a page.

    Attributes
    ----------
    code, edit
        The book's code, and the reader's if it differs.
    solution
        The exercise whose solution holds the cell. Only that solution's later cells can need it.
    exercise
        The exercise whose starter it is.
    setup
        It runs before any other, but for the groups of lines in `deferred`, which run only when needed.
    may_fail
        It is meant to raise an exception.
    """

    id: str
    code: str
    edit: str | None = None
    solution: str = ""
    exercise: str = ""
    setup: bool = False
    deferred: Sequence[Sequence[int]] = field(default=(), hash=False)
    may_fail: bool = False

    @property
    def source(self) -> str:
        return self.code if self.edit is None else self.edit

    @property
    def names(self) -> Names:
        """An edit that does not parse counts as the book's code, so that what needs it reports the error."""
        return names_in(self.source) or names_in(self.code) or Names()


@dataclass(eq=False)
class Step:
    """A cell to run, the steps that it needs in page order, and the names to copy before it changes them."""

    cell: Cell
    needs: list[Step] = field(default_factory=list)
    changes: set[str] = field(default_factory=set)
    binds: dict[str, set[str]] = field(default_factory=dict)


def _parts(cell: Cell) -> Iterator[Cell]:
    """The cell of imports, cut up so that a cell which draws nothing does not wait for Matplotlib."""
    if cell.edit is not None or not cell.deferred:
        yield cell
        return
    lines = list(enumerate(cell.code.split("\n"), start=1))
    rest = {number for number, _ in lines}.difference(*cell.deferred)
    for index, group in enumerate([rest, *cell.deferred]):
        code = "\n".join(line if number in group else "" for number, line in lines)
        yield Cell(f"{cell.id}#{index}", code, setup=not index)


class _Scope:
    """The steps of some cells in page order, and which of them last bound each name."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.latest: dict[str, Step] = {}
        self.streams: set[str] = set()
        self.modules: set[str] = set()

    def step_for(self, cell: Cell) -> Step:
        """The step of a cell that comes next."""
        names, latest = cell.names, self.latest
        reads = list(names.reads)
        for name in reads:  # a function looks up its globals when it is called, not where it was defined
            reads += latest[name].binds[name].difference(reads) if name in latest else ()
        needed = {latest[name] for name in reads if name in latest}
        needed.update(step for step in self.steps if step.cell.setup or "*" in step.binds)
        needed.update(*(step.needs for step in list(needed)))
        changes = (names.changes | self.streams.intersection(reads)).intersection(latest) - self.modules
        binds = {name: latest[name].binds[name] for name in changes} | names.binds
        return Step(cell, [step for step in self.steps if step in needed], changes, binds)

    def add(self, cell: Cell) -> None:
        names = cell.names
        self.steps.append(step := self.step_for(cell))
        self.latest.update(dict.fromkeys(step.binds, step))
        self.streams = self.streams.difference(names.binds) | names.streams
        self.modules = self.modules.difference(names.binds).union(names.imports)


@lru_cache(maxsize=8)  # a reader edits and runs one cell many times, and those above it stay the same
def _scope(above: tuple[Cell, ...], solution: str) -> _Scope:
    scope = _Scope()
    for cell in above:
        if cell.exercise and solution:
            scope.add(replace(cell, edit=None))  # a solution works whatever the reader has written
        elif cell.solution in ("", solution):
            for part in _parts(cell):
                scope.add(part)
    return scope


def plan(cells: Sequence[Cell], target: str) -> list[Step]:
    """The steps that give the cell `target` its names, in page order, and then that cell."""
    place = [cell.id for cell in cells].index(target)
    step = _scope(tuple(cells[:place]), cells[place].solution).step_for(cells[place])
    return [*step.needs, step]
