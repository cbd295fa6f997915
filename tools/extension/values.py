"""The numbers behind the answer boxes: what the kernel runs to find them, and the checks on them."""

import symtable

from nbformat import NotebookNode

from tools.notebooks.markup import Answer, answers
from tools.notebooks.page_source import split_solutions, tags

ROUNDING = 1e-12
PROBE = """\
def _numbers(expressions):
    import json, math, numpy
    found = []
    for expression in expressions:
        try:
            value = eval(expression, dict(globals()))
            wrong = numpy.ndim(value) or numpy.iscomplexobj(value) or numpy.asarray(value).dtype.kind in "bU"
            good = not wrong and math.isfinite(value)
            found.append(float(value) if good else f"gives {value!r:.60}, not one finite real number")
        except Exception as error:
            found.append(f"raises {type(error).__name__}: {error}")
    print("\\n" + json.dumps(found))
"""


def probe(box: Answer) -> str:
    """Code whose last printed line is a JSON list: for each expression, its number or what went wrong."""
    return f"{PROBE}_numbers({box.expressions!r})"


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    names = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return names.union(*map(_globals_read, table.get_children()))


def _assigned(code: str) -> set[str]:
    try:
        return {
            s.get_name() for s in symtable.symtable(code, "cell", "exec").get_symbols() if s.is_assigned()
        }
    except SyntaxError:  # A magic, or an error that running the cell reports better.
        return set()


def check_names(notebook: NotebookNode) -> None:
    """Refuse an expression that a reader's notebook could not evaluate, having run no solution."""
    hidden: set[str] = set()
    for _, piece, in_solution in split_solutions(notebook):
        if piece.cell_type == "code":
            names = _assigned(piece.source)
            hidden = hidden | names if in_solution or "remove-cell" in tags(piece) else hidden - names
            continue
        for box in answers(piece.source):
            for expression in box.expressions:
                where = f"{{answer}} {box.id}: `{expression}`"
                try:
                    used = _globals_read(symtable.symtable(expression, "answer", "eval"))
                except SyntaxError as error:
                    raise ValueError(f"{where} is not a Python expression ({error.msg}).") from None
                if used & hidden:
                    raise ValueError(
                        f"{where} uses {min(used & hidden)}, last set by a solution or a remove-cell cell. "
                        "Notebooks run neither. Spell it out in the expression, or rename it there."
                    )


def checked(box: Answer, results: list[float | str]) -> list[float]:
    """The value of a box and then its mistakes, once each is known to be a number that tells them apart."""
    for expression, result in zip(box.expressions, results, strict=True):
        if isinstance(result, str):
            raise ValueError(f"{{answer}} {box.id}: `{expression}` {result}")
    numbers = [0.0 if abs(float(result)) < ROUNDING else float(result) for result in results]
    for expression, number in zip(box.expressions[1:], numbers[1:], strict=True):
        if abs(number - numbers[0]) <= max(box.tolerance, ROUNDING) * abs(numbers[0]):
            raise ValueError(
                f"{{answer}} {box.id}: the mistake `{expression}` is {number:.6g}, which would pass for the "
                f"answer, {numbers[0]:.6g}. Drop it, or lower :tolerance: from {box.tolerance:g}."
            )
    return numbers
