"""Turn masters into student notebooks and solutions."""

import copy
import re
from pathlib import Path

from course.notebooks import write
from tools.notebooks.masters import HIDDEN, ProblemSet, handout, student_notebook


def release(problem_set: ProblemSet, out: Path) -> list[Path]:
    """Write the student's notebook, the solution, and the complete notebook as an nbgrader source."""
    problem_set = handout(problem_set)
    solution = copy.deepcopy(problem_set.notebook)
    for cell in solution.cells:
        cell.source = re.sub(r"(?m)^ *### (BEGIN|END) SOLUTION\n?", "", HIDDEN.sub("", cell.source)).rstrip()
    name = problem_set.name
    return [
        write(student_notebook(problem_set), out / "student" / f"{name}.ipynb"),
        write(solution, out / "solutions" / f"{name}-solution.ipynb"),
        write(problem_set.notebook, out / "source" / name / f"{name}.ipynb"),
    ]
