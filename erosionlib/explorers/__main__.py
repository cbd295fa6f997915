"""Write one explorer as a page of its own: ``python -m erosionlib.explorers NAME PAGE.html``."""

import argparse
import gzip
import time
from pathlib import Path

from . import load, names, static
from .picture import png


def main() -> None:
    """Write the page and the printed picture, and say what the explorer costs a build."""
    parser = argparse.ArgumentParser(prog="python -m erosionlib.explorers", description=__doc__)
    parser.add_argument("name", choices=names())
    parser.add_argument("page", type=Path, help="the HTML file to write; the picture goes beside it")
    arguments = parser.parse_args()
    if arguments.page.suffix != ".html" or not arguments.page.parent.is_dir():
        parser.error(f"{arguments.page} must end in .html and be in a folder that exists")
    started = time.process_time()
    explorer = load(arguments.name)
    picture = png(explorer)
    body = static.html(arguments.name, explorer, static.cached_grid_json(arguments.name, explorer), picture)
    arguments.page.write_text(static.document(explorer.title, body), encoding="utf-8")
    arguments.page.with_suffix(".png").write_bytes(picture)
    print(
        f"{len(list(explorer.grid()))} settings, {time.process_time() - started:.1f} CPU seconds, "
        f"{len(gzip.compress(body.encode(), 6)) // 1000} kB gzipped"
    )


if __name__ == "__main__":
    main()
