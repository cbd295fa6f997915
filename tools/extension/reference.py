"""The library reference shows what a reader can call, and none of the helpers beside it."""

from __future__ import annotations

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


def skip_helpers(app: Sphinx, what: str, name: str, member: Any, skip: bool, options: Any) -> bool | None:
    """Of a module that ``erosionlib`` exports names from, document those names alone."""
    import erosionlib

    home = getattr(member, "__module__", None)
    exported = [getattr(erosionlib, public) for public in erosionlib.__all__]
    if what == "module" and any(getattr(item, "__module__", "") == home for item in exported):
        return skip or not any(item is member for item in exported)
    return None


def join_pairs(app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    """Close up attributes that share a description: Sphinx reads ``nodes, links`` as a type and a name."""
    for index, line in enumerate(lines):
        lines[index] = re.sub(r"(?<=^:ivar )[\w, \\]+(?=:)", lambda names: names[0].replace(" ", ""), line)


def space_pairs(app: Sphinx, doctree: nodes.document) -> None:
    """Put back the spaces that `join_pairs` took out."""
    for name in doctree.findall(addnodes.literal_strong):
        if name.astext() == ",":
            name[:] = [nodes.Text(", ")]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-skip-member", skip_helpers)
    app.connect("autodoc-process-docstring", join_pairs, priority=600)
    app.connect("doctree-read", space_pairs)
