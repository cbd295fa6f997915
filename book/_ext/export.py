"""Write the pages as notebooks that link to each other. Binder opens these."""

from __future__ import annotations

import argparse
import dataclasses
from pathlib import Path

from bookbuild.contents import ROOT, Edition
from bookbuild.notebooks import binder_folder, export
from bookbuild.repository import find_repository, find_site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT, help="the folder that gets notebooks/")
    args = parser.parse_args()
    if any((args.out / binder_folder(True)).glob("**/*.ipynb")):
        parser.error(
            f"{args.out / binder_folder(True)} holds notebooks, which may hold your work. Move it first."
        )
    try:
        chosen, repository = Edition.from_environment(), find_repository()
    except ValueError as error:
        parser.error(str(error))
    for solutions in (True, False) if chosen.solutions else (False,):
        folder = args.out / binder_folder(solutions)
        edition = dataclasses.replace(chosen, solutions=solutions)
        export(ROOT / "book", folder, edition, repository, find_site(), together=True)
        print(f"Wrote {folder}")


if __name__ == "__main__":
    main()
