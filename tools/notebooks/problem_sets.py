"""The problem sets as the site and `make lab` offer them. A fork may have no masters, or no course/."""

from nbformat import NotebookNode

from .contents import Edition
from .masters import COURSE, find_masters, handout, load, student_notebook

FOLDER = "problem-sets"


def address(number: int) -> str:
    """The path of a chapter's set from the root of the site, or of notebooks/."""
    return f"{FOLDER}/problem-set-{number:02}.ipynb"


def offered(edition: Edition) -> list[int]:
    """The chapters of an edition that have a set."""
    if not COURSE.is_dir():
        return []
    return [number for number in find_masters() if number in edition.numbers]


def notebooks(edition: Edition) -> dict[str, NotebookNode]:
    """The students' notebooks of an edition, by `address`."""
    return {address(number): student_notebook(handout(load(number))) for number in offered(edition)}
