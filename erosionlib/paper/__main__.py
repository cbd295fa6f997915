"""Recompute the tables of the paper's figures. An interrupted run resumes where it stopped."""

import argparse
import csv
import functools
import io
import sys
import time
from pathlib import Path
from typing import Any

from .._system.saving import save
from ..ensembles import ensemble
from . import TABLES, figures


def _rounded(column: str, value: Any) -> Any:
    digits = 3 if column.endswith("_error") else 7
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def write_table(rows: list[figures.Row], path: Path) -> None:
    """Write a CSV file, and replace the old one only once the new one is whole."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([_rounded(column, value) for column, value in row.items()] for row in rows)
    save(path, text.getvalue().encode())


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m erosionlib.paper", description=__doc__)
    parser.add_argument(
        "tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(sorted(TABLES))} (default: all)"
    )
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (default: one for each core)")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(__file__).parent / "tables",
        help="folder for the tables (default: the library's own)",
    )
    parser.add_argument(
        "--store",
        type=Path,
        default=Path("_build/paper"),
        help="folder for results to resume from (default: %(default)s)",
    )
    options = parser.parse_args(arguments)
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()!r}; choose from {', '.join(sorted(TABLES))}")
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        for name in options.tables or TABLES:
            start, path = time.perf_counter(), options.out / f"{name}.csv"
            run = functools.partial(ensemble, jobs=options.jobs, progress=name, store=options.store)
            write_table(rows := list(getattr(figures, name)(run)), path)
            print(f"Wrote {len(rows)} rows to {path} in {time.perf_counter() - start:.0f} s.", flush=True)
    except (ValueError, OSError, ImportError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command to resume.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
