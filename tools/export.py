"""Write the pages and problem sets as notebooks that link to each other. Binder and make lab open these.

A notebook that is already there may hold the reader's work, and is never replaced.
"""

import argparse
import dataclasses
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from erosionlib._system.saving import save
from tools import ROOT
from tools.notebooks import problem_sets
from tools.notebooks.chapters import binder_folder, reader_notebooks
from tools.notebooks.contents import Edition
from tools.notebooks.repository import find_site


def _notebooks(chosen: Edition) -> dict[str, NotebookNode]:
    found = {f"{binder_folder(True)}/{name}": one for name, one in problem_sets.notebooks(chosen).items()}
    for solutions in (True, False) if chosen.solutions else (False,):
        edition = dataclasses.replace(chosen, solutions=solutions)
        for name, notebook in reader_notebooks(ROOT / "book", edition, find_site(), together=True).items():
            found[f"{binder_folder(solutions)}/{name}"] = notebook
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT, help="the folder that gets notebooks/")
    args = parser.parse_args()
    try:
        notebooks = _notebooks(Edition.from_environment())
    except ValueError as error:
        parser.error(str(error))
    new = {args.out / name: one for name, one in notebooks.items() if not (args.out / name).exists()}
    for file, notebook in new.items():
        save(file, f"{nbformat.writes(notebook)}\n".encode())
    print(f"Wrote {len(new)} notebooks in {args.out / binder_folder(True)}.")
    if kept := len(notebooks) - len(new):
        print(f"Left {kept} as they were, with your work. Rename or delete one to get it afresh.")


if __name__ == "__main__":
    main()
