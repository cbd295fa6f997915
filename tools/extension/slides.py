"""Put the decks of book/slides on the site, with reveal.js, and list them where a page asks for it."""

import shutil
from functools import cache
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from string import Template

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from tools import ROOT
from tools.notebooks.contents import Edition, all_pages

from .decks import Deck, parse

SOURCES = ROOT / "book" / "slides"
FOLDER = "slides"
LIST = "<!-- slides -->"
REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")


class DeckError(SphinxError):
    """A deck asks for something that the book does not have."""

    category = "A deck failed"


def decks(edition: Edition, sources: Path = SOURCES) -> list[Deck]:
    """The decks that borrow only from pages of this edition."""
    found = [Deck(path) for path in sorted(sources.glob("*.md"))]
    for deck in found:
        if unknown := deck.pages - set(all_pages()):
            raise DeckError(f"{deck.path.name}: the book has no page {', '.join(sorted(unknown))}.")
    return [deck for deck in found if deck.pages <= set(edition.pages)]


def write_decks(site: Path, chosen: list[Deck]) -> None:
    """Write the decks into a built site, in place of an earlier edition's."""
    out = site / FOLDER
    shutil.rmtree(out, ignore_errors=True)
    if not chosen:
        return
    (out / "reveal").mkdir(parents=True)
    reveal = Path(str(distribution("sphinx-revealjs").locate_file("sphinx_revealjs/_static/revealjs")))
    for name in REVEAL:
        shutil.copy(reveal / name, out / "reveal")
    shutil.copy(SOURCES / "deck.css", out)
    shutil.copy(Path(__file__).with_name("deck.js"), out)
    template = Template(Path(__file__).with_name("deck.html").read_text(encoding="utf-8"))
    read = cache(lambda page: parse((site / "book" / f"{page}.html").read_text(encoding="utf-8")))
    for deck in chosen:
        try:
            html = template.substitute(title=escape(deck.title), slides=deck.slides(read))
        except ValueError as error:
            raise DeckError(str(error)) from None
        (out / f"{deck.path.stem}.html").write_text(html, encoding="utf-8")


def list_decks(app: Sphinx, docname: str, source: list[str]) -> None:
    if LIST in source[0] and app.builder.format == "html":
        items = "".join(
            f"<li><a href='../{FOLDER}/{deck.path.stem}.html'>{escape(deck.title)}</a></li>"
            for deck in decks(Edition.from_environment())
        )
        listing = f"<ul>{items}</ul>" if items else "<p>This edition lacks chapters that each deck needs.</p>"
        source[0] = source[0].replace(LIST, listing.replace("\\", "&#92;"))  # The source is JSON by now.


def finish(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and error is None:
        write_decks(Path(app.outdir), decks(Edition.from_environment()))


def setup(app: Sphinx) -> None:
    app.connect("source-read", list_decks, priority=600)
    app.connect("build-finished", finish)
