"""What the site adds to the theme, and takes from it."""

from __future__ import annotations

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def drop_thebe(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Jupyter Book always loads Thebe. The book does not use it, and it logs an error on every page."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset for asset in context[key] if "thebe" not in f"{asset.filename} {asset.attributes}".lower()
        ]


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", drop_thebe, priority=900)
