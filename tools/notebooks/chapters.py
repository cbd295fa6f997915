"""The notebooks that readers download, and that Binder opens. They need nothing beside them."""

import re
import textwrap
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import problem_sets
from .carrying import FOLDED, KERNEL, carry_library
from .contents import Edition, chapter_number
from .labels import full_reference, page_labels
from .page_source import (
    code_cells,
    figure_options,
    read_page,
    rewrite,
    split_solutions,
    tags,
    without_solutions,
)
from .translation import Translator, with_number_checks


def binder_folder(solutions: bool) -> str:
    """Where postBuild puts the notebooks, from the root of the repository."""
    return "notebooks" if solutions else "notebooks/without-solutions"


def _cells(piece: NotebookNode, translate: Translator) -> list[NotebookNode]:
    """A piece of a page outside the solutions. Plotting code is folded, and its caption follows it."""
    if piece.cell_type == "markdown":
        return [new_markdown_cell(text)] if (text := translate(piece.source)) else []
    cell = new_code_cell(piece.source)
    if kept := [tag for tag in tags(piece) if tag in ("starter", "raises-exception")]:
        cell.metadata.tags = kept
    figure = figure_options(piece)
    number = translate.labels.get(str(figure.get("name")), "Figure")
    if {"hide-input", "hide-cell", "remove-input"} & set(tags(piece)):
        cell.metadata.update(FOLDED)
        cell.source = (f"# Run this cell to draw {number}.\n" if figure else "") + cell.source
    if "caption" not in figure:
        return [cell]
    return [cell, new_markdown_cell(f"**{number}.** {translate(figure.caption)}")]


def _solution(pieces: list[NotebookNode], translate: Translator) -> NotebookNode:
    """A solution as one folded block. Its code is only shown: run, it would replace the reader's own."""
    texts = []
    for piece in pieces:
        if piece.cell_type == "markdown":
            texts.append(translate(piece.source))
            continue
        texts.append(f"```python\n{piece.source}\n```")
        if "caption" in (figure := figure_options(piece)):
            number = translate.labels.get(str(figure.get("name")), "a figure")
            texts.append(f"This code draws {number}. {translate(figure.caption)}")
    text = "\n\n".join(texts)
    if "```python" in text:
        text = text.removesuffix("</details>") + "*To run this code, copy it into a new cell.*\n\n</details>"
    return new_markdown_cell(text)


def for_reader(
    page: str,
    source: NotebookNode,
    address: Callable[[str], str | None],
    site: str | None = None,
    closing: str = "",
) -> NotebookNode:
    """A page as a notebook with no output, in ordinary Markdown, with the numbers that the site shows."""
    translate = Translator(page_labels(page, source), address)
    source = with_number_checks(source, translate)
    pieces = [
        (piece, inside) for _, piece, inside in split_solutions(source) if "remove-cell" not in tags(piece)
    ]
    cells = []
    for inside, group in groupby(pieces, key=lambda pair: pair[1]):
        run = [piece for piece, _ in group]
        cells += [_solution(run, translate)] if inside else [c for p in run for c in _cells(p, translate)]
    if number := chapter_number(page):
        cells[0].source = re.sub(r"^# ", f"# {number}. ", cells[0].source, count=1, flags=re.MULTILINE)
    if closing:
        cells.append(new_markdown_cell(closing))
    if translate.cited:
        works = "\n".join(sorted(" ".join(full_reference(key).split()) for key in translate.cited))
        cells.append(new_markdown_cell("## References\n\n" + textwrap.indent(works, "- ")))
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}})
    carry_library(notebook, site)
    return notebook


def reader_notebooks(book: Path, edition: Edition, site: str, together: bool) -> dict[str, NotebookNode]:
    """A notebook for each page of the edition that has code, by the name of its file.

    Notebooks that stay ``together`` link to each other. Other links go to the ``site``, if it is known.
    """
    sources = {page: read_page(book / f"{page}.md") for page in edition.pages}
    sources = {page: source for page, source in sources.items() if code_cells(source)}
    with_set = problem_sets.offered(edition)

    def address(page: str) -> str | None:
        if together and page in sources:
            return f"{page}.ipynb"
        return f"{site}/book/{page}.html" if site and page in edition.pages else None

    def closing(number: int | None) -> str:
        if number is None or number not in with_set:
            return ""
        if not (together or site):
            return (
                f"More to do, without solutions: Problem set {number}, at the end of this chapter's web page."
            )
        root = ("" if edition.solutions else "../") if together else f"{site}/"
        return f"More to do, without solutions: [Problem set {number}]({root}{problem_sets.address(number)})."

    notebooks = {}
    for page, source in sources.items():
        rewrite(source, partial(edition.tailor, page))
        shown = source if edition.solutions else without_solutions(source)
        notebooks[f"{page}.ipynb"] = for_reader(page, shown, address, site, closing(chapter_number(page)))
    return notebooks
