"""The numbers behind the answer boxes: what the kernel runs to find them, and the checks on them."""

from nbformat import NotebookNode

from tools.bookpage.names import Names, names_in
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


def check_names(notebook: NotebookNode) -> None:
    """Refuse an expression that a reader's notebook could not evaluate, having run no solution."""
    hidden: set[str] = set()
    for _, piece, in_solution in split_solutions(notebook):
        if piece.cell_type == "code":
            found = names_in(piece.source) or Names()  # Running a faulty cell reports it better.
            names = found.binds.keys() - found.imports.keys()
            hidden = hidden | names if in_solution or "remove-cell" in tags(piece) else hidden - names
            continue
        for box in answers(piece.source):
            for expression in box.expressions:
                where = f"{{answer}} {box.id}: `{expression}`"
                if (used := names_in(f"_ = {expression}")) is None:
                    raise ValueError(f"{where} is not a Python expression.")
                if unset := used.reads & hidden:
                    raise ValueError(
                        f"{where} uses {min(unset)}, last set by a solution or a remove-cell cell. "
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
