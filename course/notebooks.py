"""Write problem sets to disk. `tools.notebooks.masters` reads them, for the site as for the course."""

from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.notebooks.masters import Problem, ProblemSet, find_masters, handout, load, student_notebook

__all__ = ["Problem", "ProblemSet", "write", "write_student_notebooks"]

HERE = Path(__file__).parent


def write(notebook: NotebookNode, path: Path) -> Path:
    """Save a notebook, making its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def write_student_notebooks(folder: Path, chapters: Iterable[int] | None = None) -> dict[int, Path]:
    """Write the student notebook of each of `chapters` that has a master, and return the paths."""
    wanted = None if chapters is None else set(chapters)
    sets = [handout(load(chapter)) for chapter in find_masters() if wanted is None or chapter in wanted]
    return {one.chapter: write(student_notebook(one), Path(folder) / f"{one.name}.ipynb") for one in sets}
