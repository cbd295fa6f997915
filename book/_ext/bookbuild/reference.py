"""The library reference shows what a reader can call, and none of the helpers beside it."""

from __future__ import annotations

from typing import Any

from sphinx.application import Sphinx


def skip_helpers(app: Sphinx, what: str, name: str, member: Any, skip: bool, options: Any) -> bool | None:
    """Of a module that ``erosionlib`` exports names from, document those names alone."""
    import erosionlib

    home = getattr(member, "__module__", None)
    exported = [getattr(erosionlib, public) for public in erosionlib.__all__]
    if what == "module" and any(getattr(item, "__module__", "") == home for item in exported):
        return not any(item is member for item in exported)
    return None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-skip-member", skip_helpers)
