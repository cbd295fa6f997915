"""Feedback pages and the instructor's marking page: single files with no script and no outside request.

nbgrader's own feedback shows the hidden tests and passes a student's HTML through, so it is not used.
"""

import html
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import jinja2
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from course.sheet import column


def _mathml(tex: str, options: dict[str, Any]) -> str:
    """Typeset TeX, or show it as it was typed if it cannot be read."""
    aligned = tex.replace("{aligned}", "{align*}")
    try:
        root = convert_to_element(aligned, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter's errors share no base class
        return f"<code>{html.escape(tex)}</code>"
    for element in root.iter():
        element.text = html.unescape(element.text or "")
        if element.tag == "mi" and len(element.text) > 1:
            element.set("class", "function")  # sin, cos and the like need space round them
        for attribute in ("href", "style"):
            element.attrib.pop(attribute, None)
    return ElementTree.tostring(root, encoding="unicode")


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable(["image", "link", "autolink", "reference"])
    .use(dollarmath_plugin, renderer=_mathml, double_inline=True, allow_labels=False)
)
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters.update(markdown=lambda text: Markup(_MARKDOWN.render(text)), column=column)


def write_page(path: Path, template: str, **values: Any) -> None:
    """Fill in a template of course/templates, and save it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_TEMPLATES.get_template(template).render(values), encoding="utf-8")
