"""Run a page's cells in any order, each with the names that it would have in a run from the top."""

from __future__ import annotations

import ast
import contextlib
import copy
import functools
import io
import linecache
import tokenize
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from . import output
from .plan import Cell, Step, plan

main = ModuleType("__main__")
"""Holds the names of the cell that is running. Functions find their globals here."""
_BLANK = {"__name__": "__main__", "display": output.display}
_filenames: dict[str, str] = {}
_verdicts: dict[str, bool] = {}


@dataclass(eq=False)
class _Record:
    """What a cell bound. It holds while the code is the same and none of `needs` has run again."""

    source: str
    needs: list[_Record]
    bound: dict[str, Any]


_records: dict[tuple[str, bool], _Record] = {}


def _slot(step: Step) -> tuple[str, bool]:
    return step.cell.id, step.cell.edit is None


def use_names(names: dict[str, Any]) -> None:
    """Make these the only global names."""
    vars(main).clear()
    vars(main).update(_BLANK | names)


def watch_checks() -> None:
    """Have `check` leave its verdicts here, so that the page can mark an exercise as done."""
    from erosionlib import exercises

    check = exercises.check

    @functools.wraps(check)
    def watched(name: str, *args: Any, **kwargs: Any) -> Any:
        verdict = check(name, *args, **kwargs)
        _verdicts[name] = bool(verdict)
        return verdict

    exercises.check = watched


def _silenced(source: str) -> bool:
    """Whether the code ends in a semicolon, which in a notebook hides the last value."""
    if ";" not in source:
        return False
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    return [t.string for t in tokens if t.string.strip() and t.type != tokenize.COMMENT][-1:] == [";"]


def _execute(source: str, filename: str) -> None:
    linecache.cache[filename] = len(source), None, (source + "\n").splitlines(keepends=True), filename
    try:
        tree = compile(source, filename, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
    except SyntaxError as error:
        if (error.text or "").lstrip().startswith(("%", "!")):
            error.add_note("Lines that start with % or ! work only in Jupyter. Download the notebook.")
        raise
    assert isinstance(tree, ast.Module)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr) or _silenced(source):
        exec(compile(tree, filename, "exec", dont_inherit=True), vars(main))
        return
    tree.body.pop()
    exec(compile(tree, filename, "exec", dont_inherit=True), vars(main))
    value = eval(compile(ast.Expression(last.value), filename, "eval", dont_inherit=True), vars(main))
    if value is not None:
        output.display(value)


def attempt(work: Callable[[], Any]) -> BaseException | None:
    """Do some work and show the figures that it leaves open. Return what it raised, if anything."""
    with warnings.catch_warnings():
        pass  # This makes Python forget which warnings it has already shown.
    try:
        try:
            work()
        finally:
            output.show_figures()
    except BaseException as error:
        return error
    return None


def _take(step: Step, shown: bool, send: output.Send) -> bool:
    """Run one step, unless its record holds and it is not to be shown. Return whether all is well."""
    source, needs = step.cell.source, [_records[_slot(need)] for need in step.needs]
    if not shown and (old := _records.get(_slot(step))) and (old.source, old.needs) == (source, needs):
        return True
    _records.pop(_slot(step), None)
    _verdicts.clear()
    send({"kind": "step", "last": shown})
    given = {name: value for need in needs for name, value in need.bound.items()}
    use_names(given)
    for name in step.changes.intersection(given):  # the cell that made it must keep it as it was
        with contextlib.suppress(Exception):
            vars(main)[name] = copy.deepcopy(given[name])
    filename = _filenames.setdefault(source, f"<cell {len(_filenames)}>")
    with output.sent_to(send if shown else None):
        error = attempt(lambda: _execute(source, filename))
    if error and (shown or not step.cell.may_fail):
        with output.sent_to(send):
            output.show_error(error, filename if shown else "")
        if not step.cell.may_fail:
            return False
    bound = {
        name: value for name, value in vars(main).items() if name not in given or given[name] is not value
    }
    _records[_slot(step)] = _Record(source, needs, bound)
    return True


def run(send: output.Send, cells: list[dict[str, Any]], target: str) -> dict[str, Any]:
    """Run the cell `target`, after any that it needs and that have not run as they now stand.

    Returns the id of the cell that ``failed``, if one did, and whether the target's own checks ``passed``.
    """
    *earlier, last = plan([Cell(**cell) for cell in cells], target)
    failed = next((step for step in [*earlier, last] if not _take(step, step is last, send)), None)
    for step in [*earlier, last]:
        spoilt = step.cell.names.spoils & step.cell.names.reads
        for need in step.needs:  # a cell whose file has been overwritten must make it again
            if spoilt & (need.binds.keys() - need.cell.names.imports.keys()):
                _records.pop(_slot(need), None)
    if failed:
        return {"failed": failed.cell.id.partition("#")[0], "passed": False}
    own = [right for name, right in _verdicts.items() if f'"{name}"' in last.cell.code]
    asked = max(last.cell.code.count('check("'), 1)
    return {"failed": None, "passed": len(own) >= asked and all(own)}
