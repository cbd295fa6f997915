"""The JavaScript and CSS of the view, joined into one piece so that no page has to fetch anything."""

from pathlib import Path

WEB = Path(__file__).with_name("web")


def read(*names: str) -> str:
    """Some files of the folder ``web``, joined."""
    return "\n".join((WEB / name).read_text(encoding="utf-8") for name in names)


def script(*entries: str) -> str:
    """The shared view followed by `entries`, such as "widget.js" for a kernel."""
    return read("dom.js", "plot.js", "nodes.js", "neurons.js", "delay.js", "motion.js", "view.js", *entries)


def style() -> str:
    """The style sheet of the view and its controls."""
    return read("view.css")
