"""Move the cell tagged ``setup`` out from between a chapter's question and its picture."""

from docutils import nodes
from sphinx.application import Sphinx

BOX = "In this chapter"


def move_setup(app: Sphinx, doctree: nodes.document) -> None:
    """Fold it, and put it after the box that says what the page holds, if there is one."""
    for cell in [box for box in doctree.findall(nodes.container) if "tag_setup" in box["classes"]]:
        cell.attributes.update(
            hide_mode="all", prompt_show="Show the imports", prompt_hide="Hide the imports"
        )
        section = cell.parent
        later = section.children[section.index(cell) + 1 :]
        boxes = [node for node in later if isinstance(node, nodes.admonition) and node[0].astext() == BOX]
        if boxes:
            section.remove(cell)
            section.insert(section.index(boxes[0]) + 1, cell)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", move_setup)
