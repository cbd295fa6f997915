"""Turn masters into student notebooks and solutions, with nbgrader's own steps."""

import copy
import re
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import preprocessors as steps

from course.notebooks import write
from tools.notebooks.masters import ProblemSet, handout

STUDENT = [
    steps.LockCells,
    steps.ClearSolutions,
    steps.ClearHiddenTests,
    steps.ComputeChecksums,
    steps.CheckCellMetadata,
]


def _through(notebook: NotebookNode, preprocessors: list[type]) -> NotebookNode:
    notebook = copy.deepcopy(notebook)
    for preprocessor in preprocessors:
        notebook, _ = preprocessor().preprocess(notebook, {})
    return notebook


def release(problem_set: ProblemSet, out: Path) -> list[Path]:
    """Write the student's notebook, the solution, and the complete notebook as an nbgrader source."""
    problem_set = handout(problem_set)
    solution = _through(problem_set.notebook, [steps.ClearHiddenTests])
    for cell in solution.cells:
        cell.source = re.sub(r"(?m)^ *### (BEGIN|END) SOLUTION\n?", "", cell.source).rstrip()
    name = problem_set.name
    return [
        write(_through(problem_set.notebook, STUDENT), out / "student" / f"{name}.ipynb"),
        write(solution, out / "solutions" / f"{name}-solution.ipynb"),
        write(problem_set.notebook, out / "source" / name / f"{name}.ipynb"),
    ]
