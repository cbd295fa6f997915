"""Build one page of the book, executed, with the real configuration and theme."""

import argparse
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools import ROOT
from tools.notebooks.contents import all_pages

TILE_HEIGHT = 1500
VIEWS = {"light": ("light", 900, 2), "dark": ("dark", 900, 2), "phone": ("light", 390, 4)}


def build(source: Path, out: Path, solutions: bool, keep: bool, builder: str = "html") -> bool:
    """Build the page, with the glossary and the references, under ``out``. True if nothing warned."""
    book = out / "source" / "book"
    for folder in (book.parent, out / "_build"):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "book", book, ignore=shutil.ignore_patterns("*.md"))
    (book.parent / "tools").symlink_to(ROOT / "tools")
    (book / "welcome.md").write_text("# Preview\n", encoding="utf-8")
    for file in (ROOT / "book" / "references.md", ROOT / "book" / "glossary.md", source):
        shutil.copy(file, book)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, book.parent)
    settings = {
        "BOOK_PAGES": f"welcome glossary references {source.stem}",
        "BOOK_SOLUTIONS": "show" if solutions else "hide",
        "BOOK_CACHE": str(out / "cache"),
        "BOOK_KEEP": "yes" if keep else "",
    }
    command = [str(Path(sys.executable).with_name("jupyter-book")), "build", "-W", "--keep-going"]
    result = subprocess.run(
        [*command, str(book.parent), "--path-output", str(out), "--builder", builder],
        env={**os.environ, **settings},
        capture_output=True,
        text=True,
    )
    print(*re.findall(r"book/\S+: (?:executed|from the cache).*", result.stdout), sep="\n")
    warnings = re.split(r"Traceback.*\n.*bin/jupyter-book", result.stderr)[0]
    print(warnings.replace(f"{book.parent}/", "").strip() or "No warnings.")
    return result.returncode == 0


def typeset(folder: Path) -> bool:
    """Make the PDF from the LaTeX in a folder. True if that worked."""
    if not shutil.which("latexmk"):
        print("--pdf needs xelatex and latexmk. docs/publishing.md lists the packages.")
        return False
    (file,) = folder.glob("*.tex")
    command = ["latexmk", "-pdfxe", "-Werror", "-silent", "-halt-on-error", file.name]
    failed = subprocess.run(command, cwd=folder, capture_output=True).returncode
    print(f"LaTeX failed. See {file.with_suffix('.log')}" if failed else file.with_suffix(".pdf"))
    return not failed


def save_tiles(screenshot: bytes, columns: int, stem: Path) -> None:
    """Cut a tall screenshot into strips, and save them several abreast."""
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None
    image = Image.open(io.BytesIO(screenshot))
    tops = range(0, image.height, TILE_HEIGHT)
    for number, first in enumerate(range(0, len(tops), columns), start=1):
        tile = Image.new("RGB", (columns * (image.width + 10), TILE_HEIGHT), "gray")
        for column, top in enumerate(tops[first : first + columns]):
            strip = image.crop((0, top, image.width, min(top + TILE_HEIGHT, image.height)))
            tile.paste(strip, (column * (image.width + 10), 0))
        tile.save(f"{stem}-{number:02}.png", compress_level=1)
    print(f"{stem}-01.png to -{number:02}.png")


def photograph(html: Path, folder: Path, views: list[str]) -> bool:
    """Save screenshots with the dropdowns open. True if the browser found nothing wrong."""
    from playwright.sync_api import sync_playwright

    from tools import browser

    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    problems: list[str] = []
    with sync_playwright() as playwright:
        page = browser.watched_page(browser.launch(playwright), problems, reduced_motion="reduce")
        browser.visit(page, html.as_uri())
        browser.unfold(page, code=False)
        page.add_style_tag(content="#pst-back-to-top { display: none !important; }")
        problems += [f"maths: {fault}" for fault in browser.math_faults(page)]
        for view in views:
            theme, width, columns = VIEWS[view]
            page.set_viewport_size({"width": width, "height": 900})
            page.evaluate("theme => { document.documentElement.dataset.theme = theme; }", theme)
            browser.settle(page)
            problems += [f"overflow at {width} px: {fault}" for fault in browser.overflow(page)]
            save_tiles(page.screenshot(full_page=True), columns, folder / view)
    print("\n".join(problems) or "No overflow, MathJax error or console error.")
    return not problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", help="a name such as 03-linearization, or the path of a draft with that name")
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "preview", help="the output folder")
    parser.add_argument("--shots", nargs="*", choices=VIEWS, help="save screenshots (default: all views)")
    parser.add_argument("--pdf", action="store_true", help="make the PDF in place of the web page")
    parser.add_argument("--no-solutions", action="store_true", help="hide the solutions")
    parser.add_argument("--keep", action="store_true", help="reuse output even if the library has changed")
    args = parser.parse_args()
    name, out = Path(args.page).stem, args.out.resolve()
    source = Path(args.page) if Path(args.page).is_file() else ROOT / "book" / f"{name}.md"
    if name not in all_pages() or not source.is_file():
        parser.error(f"there is no page {args.page!r}. The pages are: {', '.join(all_pages())}")
    good = build(source, out, not args.no_solutions, args.keep, "latex" if args.pdf else "html")
    if any(out.glob("_build/latex/*.tex")):
        good &= typeset(out / "_build" / "latex")
    html = out / "_build" / "html" / "book" / f"{name}.html"
    if html.exists():
        print(html)
        if args.shots is not None:
            good &= photograph(html, out / "shots", args.shots or list(VIEWS))
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
