"""Hand Sphinx the pages of the chosen edition, already executed."""

from __future__ import annotations

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import yaml
from docutils import nodes
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ConfigError, SphinxError
from sphinx.util import logging

from . import execution
from .contents import Edition, chapter_number, page_name
from .pages import code_cells, read_page, unlink, without_solutions

logger = logging.getLogger(__name__)
MAX_WORKERS = 4
_prepared: dict[str, NotebookNode] = {}


class PageError(SphinxError):
    """A page did not run. The build stops, with or without -W."""

    category = "A page failed"


def choose_pages(app: Sphinx, config: Config) -> None:
    """Cut the table of contents down to the edition, and have every page parsed as a notebook."""
    try:
        edition = Edition.from_environment()
    except ValueError as error:
        raise ConfigError(str(error)) from None
    config.nb_custom_formats = {".md": "myst_nb.core.read.standard_nb_read"}
    if edition.absent:
        toc = Path(app.doctreedir) / "_toc.yml"
        toc.parent.mkdir(parents=True, exist_ok=True)
        toc.write_text(yaml.safe_dump(edition.toc()), encoding="utf-8")
        config.external_toc_path = toc.as_posix()


def read_everything(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """Sphinx cannot see the library or the edition change, so it reads every page every time."""
    return env.found_docs


def execute_pages(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Read and run all the pages before Sphinx parses the first."""
    edition = Edition.from_environment()
    library = None if os.environ.get("BOOK_KEEP") else execution.fingerprint(execution.library_folder())

    def prepare(docname: str) -> str | None:
        try:
            notebook = read_page(Path(env.doc2path(docname)))
            if code_cells(notebook):
                cost = execution.fill_outputs(page_name(docname), notebook, library, execution.cache_folder())
                logger.info("%s: %s", docname, cost)
            if not edition.solutions:
                notebook = without_solutions(notebook)
        except (CellExecutionError, CellTimeoutError, DeadKernelError, ValueError) as error:
            return f"{docname}.md: " + re.sub(r"\x1b\[[\d;]*m", "", str(error))
        unlink(notebook, edition.absent)
        _prepared[docname] = notebook
        return None

    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_WORKERS)) as pool:
        failures = [failure for failure in pool.map(prepare, docnames) if failure]
    if failures:
        raise PageError("\n\n".join(failures))


def supply_page(app: Sphinx, docname: str, source: list[str]) -> None:
    """Swap the text of a page for its executed notebook."""
    source[0] = nbformat.writes(_prepared.pop(docname))


def keep_chapter_numbers(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Chapter 7 and its figures, equations and exercises keep the 7 when earlier chapters are absent."""
    for docname, sections in env.toc_secnumbers.items():
        number = chapter_number(page_name(docname))
        if number is None:
            continue
        for numbers in [sections, *env.toc_fignumbers.get(docname, {}).values()]:
            numbers.update({key: (number, *old[1:]) for key, old in numbers.items() if old})
        for node in [env.titles[docname], *env.tocs[docname].findall(nodes.reference)]:
            if node.get("secnumber"):
                node["secnumber"] = [number, *node["secnumber"][1:]]
    return []


def setup(app: Sphinx) -> None:
    app.connect("config-inited", choose_pages, priority=400)
    app.connect("env-get-outdated", read_everything)
    app.connect("env-before-read-docs", execute_pages)
    app.connect("source-read", supply_page)
    app.connect("env-get-updated", keep_chapter_numbers, priority=900)
