"""Make a notebook enough on its own: its metadata carries the wheel, and its first code cell installs it."""

import base64
import hashlib
import json
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from .wheel import library_wheel

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
FOLDED = {"jupyter": {"source_hidden": True}}


def carry_library(notebook: NotebookNode, site: str | None, name: str = "install") -> NotebookNode:
    """Add the wheel, and before any other code the folded cell ``name``. Returns that cell."""
    wheel = library_wheel()
    arguments = [
        wheel.name,
        hashlib.sha256(wheel.data).hexdigest(),
        f"{site}/{wheel.address}" if site else "",
    ]
    call = "install_library(\n" + "".join(f"    {json.dumps(text)},\n" for text in arguments) + ")"
    source = Path(__file__).with_name("first_cell.py").read_text(encoding="utf-8")
    cell = new_code_cell(f"{source}\n\n{call}", id=name, metadata=FOLDED)
    kinds = [other.cell_type for other in notebook.cells]
    notebook.cells.insert(kinds.index("code") if "code" in kinds else len(kinds), cell)
    notebook.metadata["erosionlib"] = {"wheel": base64.b64encode(wheel.data).decode()}
    return cell
