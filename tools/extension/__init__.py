"""The book's Sphinx extension. docs/publishing.md says what each module does."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    for module in (
        "sources",
        "questions",
        "opening",
        "previews",
        "reference",
        "website",
        "slides",
        "running",
        "printing",
    ):
        app.setup_extension(f"{__name__}.{module}")
